"""The Roughness page's footprint, in a browser."""

import numpy as np
import pandas as pd
import pytest
from blocks import SITE, Blocks, write_footprints
from made_up import times


def test_from_buildings_and_a_mast_to_a_footprint_map(screen, tmp_path):
    town = write_footprints(
        tmp_path / "town.gpkg", Blocks().polygons(200), "EPSG:3857", height=10.0
    )
    # A sonic at 27 m over 10 m roofs, so z − d is 20 m, in a neutral wind from the east.
    # The direction and the temperature move, or their sensors would count as stuck.
    random = np.random.default_rng(0)
    ustar = random.uniform(0.4, 0.8, 240)
    columns = {"ws_27m": 8 * ustar, "ustar_27m": ustar, "wt_27m": 0.0}
    columns |= {"wd_27m": random.uniform(86, 94, 240), "T_27m": random.uniform(8, 10, 240)}
    index = pd.DatetimeIndex(times(240), name="time", tz="UTC")
    mast = tmp_path / "sonic.csv"
    mast.write_text(f"# latitude: {SITE[0]}\n{pd.DataFrame(columns, index).to_csv()}")

    screen.open("/roughness")
    screen.upload(mast)
    screen.see("#roughness-verdict", "at 27 m")
    screen.upload(town)
    screen.see("#building-file", "town.gpkg")
    screen.click("[role=tab]", "Footprint")
    screen.type("d (m)", "7")
    screen.see("#footprint-verdict", "80 % of the flux at 27 m comes from within 440 m upwind")
    screen.see("#footprint-verdict", "is taken as 1,000 m")
    screen.see("#card-source-area", "The map of buildings holds")
    screen.settle()
    outer = next(line for name, line in screen.curves("source-area").items() if "80 %" in name)
    east = np.array(outer["x"], float)
    assert (np.nanmin(east) > 0, np.nanmax(east)) == (True, pytest.approx(576, rel=0.03))
    assert screen.all("#card-source-area .heatmaplayer image")

    screen.choose("Footprint model", "Kormann–Meixner")
    screen.see("#footprint-verdict", "within 1,000 m upwind")
    screen.see("#footprint-verdict", "mostly off the map")
    assert "footprint-model=kormann-meixner" in screen.driver.current_url
