"""A reversed L, an L without u∗, anemometers that are too close, and a sonic under a canopy."""

import made_up
import numpy as np
import pytest

import windprofile
from windprofile.analysis.instruments.summary import summarise
from windprofile.analysis.physics.profile_method import can_estimate, layer_of
from windprofile.analysis.physics.stability import richardson_of, stability_of
from windprofile.analysis.selection.mast import mast_of
from windprofile.analysis.selection.options import Selection
from windprofile.analysis.similarity.close_heights import close_pair, heights_for_gradient
from windprofile.analysis.similarity.options import Scaling

RANDOM = np.random.default_rng(0)
USTAR = RANDOM.uniform(0.3, 0.6, 120)
INVERSE_L = RANDOM.uniform(0.0005, 0.02, 120)
HEAT_FLUX = -INVERSE_L * 288.15 * USTAR**3 / (0.4 * 9.81)
SONIC = {"ustar": {10: USTAR}, "wt": {10: HEAT_FLUX}}
PAGES = ("compare", "similarity", "roughness", "climate", "footprint")


def mast(heights=(5, 10, 20, 40), **quantities):
    """Thirty days of Dyer's stable profile over z0 = 0.05 m."""
    z = np.array(heights, float)[:, None]
    speed = USTAR / 0.4 * (np.log(z / 0.05) + 5 * z * INVERSE_L)
    return made_up.dataset(heights, speed, time="6h", **quantities)


def answer(page, dataset, **options):
    quick = {"similarity": {"draws": 20}, "compare": {"models": ["log", "most"]}}
    return getattr(windprofile, page)(dataset, **quick.get(page, {}), **options)


def suggested(found):
    return {choice["key"]: choice["value"] for choice in found["suggested"]}


def remedy_for(found, words):
    """The level and the options of the one doubt that has these words."""
    pairs = zip(found["trust"]["reasons"], found["trust"]["remedies"], strict=True)
    (remedy,) = (remedy for reason, remedy in pairs if words in reason)
    return remedy["level"], remedy["options"]


@pytest.mark.parametrize("page", PAGES)
def test_a_reversed_l_is_poor_until_the_suggestion_turns_it(page):
    wrong = mast(**SONIC, inverse_l={10: -INVERSE_L})
    assert remedy_for(answer(page, wrong), "sign of the heat flux") == ("poor", {"reverse-l": "10"})
    mended = answer(page, wrong, suggest=True)
    right = answer(page, mast(**SONIC, inverse_l={10: INVERSE_L}), suggest=True)
    assert (mended["verdict"], mended["trust"]) == (right["verdict"], right["trust"])
    assert "the sign of the file’s L reversed at 10 m" in mended["methods_paragraph"]


def test_inspecting_warns_of_a_reversed_l():
    (warning,) = summarise(mast(**SONIC, inverse_l={10: -INVERSE_L}))["warnings"]
    assert "sign of the heat flux in 100 %" in warning


def test_reversing_a_right_or_an_absent_l_is_not_passed_over():
    right = mast(**SONIC, inverse_l={10: INVERSE_L})
    found = answer("climate", right, reverse_l=10)
    assert remedy_for(found, "as you chose") == ("poor", {"reverse-l": None})
    with pytest.raises(windprofile.InputError, match="no column of L at 20 m"):
        answer("climate", right, reverse_l=20)


def test_a_measured_l_is_kept_and_only_ustar_is_estimated():
    dataset = mast(inverse_l={10: INVERSE_L}, T={5: 10, 20: 10.5})
    found = answer("compare", dataset, suggest=True)
    assert suggested(found)["fluxes"] == "wind"
    assert found["trust"]["reasons"] == [
        "L is measured, but u∗ is estimated from the wind profile."
    ]
    assert "profile method" not in found["methods_paragraph"]
    assert found["models"]["most"]["parameters"]["z0_m"] == pytest.approx(0.05, rel=0.01)
    estimated = mast_of(dataset, Selection(fluxes="wind"))
    assert estimated.ustar == pytest.approx(USTAR)
    assert estimated.stability.inverse_l.tolist() == INVERSE_L.tolist()

    assert "fluxes" not in suggested(answer("climate", dataset, suggest=True))
    _, changes = remedy_for(answer("compare", dataset, fluxes="profile"), "has a measured L")
    assert changes["fluxes"] == "wind"


