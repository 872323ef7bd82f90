"""netCDF files that say what they hold by the CF conventions, or by a model's own."""

import numpy as np
import pytest
import xarray as xr
from instrument_files import HIGH, LOW, TIMES, WD, archive, era5, grouped, saved, wrf

from windprofile import InputError, load

CLOCK = ("time", np.arange(6) * 600.0, {"units": "seconds since 2021-03-14 23:30:00"})
HEIGHTS = ("z", [40.0, 80.0], {"units": "m"})
SPEEDS = np.array([LOW, HIGH]).T


def speed(values=SPEEDS, **attributes):
    return ("time", "z"), values, {"standard_name": "wind_speed", "units": "m s-1"} | attributes


def read(folder, variables, attributes=None, **answers):
    file = xr.Dataset({"time": CLOCK, "z": HEIGHTS, "ws": speed()} | variables, attrs=attributes)
    return load(saved(folder, bytes(file.to_netcdf(engine="scipy"))), **answers)


@pytest.mark.parametrize(
    "attributes",
    [
        {"standard_name": "wind_speed standard_error"},
        {"standard_name": "wind_speed_of_gust"},
        {"standard_name": "radial_velocity_of_scatterers_away_from_instrument"},
        {"standard_name": "sea_water_speed"},
        {"cell_methods": "time: maximum"},
        {"cell_methods": "time: point"},
        {"cell_methods": "time: median"},
        {"standard_name": "", "long_name": "Uncertainty of the speed"},
        {"long_name": "Vector mean wind speed"},
    ],
)
def test_what_is_not_the_mean_speed_is_not_averaged_in(tmp_path, attributes):
    dataset = read(tmp_path, {"wspd": speed(1.05 * SPEEDS, **attributes)})
    assert dataset["ws"].values.tolist() == [LOW, HIGH]


def test_a_direction_that_the_wind_blows_to_is_turned_round(tmp_path):
    towards = speed(
        (np.array([WD, WD]).T + 180) % 360, standard_name="wind_to_direction", units="degree"
    )
    assert read(tmp_path, {"a": towards})["wd"].at(40).tolist() == WD


@pytest.mark.parametrize(
    ("units", "calendar", "first"),
    [
        ("seconds since 2021-03-15 01:00:00 +01:30", "standard", 0),
        ("seconds since 2021-3-14 17:30:0 -6:00", "standard", 0),
        ("seconds since 2021-03-15 01:30:00 2:00", "standard", 0),
        ("seconds since 2021-03-14T23:30:00.000Z", "standard", 0),
        ("seconds since 2021-03-14 23:30 UTC", "standard", 0),
        # 365 days, and 31 + 28 + 13 more.
        ("seconds since 2020-01-01 23:30", "noleap", 437 * 86400),
        # NCEP counts 17,067,072 hours to 1948, and 26,736 days follow.
        ("seconds since 1-1-1 23:30", "standard", 17_067_072 * 3600 + 26_736 * 86400),
    ],
)
def test_origins_zones_and_calendars(tmp_path, units, calendar, first):
    clock = ("time", first + CLOCK[1], {"units": units, "calendar": calendar})
    assert read(tmp_path, {"time": clock}).time.tolist() == TIMES


def test_the_valid_range_of_packed_values_is_unpacked(tmp_path):
    packed = speed((SPEEDS * 100).astype("i2"), scale_factor=0.01, valid_range=np.int16([0, 1000]))
    assert read(tmp_path, {"ws": packed})["ws"].at(80) == pytest.approx(
        [*HIGH[:5], np.nan], nan_ok=True
    )


@pytest.mark.parametrize(
    ("attributes", "good", "bad"),
    [
        ({"flag_values": [0, 1, 2], "flag_meanings": "invalid valid suspect"}, 1, 0),
        ({"flag_values": [0, 1, 2], "flag_meanings": "no_qc_performed good_data bad_data"}, 1, 2),
        ({"flag_masks": [1, 2], "flag_meanings": "checked_ok spike"}, 1, 3),
        ({"standard_name": "quality_flag"}, 0, 4),
    ],
)
def test_flags_by_their_meanings(tmp_path, attributes, good, bad):
    variables = {
        "ws": speed(ancillary_variables="state"),
        "state": ("time", [bad] + [good] * 5, attributes),
    }
    kept = read(tmp_path, variables, quality_flags=True)["ws"].at(40)
    assert kept == pytest.approx([np.nan, *LOW[1:]], nan_ok=True)


