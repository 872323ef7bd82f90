"""The reasons to doubt a comparison, their remedies, and options that have no effect."""

import numpy as np
import pytest
from made_up import dataset

from windprofile import InputError
from windprofile.analysis.bibliography import SOURCES, keys_in
from windprofile.analysis.comparison import curves
from windprofile.analysis.comparison.models import MODELS
from windprofile.analysis.comparison.shear import median_shear
from windprofile.components.styles import model_style
from windprofile.views.advice.report import view_of
from windprofile.views.advice.settings import effects_in
from windprofile.views.comparison.page import PAGE

Z = np.array([10.0, 20, 40, 80])
RANDOM = np.random.RandomState(9)
USTAR, NOISE = RANDOM.uniform(0.4, 0.8, 80), 1 + 0.02 * RANDOM.standard_normal((4, 80))


def site(z=Z, d=0.0, factor=1.0, **columns):
    speed = USTAR / 0.4 * np.log((z[:, None] - d) / 0.3) * NOISE[: z.size] * factor
    return dataset(z, speed, time="6h", **{"ustar": USTAR} | columns)


def test_a_sound_comparison_has_no_reason_for_doubt(compared):
    assert compared(site(d=5), models="log,log-displaced").doubts == ()


CALMS = np.resize([1, 1, 1, 0.1], 80)


@pytest.mark.parametrize(
    ("data", "options", "level", "words", "sets"),
    [
        (site(factor=CALMS), {}, "poor", "misses a speed by", {"min-speed": "3"}),
        (
            site(ustar=USTAR * np.resize([0.7, 1.35], 80)),
            {"min-speed": 3},
            "fair",
            "misses a speed by",
            {"ustar": "fitted"},
        ),
        (
            site(d=-3),
            {"models": "log,log-displaced", "fix": {"log.z0_m": 1}},
            "fair",
            "d of Displaced log law is on a bound",
            {"models": "log"},
        ),
        (site(z=2 * Z), {}, "fair", "up to about 100 m", {"heights": "20,40,80"}),
        (site(zi=300), {}, "fair", "up to about 30 m", {"heights": "10,20"}),
        (site(), {"models": "log,power-law"}, "fair", "uneven", {"ustar": "fitted"}),
        (
            site(),
            {"models": "log,gryning", "zi": 15},
            "poor",
            "Only 25 % of the points",
            {"models": "log"},
        ),
    ],
)
def test_each_reason_goes_away_with_its_remedy(compared, data, options, level, words, sets):
    options = {"models": "log"} | options
    (reason,) = (one for one in compared(data, **options).doubts if words in str(one))
    assert (reason.level, reason.remedy().changes) == (level, sets)
    assert not [one for one in compared(data, **options | sets).doubts if words in str(one)]


def test_as_many_unknowns_as_heights_are_no_evidence(compared):
    (reason,) = compared(site(z=Z[:2]), models="log", ustar="fitted").doubts
    assert "no evidence" in str(reason)


def test_a_winner_with_an_advantage_only_comes_closest(compared):
    data = site(ustar=USTAR * np.resize([0.7, 1.35], 80))
    assert compared(data, models="log,power-law").verdict.headline == "Power law comes closest"


BUILT = {"mean-height": 5, "plan-density": 0.3}


