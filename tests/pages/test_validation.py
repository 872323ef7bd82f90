"""The Validation page, in a browser."""

from two_sides import side, weather

from windprofile import to_frame


def test_from_two_files_to_a_result_with_the_clock_put_right(screen, tmp_path):
    speed = weather(1008)
    to_frame(side({40: speed, 80: 1.25 * speed})).to_csv(tmp_path / "north-mast.csv")
    hourly = speed.reshape(-1, 6).mean(axis=1)
    to_frame(side({40: hourly + 0.5}, "1h", "2020-01-01T01:00")).to_csv(tmp_path / "wrf-run.csv")

    screen.open("/validation?data=rome&tab=clock")
    for name in ("north-mast.csv", "wrf-run.csv"):
        screen.upload(tmp_path / name)
        screen.see(".invitation strong", name)
    screen.click("[aria-label='Make it the reference: north-mast.csv']")
    screen.see("#validation-verdict", "against “north-mast.csv”")
    assert screen.text("#reference") == "north-mast.csv"

    screen.click("#validation-verdict button", "1 h earlier")
    screen.see("#validation-verdict", "+0.50 m/s (+0.50 to +0.50)")
    assert screen.rows("validation-heights")[0][:2] == ["40", "168"]
    assert "candidate-shift.1=-60" in screen.driver.current_url

    screen.click(".settings button", "Swap with the reference")
    screen.see("#validation-verdict", "against “wrf-run.csv”")
    assert "candidate-shift" not in screen.driver.current_url
