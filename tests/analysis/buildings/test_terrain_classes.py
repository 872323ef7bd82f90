"""z0 from a Davenport class or a local climate zone, against the published tables."""

import numpy as np
import pytest
from made_up import dataset

from windprofile import InputError, compare, morphometry
from windprofile.analysis.physics.terrain import terrain_of

ZONES = {
    "1 A": (2, None),
    "2": (0.5, 1),
    "3": (0.5, 0.5),
    "4": (1, None),
    "5 6 9 10 B": (0.25, 0.5),
    "7 C": (0.1, 0.25),
    "8": (0.25, 0.25),
    "D": (0.03, 0.1),
    "E F": (0.0002, 0.005),
    "G": (0.0002, 0.0002),
}


def test_davenports_classes_are_wieringas():
    found = [morphometry(davenport_class=n)["classes"]["davenport"] for n in range(1, 9)]
    assert [one["z0_m"] for one in found] == [0.0002, 0.005, 0.03, 0.1, 0.25, 0.5, 1, 2]
    assert [bool(one["flags"]) for one in found] == [False] * 7 + [True]


def test_the_nearest_class_is_the_nearest_in_ln_z0():
    assert [terrain_of(z0).number for z0 in (0.06, 1.45)] == [4, 8]


@pytest.mark.parametrize(("zones", "ends"), ZONES.items())
def test_the_zones_are_stewart_and_okes(zones, ends):
    for zone in zones.split():
        found = morphometry(climate_zone=zone)["classes"]["climate-zone"]
        assert (tuple(found["z0_range_m"]), found["d_m"]) == (ends, None)


def test_a_zone_stands_beside_the_building_methods_with_its_source():
    found = morphometry(climate_zone="lcz 2", mean_height=18, plan_density=0.6)
    assert found["classes"]["climate-zone"]["z0_m"] == pytest.approx(0.5**0.5)
    assert found["methods"]["grimmond-oke"]["z0_m"] == pytest.approx(1.8)
    assert "Stewart and Oke (2012)" in found["methods_paragraph"]
    assert "stewart2012" in found["bibtex"]


@pytest.mark.parametrize("given", [{"climate_zone": "H"}, {"davenport_class": 9}])
def test_an_unknown_class_is_refused(given):
    with pytest.raises(InputError, match=next(iter(given)).replace("_", "-")):
        morphometry(**given)


def test_a_class_is_a_profile_model_with_nothing_fitted():
    heights, ustar = np.array([10, 20, 40]), np.linspace(0.3, 0.8, 200)
    mast = dataset(heights, np.outer(np.log(heights / 0.03) / 0.4, ustar), ustar=ustar)
    found = compare(mast, models=["davenport", "climate-zone"], davenport_class=3, climate_zone=3)
    errors = [found["models"][key]["scores"]["rmse_m_s"] for key in ("davenport", "climate-zone")]
    off = np.log(0.5 / 0.03) / 0.4 * np.sqrt(np.mean(ustar**2))
    assert errors == pytest.approx([0, off], abs=1e-9)
    lacking = compare(mast, models=["log", "davenport"])["models"]["davenport"]
    assert "give davenport-class" in " ".join(lacking["flags"])
