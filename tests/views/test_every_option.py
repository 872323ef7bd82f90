"""Every option of every page, against what it declares of itself."""

import json
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from made_up import dataset

import windprofile
from windprofile.analysis.groups.options import Grouping
from windprofile.analysis.options import Role, Scope, option_of
from windprofile.analysis.selection.options import Selection
from windprofile.data.buildings.request import read_paths
from windprofile.views.advice.report import report
from windprofile.views.advice.settings import effects_in
from windprofile.views.advice.suggestion import suggestion
from windprofile.views.footprint.page import PAGE as FOOTPRINT
from windprofile.views.frame.scopes import option_scopes
from windprofile.views.frame.store import ResultStore
from windprofile.views.frame.view import View
from windprofile.views.registry import PAGES

ANALYSES = {page.name: page for page in (*PAGES.values(), FOOTPRINT) if page.analysis}
TOWN = Path(__file__).parents[1] / "release" / "v1" / "town.geojson"

OUTLIVE_THE_DATASET = {
    *("allow-gaps", "zeta", "abs-zeta", "stability", "min-speed", "max-speed", "max-veer"),
    *("min-log-r2", "months", "hours", "daylight", "sectors"),
    *("models", "ustar", "free", "fit-to", "rank-by", "psi", "gryning-b", "gryning-full", "seed"),
    *("gradient", "scaling", "directional", "against", "draws", "sampling", "correlation", "side"),
    *("fit", "neutral-limit", "ustar-classes", "footprint-model"),
    *("jet-rule", "jet-minutes", "target-height", "target-model", "rotor-diameter"),
    "coverage",
}
"""Ways of working, which hold for any site. Every other option that changes a result is a fact of
one site, and must end with its dataset.
"""


class Trial(NamedTuple):
    """A value, the words that must then stand in the methods, and what else makes it count."""

    value: str
    words: str
    beside: tuple[tuple[str, str], ...] = ()


def trial(value, words, **beside):
    return Trial(value, words, tuple((k.replace("_", "-"), v) for k, v in beside.items()))


FIGURES = {"mean_height": "5", "plan_density": "0.3", "max_height": "9", "height_sd": "2"}
KANDA = FIGURES | {"models": "kanda"}
FILE = {"buildings": "town", "models": "macdonald", "radius": "60", "cell": "2", "sectors": "4"}
WEIGHTED = FILE | {"weighting": "footprint", "sensor_height": "12"}
IN_TAB = {"tab": "footprint"}