def test_of_two_close_anemometers_the_suggestion_keeps_one():
    dataset = mast((5, 10, 10.5, 20, 40), **SONIC)
    spaced = {"heights": "5,10,20,40"}
    assert remedy_for(answer("similarity", dataset), "10 and 10.5 m") == ("poor", spaced)
    found = answer("similarity", dataset, suggest=True)
    assert suggested(found)["heights"] == spaced["heights"]
    assert found["trust"]["level"] == "good"


def test_many_close_levels_are_thinned_only_where_they_spoil_the_gradient():
    tall = np.arange(5.0, 60, 5)
    assert heights_for_gradient(tall, 10).tolist() == tall.tolist()
    assert heights_for_gradient(tall, 50).tolist() == [5, 10, 15, 20, 25, 35, 45, 55]
    lidar = np.arange(80.0, 125, 5)
    # The central difference from 95 to 105 m, less a little for their uneven spacing in ln z.
    assert close_pair(lidar, 100, Scaling()).span == pytest.approx(np.log(105 / 95), rel=0.06)
    assert close_pair(lidar, 100, Scaling(gradient="log-log2")) is None
    assert heights_for_gradient(lidar, 100).tolist() == [85, 105]


def test_a_mast_of_one_close_pair_has_no_shear_but_its_sonic_still_gives_z0():
    pair = mast((10, 10.5), **SONIC)
    for page, level in [("compare", "poor"), ("similarity", "poor"), ("climate", "fair")]:
        assert remedy_for(answer(page, pair, suggest=True), "too close") == (level, {})
    assert "too close" not in " ".join(answer("roughness", pair)["trust"]["reasons"])
    assert remedy_for(answer("roughness", mast((10, 10.5))), "too close") == ("poor", {})


def test_no_layer_is_taken_across_a_close_pair():
    heights = (40, 42, 100)
    dataset = mast(heights, T=dict.fromkeys(heights, 10))
    assert richardson_of(dataset).layer.speed == (40, 100)
    assert richardson_of(dataset, np.array([40.0, 42])).layer.speed == (40, 100)
    assert layer_of(dataset, dataset["ws"].heights).speed == heights
    low = mast((10, 20), T=dict.fromkeys((2, 14, 15), 10))
    assert layer_of(low, low["ws"].heights).temperature == (2, 14)
    for only_close in (mast((10, 11), T={2: 10, 10: 10}), mast((10, 20), T={10: 10, 11: 10})):
        assert not can_estimate(only_close)
        assert stability_of(only_close, None) is None


@pytest.mark.parametrize("page", PAGES)
def test_a_sonic_under_the_stated_canopy_is_poor_on_every_page(page):
    found = answer(page, mast(**SONIC), canopy_height=11)
    assert remedy_for(found, "inside the canopy")[0] == "poor"


def test_so_is_an_l_from_there_and_surface_scaling_and_a_typed_case():
    only_l = answer("compare", mast(inverse_l={3: INVERSE_L, 10: INVERSE_L}), canopy_height=4)
    assert remedy_for(only_l, "inside the canopy") == ("poor", {"flux-height": "10"})
    two = mast(ustar={3: USTAR, 10: USTAR}, wt={3: HEAT_FLUX, 10: HEAT_FLUX})
    scaled = answer("similarity", two, canopy_height=4, flux_height=10, scaling="surface")
    assert remedy_for(scaled, "inside the canopy") == ("poor", {"scaling": None})
    typed = windprofile.footprint(sensor_height=20, canopy_height=22, z0=0.1)
    assert remedy_for(typed, "inside the canopy") == ("poor", {})
    above = windprofile.footprint(sensor_height=23, canopy_height=22, z0=0.1)
    assert above["trust"]["level"] == "good"


@pytest.mark.parametrize("model", ["kljun", "kormann-meixner"])
def test_a_record_without_l_has_no_footprint(model):
    gappy = np.where(np.arange(120) < 30, np.nan, INVERSE_L)
    found = windprofile.footprint(mast(ustar={10: USTAR}, inverse_l={10: gappy}), model=model)
    assert (found["records"], found["outside_limits"]) == (90, {"incomplete": 30})
    assert found["stability"]["free-convection"]["records"] == 0
