"""The Papers page, in a browser."""

import numpy as np
import pytest
from selenium.webdriver.common.keys import Keys


def test_a_figure_follows_its_slider_and_the_table_holds_the_papers_values(screen):
    screen.open("/papers")
    assert screen.all(".lesson-equations math mfrac")
    screen.curves("lesson-rome-power")
    assert screen.redraws_in_a_drag("#lesson-controls [role=slider]", "#lesson-figure") == 3
    screen.settle()
    z0 = float(screen.field("z₀ (m)").get_attribute("value"))
    line = screen.curves("lesson-rome-power")["One z<sub>0</sub>"]
    assert line["x"] == pytest.approx(0.443 / 0.4 * np.log(np.array(line["y"]) / z0), abs=1e-4)

    screen.type("z₀ (m)", "0.33")
    screen.see("#card-lesson-rome-power-numbers", "5.313")
    # Table 3's 4.09, and (0.443/0.4) ln(40/z0) for 1 m and 0.33 m.
    assert screen.rows("lesson-rome-power-numbers")[3][1:] == ["4.09", "4.085", "5.313"]


def test_a_simulated_lesson_says_so_and_leads_on_to_the_dataset(screen):
    screen.open("/papers?data=polar&tab=ny-alesund&chance-physics=100")
    screen.see("#card-lesson-ny-alesund-numbers", "< 0.001")
    screen.click("[role=tab]", "Shibuya")
    screen.see("#card-lesson-shibuya", "Simulated data")
    screen.click("#lesson-mismatches summary")
    screen.see("#lesson-mismatches", "31.7 m")
    screen.see("#lesson-mismatches", "11.0 m")
    screen.click(".lesson-onward")
    screen.see(".details", "accepted")
    assert "/roughness?data=polar" in screen.driver.current_url


def test_a_students_own_site_comes_back_and_the_numbers_follow_a_slider_at_rest(screen):
    screen.open("/papers?tab=truth&truth-z0=1.5&truth-d=20")
    screen.see("#card-lesson-truth", "Simulated data")
    screen.click("#card-lesson-truth-noise .tile")
    screen.until(lambda: screen.rows("lesson-truth-numbers")[1][2:] == ["1.5", "20.0", "both"])
    screen.all("#lesson-controls [role=slider]")[1].send_keys(Keys.HOME)
    screen.until(lambda: screen.curves("lesson-truth")["Truth"]["x"] == [0])
    screen.until(lambda: screen.rows("lesson-truth-numbers")[0][3] == "0.0")
    assert not screen.all("[data-sliding]")