@pytest.mark.parametrize(
    ("key", "option", "idle_with", "felt_with"),
    [
        ("psi", {"psi": "grachev"}, {}, {"models": "most"}),
        (
            "psi",
            {"psi": "grachev"},
            {"models": "roughness-sublayer"},
            {"models": "roughness-sublayer", "canopy-height": 8},
        ),
        (
            "gryning-b",
            {"gryning-b": 6},
            {"models": "gryning", "zeta": "-1:0"},
            {"models": "gryning"},
        ),
        (
            "gryning-full",
            {"gryning-full": 1},
            {"models": "gryning", "zeta": "0:1"},
            {"models": "gryning"},
        ),
        ("zi", {"zi": 300}, {"models": "deaves-harris"}, {"models": "gryning"}),
        ("latitude", {"latitude": 30}, {}, {"models": "deaves-harris"}),
        ("fix.nm.lc_m", {"fix": {"nm.lc_m": 60}}, {}, {"models": "nm"}),
        ("free", {"free": "most.d_m"}, {}, {"models": "most"}),
        (
            "free",
            {"free": "most.d_m"},
            {"models": "most", "fix": {"most.d_m": 1}},
            {"models": "most"},
        ),
        ("free", {"free": "log.z0_m"}, {}, None),
        ("reference-height", {"reference-height": 20}, {}, {"models": "power-law"}),
        ("fit-to", {"fit-to": "z0l"}, {}, {"models": "z0-power"}),
        ("mean-height", {"mean-height": 6}, {}, {"models": "macdonald", "plan-density": 0.3}),
        (
            "height-sd",
            {"height-sd": 2},
            BUILT | {"models": "macdonald"},
            BUILT | {"models": "kanda", "max-height": 9},
        ),
        (
            "array",
            {"array": "square"},
            BUILT | {"models": "raupach"},
            BUILT | {"models": "macdonald"},
        ),
        (
            "frontal-density",
            {"frontal-density": 0.2},
            BUILT | {"models": "grimmond-oke"},
            {"models": "roughness-sublayer", "canopy-height": 8},
        ),
        ("ustar", {"ustar": "layer"}, {}, None),
        ("sectors", {"sectors": 4}, {"sector-edges": "20,200"}, {}),
        ("seed", {"seed": 3}, {}, None),
    ],
)
def test_an_option_is_called_idle_just_where_it_changes_nothing(
    compared, key, option, idle_with, felt_with
):
    data = site(d=2, inverse_l=np.resize([0.004, -0.004], 80), wd=np.arange(80) * 4.5)
    for others, idle in ((idle_with, True), (felt_with, False)):
        if others is not None:
            others = {"models": "log"} | others
            before, after = compared(data, **others), compared(data, **others | option)
            numbers = [
                [(m["parameters"], m.get("by_sector")) for m in one.to_dict()["models"].values()]
                for one in (before, after)
            ]
            called_idle = effects_in(PAGE, view_of(PAGE, data, others | option)).idle
            assert (key in called_idle, numbers[0] == numbers[1]) == (idle, idle)


def test_the_site_of_buildings_that_no_model_uses_is_idle():
    view = view_of(PAGE, site(), {"models": "log", "radius": 200})
    assert effects_in(PAGE, view).idle == {"radius": "no model from buildings is chosen"}


def test_sectors_of_ones_own_split_the_scores(compared):
    result = compared(
        site(wd=np.resize([10, 30, 150, 300], 80)), models="log", sector_edges="20,110,250"
    )
    assert result.groups["sector"] == ["250:20", "20:110", "110:250"]
    assert result.models["log"].breakdowns["sector"]["points"].tolist() == [160, 80, 80]


def test_an_estimated_ustar_scores_nothing_but_its_l_is_used(compared, fitted):
    data = site(T={10: 15.0, 20: 15.0, 40: 14.9})
    result = compared(data, models="log,most", fluxes="profile")
    assert {one.candidate.source for one in result.running.values()} == {"fitted"}
    assert "L is estimated" in str(result.running["most"].flags[-1])
    inputs = fitted(data, models="log", fluxes="profile")
    assert np.isnan(median_shear(*inputs).observed.values).all()
    assert curves.mean_profile(*inputs, scaled=True).scale == "the u∗ of Log law"
    for source in ("measured", "layer"):
        with pytest.raises(InputError, match="circular"):
            compared(data, fluxes="profile", ustar=source)


def test_the_methods_name_the_sources_and_settings_of_what_ran():
    options = {"models": "log,roughness-sublayer,eurocode,gryning", "canopy_height": 15}
    view = view_of(PAGE, site(inverse_l=0.001, latitude=None), options | {"psi": "grachev"})
    methods, caption = " ".join(PAGE.analysis.methods(view)), PAGE.described(view)
    assert keys_in(caption) == ["deridder2010", "eurocode", "grachev2007"]
    assert keys_in(methods) == [*keys_in(caption), "cionco1965", "macdonald2000"]
    assert set(keys_in(methods)) <= set(SOURCES)
    assert all(words in methods for words in ("H = 15.0 m", "measured at 10 m", "jackknife"))


def test_each_model_has_a_colour_of_its_own_and_the_first_ones_keep_theirs():
    assert len({model_style(key).colour for key in MODELS}) == len(MODELS)
    assert [model_style(key).colour for key in ("log", "bottema")] == ["#0072b2", "#661100"]
