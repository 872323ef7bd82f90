"""The Roughness page, in a browser."""

import json

import numpy as np
import pytest


@pytest.fixture
def blocks(tmp_path):
    """10 m cubes on a 20 m pitch at the equator; north of the site they are 20 m tall."""
    degree = np.array([111_319.49, 110_574.28])
    square = np.array([[-5, -5], [5, -5], [5, 5], [-5, 5], [-5, -5]])
    features = [
        {
            "type": "Feature",
            "properties": {"height": 20 if y > 0 else 10},
            "geometry": {
                "type": "Polygon",
                "coordinates": [((square + np.array([x, y])) / degree).tolist()],
            },
        }
        for x in range(-190, 200, 20)
        for y in range(-190, 200, 20)
    ]
    path = tmp_path / "<b>blocks.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def test_from_a_building_upload_to_a_curve_on_the_profiles_page(screen, blocks):
    screen.open("/roughness?sectors=4&tab=buildings")
    screen.upload(blocks)
    screen.see("#building-file", "<b>blocks.geojson")
    rows = {row[0]: row for row in screen.rows("wedges")}
    assert (rows["315–45°"][1], rows["135–225°"][1]) == ("20.0", "10.0")
    assert float(rows["All"][4]) == pytest.approx(0.25, abs=0.01)
    assert "Grimmond–Oke" in screen.curves("roughness")
    assert len(screen.rows("closest")) == 6

    screen.click("nav a", "Profiles")
    screen.rows("ranking")
    screen.settle()
    screen.type("Keep (°)", "135:225")
    screen.see("#funnel", "135–225°")
    screen.click("summary", "Models from buildings")
    screen.click("label", "Grimmond–Oke")
    screen.see("#card-ranking", "own sector’s")
    screen.settle()
    curve = screen.curves("profile")["Grimmond–Oke"]
    shape = np.log((np.array(curve["y"]) - 7) / 1)
    assert np.divide(curve["x"], curve["x"][-1]) == pytest.approx(shape / shape[-1], rel=1e-3)


def test_a_click_on_the_map_moves_the_site(screen, blocks):
    screen.open("/roughness?tab=buildings")
    screen.upload(blocks)
    screen.rows("wedges")
    screen.settle()
    screen.click_middle("#card-map .nsewdrag", offset=(60, -100))
    screen.until(lambda: "at=" in screen.driver.current_url)
    latitude, longitude = map(
        float, screen.driver.current_url.split("at=")[1].split("&")[0].split(",")
    )
    assert latitude / longitude == pytest.approx(100 / 60, rel=0.1)
    assert latitude > 0


def test_every_tab_draws(screen):
    screen.open("/roughness?sector=45:135&mean-height=10&plan-density=0.4")
    d = float(screen.text("#roughness-verdict").split("d = ")[1].split()[0])
    assert d == pytest.approx(7, abs=0.3)
    assert screen.curves("estimate-profile")
    tabs = {
        "Each profile": "distributions",
        "Statuses": "statuses",
        "One record": "fit",
        "Local length": "local",
        "Calculator": "densities",
    }
    for title, card in tabs.items():
        screen.click("[role=tab]", title)
        assert screen.curves(card)
    assert screen.rows("calculator")[0][:3] == ["Grimmond–Oke", "1.00", "7.00"]


def test_a_surface_that_changes_is_shown_and_one_month_can_be_kept(screen, tmp_path):
    time = np.datetime64("2021-01-01T00") + np.arange(0, 59 * 24, 2)
    ustar = np.random.default_rng(0).uniform(0.3, 0.8, time.size)
    z0 = np.where(time < np.datetime64("2021-02-01"), 0.003, 0.03)
    speed = ustar / 0.4 * np.log(10 / z0)
    lines = [f"{t}:00Z,{u:.3f},{s:.4f},1e5" for t, u, s in zip(time, speed, ustar, strict=True)]
    path = tmp_path / "field.csv"
    path.write_text("\n".join(["time,ws_10m,ustar_10m,L_10m", *lines]))
    screen.open("/roughness?tab=changes")
    screen.upload(path)
    screen.see("#roughness-verdict", "changes with the month")
    screen.settle()
    assert screen.curves("roughness")["By month"]["y"] == pytest.approx([0.003, 0.03], rel=0.01)
    screen.click("#card-months-and-speeds button", "February 2021")
    screen.see("#roughness-verdict", "= 0.030 m")