TRIALS = {
    "heights": trial("10,20,40", "at 10, 20 and 40 m"),
    "flux-height": trial("40", "fluxes at 40 m"),
    "allow-gaps": trial("1", "two speeds or more"),
    "shift.ws_20m": trial("60", "anemometer at 20 m is moved by +60 min"),
    "canopy-height": trial("8", "a canopy 8 m high"),
    "clean": trial("1", "Each sensor was checked for dead, stuck"),
    "avoid-wake": trial("1", "in the mast’s wake"),
    "set-aside.ws_20m": trial("2020-01-03", "“ws_20m” set aside by hand, 2020-01-03 00:00 to"),
    "keep.ws_20m": trial("2020-01-03", "“ws_20m” kept whatever the checks found"),
    "surface": trial("sea", "the sea as the surface"),
    "fluxes": trial("profile", "estimated by the profile method"),
    "reverse-l": trial("20", "the sign of the file’s L reversed at 20 m"),
    "zeta": trial("-0.02:0.07", "−0.02 ≤ z/L ≤ 0.07"),
    "abs-zeta": trial("1", "≤ |z/L| ≤", zeta="0.01:0.07"),
    "stability": trial("neutral,near-stable,stable", "neutral, near stable and stable"),
    "sector": trial("10:200", "from 10–200°"),
    "exclude-sector": trial("10:80", "not from 10–80°"),
    "wake": trial("10:80", "no height from 10–80°"),
    "min-speed": trial("3.5", "U ≥ 3.5 m/s"),
    "max-speed": trial("11", "U ≤ 11 m/s"),
    "speed-height": trial("80", "U(80 m)", min_speed="6"),
    "max-veer": trial("9", "veer ≤ 9°"),
    "min-log-r2": trial("0.97", "R² ≥ 0.97"),
    "dates": trial("2020-01-02/2020-01-09", "chosen dates 2020-01-02 00:00 to 2020-01-10 00:00"),
    "exclude-dates": trial("2020-01-02/2020-01-03", "excluded dates 2020-01-02 00:00 to"),
    "months": trial("1", "in month 1"),
    "hours": trial("3:20", "at 3–20 h UTC"),
    "daylight": trial("night", "by night"),
    "longitude": trial("33", "a longitude of 33° E", daylight="night"),
    "sectors": trial("5", "5 equal sectors"),
    "sector-edges": trial("20,110,250", "edges at 20, 110, 250°"),
    "test.sector": trial("200:300", "from 200–300°", sector="0:180"),
    "test.dates": trial(
        "2020-01-08/2020-01-12",
        "for the test set, the chosen dates 2020-01-08 00:00 to 2020-01-13 00:00",
        dates="2020-01-01/2020-01-06",
    ),
    "models": trial("log,eurocode", "Eurocode"),
    "ustar": trial("fitted", "fitted record by record"),
    "reference-height": trial("40", "from U at 40 m", ustar="reference"),
    "fix.log.z0_m": trial("0.37", "z₀ = 0.37 m in Log law", models="log"),
    "free": trial("most.d_m", "d fitted", models="most"),
    "fit-to": trial("z0l", "to the mean z₀L", models="nm"),
    "rank-by": trial("rp", "ranked by RP"),
    "bands": trial("15,30", "bands that end at 15, 30 m"),
    "psi": trial("grachev", "Grachev", models="most"),
    "gryning-b": trial("6.5", "b = 6.5", models="gryning"),
    "gryning-full": trial("1", "unstable z/zᵢ term", models="gryning"),
    "latitude": trial("33", "a latitude of 33°", models="gryning"),
    "zi": trial("333", "zᵢ = 333 m", models="gryning", **IN_TAB),
    "seed": trial("7", "seed 7"),
    "climate-zone": trial("6", "local climate zone 6", models="log,climate-zone"),
    "davenport-class": trial("6", "Davenport class 6", models="log,davenport"),
    "mean-height": trial("4.5", "mean building height of 4.5 m", **KANDA),
    "plan-density": trial("0.45", "λp of 0.45", **KANDA),
    "frontal-density": trial("0.17", "λf of 0.17", **KANDA),
    "max-height": trial("8", "tallest building of 8 m", **KANDA),
    "height-sd": trial("1.5", "σH of 1.5 m", **KANDA),
    "array": trial("square", "a square array", **KANDA),
    "z0-factor": trial("0.05", "z₀ = 0.05 H", **FIGURES, models="grimmond-oke"),
    "at": trial("{at}", "the site at", **FILE),
    "radius": trial("80", "wedges 80 m long", **FILE),
    "cell": trial("4", "cells 4 m wide", **FILE),
    "height-attribute": trial("height", "the attribute “height”", **FILE),
    "height-unit": trial("ft", "heights in ft", **FILE),
    "crs": trial("EPSG:4326", "coordinates in EPSG:4326", **FILE),
    "min-building-height": trial("6", "higher than 6 m", **FILE),
    "weighting": trial("footprint", "weighted", **FILE, sensor_height="12"),
    "footprint-model": trial("kormann-meixner", "Kormann", **WEIGHTED, **IN_TAB),
    "sensor-height": trial("14", "sensor at 14 m", **WEIGHTED, **IN_TAB),
    "sigma-v": trial("0.33", "σv = 0.33 m/s", **WEIGHTED, **IN_TAB),
    "displacement": trial("3.5", "d = 3.5 m", **IN_TAB),
    "z0": trial("0.37", "z₀ = 0.37 m under the footprint", **IN_TAB),
    "friction-velocity": trial("0.37", "u∗ = 0.37 m/s", **IN_TAB),
    "obukhov-length": trial("-77", "L = −77 m", **IN_TAB),
    "speed": trial("7.7", "U = 7.7 m/s", **IN_TAB),
    "gradient": trial("log-linear", "Log-linear"),
    "scaling": trial("surface", "surface fluxes", flux_height="40"),
    "directional": trial("1", "directional shear"),
    "against": trial("rf", "Rf in place of z/Λ"),
    "draws": trial("30", "30 shuffled data sets"),
    "sampling": trial("replacement", "with replacement"),
    "correlation": trial("spearman", "Spearman"),
    "side": trial("unstable", "the unstable records"),
    "fit": trial("power-law", "U ∝ zᵅ"),
    "fixed-d": trial("1.5", "d = 1.5 m"),
    "neutral-limit": trial("0.07", "|z/L| < 0.07"),
    "ustar-classes": trial("0.45,0.65", "0.45, 0.65 m/s"),
    "jet-rule": trial("relative", "Aird"),
    "jet-minutes": trial("90", "at least 90 min"),
    "target-height": trial("130", "carried to 130 m"),
    "target-model": trial("z0-power", "Power-law z₀"),
    "rotor-diameter": trial("50", "diameter of 50 m"),
    "candidate.2": trial("model", "ranked by their RMSE"),
    "candidate-shift.1": trial("60", "Its times were moved 1 h later"),
    "instrument.1": trial("sodar", "the columns “sodar”", **{"candidate.1": "own"}),
    "score-height": trial("20", "scored by class at 20 m"),
    "coverage": trial("50", "at least 50 % of one"),
    "keep-faults": trial("1", "faulty values kept"),
}

