"""Zooming and resizing a figure, and moving between pages, in a browser."""

from datetime import UTC, datetime
from urllib.parse import parse_qs, urlsplit

import pytest
from dashboard import Screen, serving
from selenium.webdriver import ActionChains


def link(screen):
    return {
        key: text for key, (text,) in parse_qs(urlsplit(screen.driver.current_url).query).items()
    }


def zoom_to_the_middle_half(screen, card):
    screen.curves(card)
    area = screen.all(f"#card-{card} .nsewdrag")[0]
    screen.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", area)
    across = round(area.size["width"] / 4)
    down = round(area.size["height"] / 4)
    drag = ActionChains(screen.driver).move_to_element_with_offset(area, -across, -down)
    drag.click_and_hold().move_by_offset(2 * across, 2 * down).release().perform()


def test_a_zoom_goes_into_the_link_in_the_units_of_the_data(screen):
    screen.open("/?data=rome&zoom.profile.0x=0:8&zoom.profile.0y=1:10000")
    zoom_to_the_middle_half(screen, "profile")
    screen.until(lambda: link(screen)["zoom.profile.0x"] != "0:8", "no zoom")
    speeds, heights = (link(screen)[f"zoom.profile.0{axis}"].split(":") for axis in "xy")
    assert list(map(float, speeds)) == pytest.approx([2, 6], abs=0.05)
    assert list(map(float, heights)) == pytest.approx([10, 1000], rel=0.06)


@pytest.mark.parametrize("zone", ["UTC", "Asia/Tokyo"])
def test_a_time_axis_and_its_zoom_are_in_utc_wherever_the_browser_is(screen, zone):
    def milliseconds(day):
        return datetime(2023, 3, day, tzinfo=UTC).timestamp() * 1000

    key = "zoom.speed-time.0x"
    four_days = f"{milliseconds(1):.0f}:{milliseconds(5):.0f}"
    screen.driver.execute_cdp_cmd("Emulation.setTimezoneOverride", {"timezoneId": zone})
    screen.open(f"/climate?data=city&dates=2023-03-01/2023-03-05&{key}={four_days}")
    zoom_to_the_middle_half(screen, "speed-time")
    screen.until(lambda: link(screen)[key] != four_days, "no zoom")
    limits = list(map(float, link(screen)[key].split(":")))
    assert limits == pytest.approx([milliseconds(2), milliseconds(4)], rel=0, abs=1_800_000)


def test_a_figure_follows_the_width_of_the_window(screen):
    def widths():
        return [screen.all(f"#card-profile {part}")[0].size["width"] for part in (".graph", "svg")]

    screen.open("/?data=rome")
    room, drawn = widths()
    assert drawn == pytest.approx(room, abs=3)
    screen.driver.set_window_size(1240, 1000)
    screen.until(lambda: widths() == pytest.approx([room - 200] * 2, abs=3), "not resized")


def test_under_a_path_prefix_figures_are_drawn_and_back_returns_to_the_page(dash_br, tmp_path):
    with serving(
        tmp_path, WINDPROFILE_PATH_PREFIX="/wind/", WINDPROFILE_WARM_UP="false"
    ) as address:
        screen = Screen(dash_br.driver, address)
        screen.open("/?data=rome")
        assert "Log law" in screen.curves("profile")
        screen.click("nav a", "Data")
        screen.see("nav a.current", "Data")
        assert urlsplit(screen.driver.current_url).path == "/wind/data"
        screen.settle()
        screen.driver.back()
        assert "Log law" in screen.curves("profile")
        screen.settle()
        assert dash_br.get_logs() == []
