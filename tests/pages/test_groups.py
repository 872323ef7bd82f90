"""Groups side by side, in a browser."""


def test_a_surface_that_changes_leads_to_its_months_and_one_month_opens_alone(screen):
    screen.open("/roughness?data=field&months=1,2,7")
    screen.click(".advice summary", "Trust")
    screen.click(".advice button", "Compare the months")
    screen.see("#roughness-verdict", "differs between the months")
    rows = screen.rows("roughness-group-table")
    assert [row[0] for row in rows] == ["2023-01", "2023-02", "2023-07"]
    assert len(screen.all("#card-roughness-groups .js-plotly-plot")) >= 1
    screen.click("#card-roughness-group-table button", "2023-07")
    screen.until(lambda: screen.all("#card-roughness"))
    assert "dates=2023-07-01" in screen.driver.current_url

    screen.driver.execute_script("windprofile.update({'group-by': 'season'})")
    screen.see("#roughness-verdict", "There is only one group")
    assert screen.all("#card-roughness")