def test_heights_above_the_sea(tmp_path):
    levels = {"z": ("z", [0.35, 0.39], {"units": "km", "long_name": "Height above mean sea level"})}
    known = read(tmp_path, levels | {"alt": ((), 310.0, {"units": "m"})})
    assert (known["ws"].heights.tolist(), known.doubts) == ([40, 80], [])
    assert "above the sea" in read(tmp_path, levels).doubts[0]
    assert read(tmp_path, levels, offset=-310)["ws"].heights.tolist() == [40, 80]


def sea_levels(elevation, long_name="height ASL"):
    return {
        "z": ("z", [40.0, 80.0], {"units": "m", "long_name": long_name}),
        "alt": ((), elevation, {"units": "m"}),
    }


@pytest.mark.parametrize("elevation", [60.0, 80.0, 310.0])
def test_heights_that_would_lie_underground_are_not_above_the_sea(tmp_path, elevation):
    dataset = read(tmp_path, sea_levels(elevation))
    assert dataset["ws"].heights.tolist() == [40, 80]
    assert dataset["ws"].values.tolist() == [LOW, HIGH]
    assert any("below the site’s" in warning for warning in dataset.warnings)


def test_an_empty_level_or_a_pressure_level_may_lie_underground(tmp_path):
    empty_below = {"ws": speed(SPEEDS * [np.nan, 1])}
    assert read(tmp_path, sea_levels(60.0) | empty_below)["ws"].heights.tolist() == [20]
    assert read(tmp_path, sea_levels(60.0, "geopotential height"))["ws"].heights.tolist() == [20]


def test_a_height_marked_as_downward_is_a_height_but_a_depth_is_not(tmp_path):
    def axis(long_name):
        return {
            "z": ("z", [40.0, 80.0], {"units": "m", "positive": "down", "long_name": long_name})
        }

    assert read(tmp_path, axis("height"))["ws"].values.tolist() == [LOW, HIGH]
    with pytest.raises(InputError, match="gives no height"):
        read(tmp_path, axis("depth"))


def test_a_profilers_modes_each_have_their_gates(tmp_path):
    modes = np.stack([SPEEDS, SPEEDS + 5], -1)
    variables = {
        "z": ("z", [0, 1], {"long_name": "index"}),
        "ws": (("time", "z", "power"), modes, {"long_name": "Wind speed", "units": "m/s"}),
        "height": (("z", "power"), [[0.1, 0.5], [0.2, 0.9]], {"units": "km"}),
    }
    speeds = read(tmp_path, variables)["ws"]
    assert (speeds.heights.tolist(), speeds.at(200).tolist()) == ([100, 200, 500, 900], HIGH)


def test_one_profile_needs_no_time(tmp_path):
    file = xr.Dataset({"z": HEIGHTS, "ws": ("z", [3.0, 4.0], {"units": "m/s"})})
    dataset = load(saved(tmp_path, bytes(file.to_netcdf(engine="scipy"))))
    assert (dataset.time, dataset["ws"].values.tolist()) == (None, [[3], [4]])


def test_groups_give_their_heights(tmp_path):
    dataset = load(saved(tmp_path, grouped()))
    assert dataset["ws"].heights.tolist() == [40, 80]
    assert (dataset["ws"].values.tolist(), dataset.time.tolist()) == ([LOW, HIGH], TIMES)


def test_a_grid_is_read_at_the_nearest_point(tmp_path):
    file = saved(tmp_path, era5())
    with pytest.raises(InputError, match=r"latitudes 52 to 52\.25.*--at LAT,LON"):
        load(file)
    with pytest.raises(InputError, match="lies outside"):
        load(file, at="-1,52")
    dataset = load(file, at="52.02,-0.8", height=10)
    assert (dataset["ws"].heights.tolist(), dataset["ws"].values.tolist()) == (
        [10, 100],
        [LOW, HIGH],
    )
    assert (dataset.latitude, dataset["wd"].at(10)[0]) == (52, 270)
    assert dataset["wt"].at(10) == pytest.approx(120.6 / 1005 / 1.2)


