"""The side panel's Compare control, in a browser."""

from urllib.parse import parse_qsl, urlsplit

from selenium.webdriver.support.select import Select
from visitor import Visitor, log_law_table


def link_of(screen):
    return dict(parse_qsl(urlsplit(screen.driver.current_url).query))


def select(screen, name, text):
    def choose():
        Select(screen.all(f"#compare [name={name}]")[0]).select_by_visible_text(text)
        return True

    screen.until(choose, f"cannot choose {text}")


def test_a_dataset_keeps_its_settings_beside_another_and_a_pin_keeps_its_name(screen):
    other_tab = Visitor(screen.address)
    mast = other_tab.upload(log_law_table(z0=0.234, name="Short mast")).json()["id"]
    screen.open("/?data=rome&models=log&canopy-height=18")
    screen.choose("Dataset", "Short mast")
    screen.until(lambda: link_of(screen)["data"] == mast)
    select(screen, "kind", "Other datasets")
    select(screen, "other", "Rome, Villa Pamphili: mean profile")
    screen.click("#compare button", "Add")
    screen.see("#compare li", "canopy height 18")
    screen.click("#compare li button", "Open")
    screen.see("#compare li", "Short mast")
    swapped = {"data": "rome", "canopy-height": "18", "beside.1": mast}
    assert swapped.items() <= link_of(screen).items()

    select(screen, "kind", "Pinned selections")
    name = "<b>a&b, c.*"
    screen.type("Name of this selection", name)
    screen.see("#compare li", name)
    assert "beside.1" not in link_of(screen)
    screen.type("Least speed", "1.5")
    screen.until(lambda: link_of(screen).get("min-speed") == "1.5")
    screen.click("#compare li button", "Restore")
    screen.until(lambda: link_of(screen).get("min-speed") != "1.5")
    assert "canopy-height" not in link_of(screen)[f"pin.{name}"]
    assert link_of(screen)["canopy-height"] == "18"

    select(screen, "kind", "By season")
    assert link_of(screen)["group-by"] == "season"
    assert f"pin.{name}" not in link_of(screen)
    screen.click("nav a", "Data")
    screen.until(lambda: not screen.all("#compare")[0].is_displayed())
    other_tab.request("DELETE", f"/api/datasets/{mast}").raise_for_status()
