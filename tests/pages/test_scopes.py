"""Where an option stays and where it ends, in a browser."""

from urllib.parse import parse_qsl, urlencode, urlsplit

from sites import FOREST

import windprofile

OF_ONE_SITE = {
    "fix.log.z0_m": "2",
    "mean-height": "18",
    "plan-density": "0.6",
    "sensor-height": "30",
    "z0": "1",
    "wake": "100:140",
    "sector": "0:300",
    "test.sector": "300:350",
    "shift.ws_10m": "10",
}


def link(screen):
    return dict(parse_qsl(urlsplit(screen.driver.current_url).query))


def test_a_sites_values_end_with_its_dataset_and_ways_of_working_stay(screen):
    working = {"min-speed": "2.5", "rank-by": "rp", "axis": "linear"}
    screen.open(f"/?{urlencode({'data': 'city', **OF_ONE_SITE, **working})}")
    screen.see("#verdict", "Fixed by you: z0 = 2 m in Log law")
    screen.choose("Dataset", "polar")
    screen.until(lambda: link(screen).get("data") == "polar")
    assert link(screen).keys() & OF_ONE_SITE.keys() == set()
    assert working.items() <= link(screen).items()
    screen.until(lambda: "Fixed by you" not in screen.text("#verdict"))


def test_a_d_under_the_footprint_stays_there(screen, tmp_path):
    windprofile.to_frame(FOREST.dataset(0)).to_csv(tmp_path / "forest.csv")
    screen.open("/flux-gradient?data=rome")
    screen.upload(tmp_path / "forest.csv")
    screen.until(lambda: "displacement" in link(screen))
    suggested = link(screen)["displacement"]

    screen.click("nav a", "Roughness")
    screen.click("[role=tab]", "Footprint")
    screen.type("d (m)", "3")
    screen.see("#roughness-verdict", "d = 3 m under the footprint")

    screen.click("nav a", "Flux")
    screen.see("#similarity-verdict", "Trust")
    assert link(screen)["displacement"] == suggested
    assert "Fixed by you" not in screen.text("#similarity-verdict")

    screen.click("nav a", "Roughness")
    screen.see("#roughness-verdict", "Trust")
    assert link(screen)["displacement"] == "3"