ALWAYS = {
    "similarity": {"draws": "20"},
    "climate": {"target-height": "100"},
    "validate": {"candidate.1": "model"},
}
REFUSED = {("similarity", "fluxes")}
"""Flux–gradient cannot use estimated fluxes at all."""


@cache
def mast():
    """Twelve days with a little of everything, so that every option finds something to change."""
    random, count = np.random.RandomState(0), 288
    z = np.array([10.0, 20, 40, 80])[:, None]
    ustar, inverse_l = random.uniform(0.3, 0.8, count), random.uniform(-0.005, 0.007, count)
    shape = np.log((z - 2) / 0.2) + np.where(inverse_l > 0, 5, 2) * z * inverse_l
    speed = ustar / 0.4 * shape * (1 + 0.02 * random.standard_normal(shape.shape))
    speed[-1, ::9] = np.nan
    direction = random.uniform(0, 360, count)
    theta_star = inverse_l * 288 * ustar**2 / (0.4 * 9.81)
    celsius = 15 + theta_star / 0.4 * np.log(z) - 0.0098 * z
    heights = z[:, 0].tolist()
    return dataset(
        heights,
        speed,
        ustar={20: ustar, 40: 0.95 * ustar},
        wt={20: -ustar * theta_star, 40: -ustar * theta_star},
        inverse_l={20: inverse_l},
        T=dict(zip(heights, celsius, strict=True)),
        wd={h: (direction + random.normal(0, 4, count)) % 360 for h in heights},
    )


@cache
def model():
    speeds = mast()["ws"]
    return dataset(speeds.heights.tolist(), 1.05 * speeds.values, wd={10: mast()["wd"].at(10)})


@cache
def three_instruments():
    """One file with a mast's, a lidar's and a sodar's speed."""
    speed = windprofile.to_frame(mast())["ws_40m"]
    gains = {"mast": 1, "lidar": 1.01, "sodar": 1.03}
    table = pd.DataFrame({f"{name}_ws_40m": gain * speed for name, gain in gains.items()})
    with TemporaryDirectory() as folder:
        table.to_csv(Path(folder) / "three.csv")
        return windprofile.load(Path(folder) / "three.csv")


@cache
def town():
    return read_paths(TOWN)


def a_place_in_town():
    longitude, latitude = json.loads(TOWN.read_text())["features"][40]["geometry"]["coordinates"][
        0
    ][0]
    return f"{latitude},{longitude}"


STORE = ResultStore()


def view_with(page, keys):
    query = ALWAYS.get(page.name, {}) | keys
    buildings = town() if query.pop("buildings", None) and page.uses_buildings else None
    if query.get("candidate.1") == "own":
        return View(three_instruments(), query, STORE, others={"own": three_instruments()})
    return View(mast(), query, STORE, buildings=buildings, others={"model": model()})