def test_wrf_is_destaggered_and_turned_to_true_north(tmp_path):
    dataset = load(saved(tmp_path, wrf()), at="45,7")
    assert dataset["ws"].heights.tolist() == [40, 80]
    assert dataset["ws"].values == pytest.approx(np.array([LOW, HIGH]))
    # Along the grid's x axis, which points 30° north of east.
    assert dataset["wd"].values == pytest.approx(240)
    assert (dataset.time.tolist(), "T" in dataset.quantities) == (TIMES, False)


def test_a_models_numbered_levels_are_no_heights(tmp_path):
    numbered = {
        "z": ("z", [1.0, 2, 3], {"standard_name": "height", "axis": "Z"}),
        "ws": speed(np.ones((6, 3))),
    }
    with pytest.raises(InputError, match="gives no height"):
        read(tmp_path, numbered)


def test_a_zone_can_be_given_where_the_origin_names_none(tmp_path):
    assert read(tmp_path, {}, time_zone="+01:00").time[0] == np.datetime64("2021-03-14T22:30")


def test_a_lone_scalar_height_is_everyones(tmp_path):
    level = ((), 10.0, {"standard_name": "height", "units": "ft"})
    dataset = read(tmp_path, {"ws": ("time", LOW, {"units": "m/s"}), "level": level})
    assert dataset["ws"].at(3.048).tolist() == LOW


def test_components_overrule_a_wrong_label_on_the_direction(tmp_path):
    ones = np.ones_like(SPEEDS)
    parts = {
        "u": speed(SPEEDS, standard_name="eastward_wind"),
        "v": speed(0 * ones, standard_name="northward_wind"),
    }
    for written in (90, 270):
        label = speed(written * ones, standard_name="wind_to_direction", units="degree")
        dataset = read(tmp_path, parts | {"a": label})
        assert dataset["wd"].values.tolist() == [[270] * 6] * 2
        assert sum("where the wind goes" in warning for warning in dataset.warnings) == 1


@pytest.mark.parametrize(
    ("said", "sign"),
    [
        ({"comment": "positive towards the surface"}, -1),
        ({"positive": "down"}, -1),
        ({"comment": "positive away from the surface"}, 1),
    ],
)
def test_the_sign_of_a_kinematic_flux(tmp_path, said, sign):
    flux = ("time", np.full(6, 0.1), {"units": "K m s-1", "height_above_ground": 3} | said)
    assert read(tmp_path, {"wt": flux})["wt"].at(3) == pytest.approx([0.1 * sign] * 6)


def test_a_map_of_one_forecast_step_is_a_record_at_its_valid_time(tmp_path):
    def moment(hours, name):
        return (), hours, {"units": "hours since 2021-03-14", "standard_name": name}

    wind = {"standard_name": "wind_speed", "height": 10}
    file = xr.Dataset(
        {
            "time": moment(0.0, "forecast_reference_time"),
            "valid_time": moment(6.0, "time"),
            "si": (("lat", "lon"), [[1.0, 2], [3, 4]], wind),
        },
        {"lat": [50.0, 51], "lon": [4.0, 5]},
    )
    dataset = load(saved(tmp_path, bytes(file.to_netcdf(engine="scipy"))), at="51,4")
    assert dataset["ws"].at(10).tolist() == [3]
    assert dataset.time[0] == np.datetime64("2021-03-14T06:00")


def test_an_archives_other_stream_is_no_lost_day(tmp_path):
    def stream(**variables):
        return bytes(xr.Dataset({"time": CLOCK, **variables}).to_netcdf(engine="scipy"))

    heat = {"standard_name": "surface_upward_sensible_heat_flux", "units": "J m**-2"}
    wind, other = stream(z=HEIGHTS, ws=speed()), stream(sshf=("time", LOW, heat))
    streams = archive({"accum.nc": other, "instant.nc": wind})
    days = archive({"day1.nc": other, "day2.nc": wind})
    assert load(saved(tmp_path, streams)).doubts == []
    assert "day1.nc" in load(saved(tmp_path, days)).doubts[0]
