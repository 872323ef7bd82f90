"""The suggested selection and the trust, in a browser."""

from urllib.parse import parse_qsl, urlsplit

import pytest
from sites import CITY, SONIC

import windprofile


@pytest.fixture
def file_of(tmp_path):
    def write(site):
        windprofile.to_frame(site.dataset(0)).to_csv(tmp_path / "site.csv")
        return tmp_path / "site.csv"

    return write


def link(screen):
    return dict(parse_qsl(urlsplit(screen.driver.current_url).query))


def test_an_upload_is_suggested_for_and_the_users_own_choices_stay(screen, file_of):
    screen.open("/?data=rome")
    screen.upload(file_of(CITY))
    screen.see("#verdict", "choices in use")
    assert {"flux-height": "47", "min-speed": "3", "zeta": "-0.1:0.1"}.items() <= link(
        screen
    ).items()

    screen.click(".suggestion summary")
    screen.click('.suggestion button[data-sets*="zeta"]')
    screen.until(lambda: "zeta" not in link(screen))
    screen.click("nav a", "Roughness")
    screen.see("#roughness-verdict", "Davenport")
    assert (link(screen)["min-speed"], link(screen).keys() & {"zeta", "models"}) == ("2", set())

    screen.type("Least speed", "4")
    screen.until(lambda: link(screen).get("min-speed") == "4")
    screen.click("nav a", "Profiles")
    screen.until(lambda: "models" in link(screen))
    assert link(screen)["min-speed"] == "4"

    screen.open(f"/?data={link(screen)['data']}")
    screen.see("#verdict", "No reliable answer")
    assert set(link(screen)) == {"data"}
    screen.click(".trust button", "at 47 m")
    screen.until(lambda: "No reliable answer" not in screen.text("#verdict"))
    assert link(screen)["flux-height"] == "47"


def test_one_sonic_leads_to_its_estimate_robustness_and_methods(screen, file_of):
    screen.open("/?data=rome")
    screen.upload(file_of(SONIC))
    screen.click("button", "Open Roughness")
    screen.see("#roughness-verdict", "cannot tell d")
    screen.type("Canopy height (m)", "23")
    screen.see("#roughness-verdict", "d = 16 m")
    screen.read_to_end()
    screen.see("#card-roughness-robustness", "other choices agree")
    assert "23 m high" in screen.text("#methods")