def numbers(value):
    """The numbers of a report, without its texts and the options themselves."""
    if isinstance(value, dict):
        return [numbers(item) for key, item in value.items() if key not in ("options", "trust")]
    if isinstance(value, list):
        return [numbers(item) for item in value if not isinstance(item, str)]
    return None if isinstance(value, str) else value


def changing_results(page):
    """Those of the groups leave the page's own numbers alone, and test_groups.py tries them."""
    roles = {key: role for kind in page.own_options for key, role in kind.roles().items()}
    return {
        key: role for key, role in roles.items() if role.told is not None and not Grouping.owns(key)
    }


EVERY = [
    (name, key)
    for name, page in ANALYSES.items()
    for key in TRIALS
    if option_of(key) in changing_results(page) and (name, key) not in REFUSED
]


def test_every_option_that_can_change_a_result_declares_itself():
    for page in ANALYSES.values():
        for kind in (Selection, *page.options):
            assert [key for key, role in kind.roles().items() if role == Role()] == [], kind


def test_every_option_is_tried_here():
    declared = {key for page in ANALYSES.values() for key in changing_results(page)}
    assert declared == set(map(option_of, TRIALS))


def test_no_option_outlives_its_dataset_unless_it_is_a_way_of_working():
    cleared = set(option_scopes(PAGES)["ofDataset"])
    assert set(map(option_of, TRIALS)) - cleared == OUTLIVE_THE_DATASET
    assert {"buildings", "expects", "record", "sensor", "zoom"} <= cleared


def test_a_key_that_two_classes_share_has_one_scope():
    scopes = {}
    for page in (*PAGES.values(), FOOTPRINT):
        for kind in page.all_options:
            for key, role in kind.roles().items():
                assert scopes.setdefault(key, role.of) == role.of, key
    assert scopes["displacement"] == Scope.PAGE | Scope.DATASET


@pytest.mark.parametrize(("name", "key"), EVERY)
def test_an_option_is_in_the_methods_or_else_said_to_have_no_effect(name, key):
    page, (value, words, beside) = ANALYSES[name], TRIALS[key]
    without = view_with(page, dict(beside))
    changed = without.changed({key: value.format(at=a_place_in_town())})
    before, after = report(page, without), report(page, changed)
    if key in effects_in(page, changed).idle:
        assert numbers(after) == numbers(before)
        assert any(f"The option {key} has no effect" in text for text in after["warnings"])
        return
    assert words in after["methods_paragraph"]
    assert words not in before["methods_paragraph"]
    is_named = "Fixed by you:" in after["verdict"] and words in after["verdict"]
    assert is_named or not changing_results(page)[option_of(key)].fixes


def test_each_option_has_an_effect_in_one_of_these_trials():
    """Or the test above would pass by calling everything idle."""
    effective = set()
    for name, key in EVERY:
        page, (value, _, beside) = ANALYSES[name], TRIALS[key]
        view = view_with(page, dict(beside) | {key: value.format(at=a_place_in_town())})
        effective |= {key} - effects_in(page, view).idle.keys()
    assert effective == set(TRIALS)


def test_a_suggested_value_is_not_called_the_users():
    page = ANALYSES["similarity"]
    typed = view_with(page, {"displacement": "2"})
    assert "Fixed by you: d = 2 m." in report(page, typed)["verdict"]
    suggested = replace(typed, query={**typed.query, "suggested": "similarity"})
    assert "Fixed by you" not in report(page, suggested)["verdict"]


def test_a_test_set_that_is_not_used_is_not_in_the_methods():
    view = View(mast(), {"sector": "0:180", "test.sector": "200:300"}, STORE)
    assert "Test set" in report(ANALYSES["compare"], view)["methods_paragraph"]
    assert "Test set" not in report(ANALYSES["climate"], view)["methods_paragraph"]


@pytest.mark.parametrize("name", ["compare", "similarity"])
def test_what_is_typed_on_roughness_changes_no_other_pages_suggestion(name):
    def suggested(**typed):
        view = View(windprofile.example("city"), typed, STORE)
        return [(one.key, one.value) for one in suggestion(ANALYSES[name], view, set()).choices]

    assert suggested(**{"fixed-d": "2", "neutral-limit": "0.02"}) == suggested()
