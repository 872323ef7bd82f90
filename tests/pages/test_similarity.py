"""The Flux–gradient page, in a browser."""

import windprofile


def test_the_overlay_and_the_method_are_switched(screen):
    screen.open("/flux-gradient?data=polar&tab=functions")
    assert "Similarity holds" in screen.text("#similarity-verdict")
    assert "Shuffled" in screen.curves("phi")
    assert {"k = 0", "k = 1", "Medians"} <= set(screen.curves("fixed-ustar"))
    screen.click("label", "shuffled overlay")
    screen.until(lambda: "Shuffled" not in screen.curves("phi"))

    screen.choose("Gradient", "Log-linear fit")
    result = windprofile.similarity(windprofile.example("polar"), gradient="log-linear")
    screen.see("#card-phi .legend", f"β = {result['beta']:.2f}")
    medians = [round(one["median_phi_m"], 3) for one in result["bins"]]
    assert [round(y, 3) for y in screen.curves("phi")["Observed"]["y"]] == medians

    screen.click("#similarity-heights button", "20.5")
    screen.see("#similarity-verdict", "Self-correlation explains")


def test_a_click_on_a_point_shows_its_record(screen):
    screen.open("/flux-gradient?data=polar&tab=functions")
    screen.click_middle("#card-phi .scatterlayer .trace .point")
    screen.see("#card-gradient-curves", "of 4,320")
    assert "record=" in screen.driver.current_url
    assert len(screen.curves("gradient-curves")) == 8


def test_a_long_test_runs_behind_the_figure_and_can_be_cancelled(screen):
    link = "/flux-gradient?data=polar&correlation=spearman&draws=100000"
    screen.driver.get(screen.address + link)
    assert "Observed" in screen.curves("phi")
    screen.until(lambda: float(screen.all("progress[data-job]")[0].get_attribute("value")) > 0)
    screen.click("button", "Cancel")
    screen.see("#card-shuffled", "Cancelled")
    screen.click("summary", "thesis’s test")
    screen.type("Data sets", "500")
    screen.see("#similarity-verdict", "p < 0.002 by the thesis’s test")


def test_every_tab_and_split_draws(screen):
    screen.open("/flux-gradient?data=polar&split=level&cloud=1")
    assert {"3.7 m", "7.5 m", "20.5 m"} <= set(screen.curves("phi"))
    assert {row[0] for row in screen.rows("significance")} == {"3.7", "7.5", "20.5"}
    tabs = {"Gradient methods": "methods", "Displacement": "displacement", "Fluxes": "richardson"}
    for title, card in tabs.items():
        screen.click("[role=tab]", title)
        assert screen.curves(card)


def test_without_fluxes_the_page_says_what_it_needs(screen):
    screen.open("/flux-gradient?data=rome")
    assert "has no heat flux or L" in screen.text("#phi")
