"""Links, exports, recipes and help, in a browser."""

import json
from pathlib import Path
from urllib.parse import parse_qs, urlsplit
from zipfile import ZipFile

from dashboard import Screen, chromium_options
from pypdf import PdfReader
from selenium.webdriver import Chrome
from visitor import Visitor, log_law_table

LINK = "/?data=polar&sector=90:180&models=log,nm&fix.nm.lc_m=20&seed=3"


def downloaded(screen, folder, pattern):
    return screen.until(lambda: list(Path(folder).glob(pattern)), f"no download {pattern}")[0]


def test_a_copied_link_gives_the_same_numbers_in_a_second_browser(screen):
    screen.open(LINK)
    screen.type("Least speed", "2.5")
    screen.see("#funnel", "U ≥ 2.5")
    screen.settle()
    screen.click("#copy-link")
    link = screen.until(lambda: screen.all("#copy-link")[0].get_attribute("data-link"))
    with Chrome(chromium_options()) as driver:
        second = Screen(driver, screen.address)
        second.open(link)
        assert second.rows("ranking") == screen.rows("ranking")
        assert second.text("#funnel") == screen.text("#funnel")


def test_a_figure_is_previewed_and_saved_as_the_screen_shows_it(screen, dash_br):
    screen.open(LINK)
    screen.click("#card-profile .legend-entry", "NM")
    screen.until(lambda: "NM" not in screen.curves("profile"))
    screen.click("#card-profile [data-export]")
    screen.click("dialog label", "Two columns")
    screen.until(lambda: screen.all(".preview img:not(.stale)")[0].get_property("naturalWidth"))
    assert "Simulated data: Simulated polar" in screen.all("dialog textarea")[0].get_property(
        "value"
    )
    screen.click("dialog button", "Download figure")
    page = PdfReader(downloaded(screen, dash_br.download_path, "profile.pdf")).pages[0]
    assert round(float(page.mediabox.width) / 72 * 25.4) == 174
    assert ("Log law" in page.extract_text(), "NM" in page.extract_text()) == (True, False)


def test_a_dropped_recipe_brings_its_view_back_and_a_bad_one_changes_nothing(
    screen, dash_br, tmp_path
):
    screen.open(LINK)
    ranking = screen.rows("ranking")
    screen.click("#repeat")
    screen.see("dialog pre", "windprofile.compare(dataset, **options)")
    screen.click("dialog button", "Download recipe")
    recipe = downloaded(screen, dash_br.download_path, "compare-recipe.json")

    screen.open("/data?data=rome")
    fields = json.loads(recipe.read_text())
    (tmp_path / "newer.json").write_text(json.dumps(fields | {"version": 99}))
    screen.upload(tmp_path / "newer.json")
    screen.see(".toast", "newer windprofile")
    assert screen.driver.current_url.endswith("/data?data=rome")
    assert ["400" in entry["message"] for entry in dash_br.get_logs()] == [True]

    screen.upload(recipe)
    assert screen.rows("ranking") == ranking
    fields["dataset"]["hash"] = "0" * 64
    (tmp_path / "other.json").write_text(json.dumps(fields))
    screen.upload(tmp_path / "other.json")
    screen.see("#notices", "These data differ")


def test_a_charts_method_opens_in_the_app_and_the_tour_is_offered_once(screen):
    screen.open("/?data=rome", tour=True)
    screen.click("#tour button", "Take the tour")
    screen.see("#tour", "Pick a dataset")
    screen.click("#tour button", "Dismiss")
    screen.click("#card-ranking [data-manual]")
    screen.see(".manual h2", "Ranking")
    screen.click(".manual button", "Contents")
    screen.click(".manual a", "Roughness")
    screen.see(".manual h2", "Side by side")
    screen.open("/?data=rome", tour=True)
    assert screen.all("#tour") == []


def test_everything_is_downloaded_behind_a_progress_bar(screen, dash_br):
    screen.open("/?data=rome&models=log,power")
    screen.click("#repeat")
    screen.click("dialog button", "Download everything")
    screen.until(lambda: screen.all("dialog .job progress"), "no progress bar")
    assert "results.json" in ZipFile(downloaded(screen, dash_br.download_path, "*.zip")).namelist()
    assert screen.all("dialog .job") == []


def test_the_picker_lists_what_has_arrived_since_the_page_was_opened(screen):
    screen.open("/data?data=rome")
    other_tab = Visitor(screen.address)
    key = other_tab.upload(log_law_table(z0=0.123, name="From another tab")).json()["id"]
    screen.choose("Dataset", "From another tab")
    screen.until(lambda: f"data={key}" in screen.driver.current_url)
    other_tab.request("DELETE", f"/api/datasets/{key}").raise_for_status()


def test_a_pages_display_stays_out_of_other_pages_links_and_options_carry_over(screen):
    def carried(title):
        link = next(one for one in screen.all("nav a") if one.text == title)
        return set(parse_qs(urlsplit(link.get_attribute("href")).query))

    shared = {"data", "min-speed", "models", "suggested", "own"}
    chosen = "data=rome&min-speed=1&models=log&suggested=compare&own=min-speed"
    screen.open(f"/papers?{chosen}&chance-physics=9&hide.lesson-gryning=a")
    assert carried("Profiles") == carried("Roughness") == shared
    assert carried("Papers") == shared | {"chance-physics", "hide.lesson-gryning"}
    screen.click(".lesson-onward")
    screen.until(lambda: "/papers" not in screen.driver.current_url)
    assert "chance" not in screen.driver.current_url


def test_the_closing_cards_are_asked_for_only_when_in_view(screen):
    screen.open("/?data=polar&models=log,power&months=1")
    assert screen.all("#card-ranking")
    assert screen.all(".closing[data-held]")
    assert screen.all("#card-methods") == []
    screen.read_to_end()
    assert screen.curves("compare-robustness")


def test_the_navigation_leads_on_with_the_view_when_nothing_has_been_typed(screen):
    screen.open("/papers?data=rome")
    screen.click("nav a", "Data")
    screen.see("nav a.current", "Data")
    assert "/data?data=rome" in screen.driver.current_url
