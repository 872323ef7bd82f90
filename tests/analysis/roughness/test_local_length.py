from dataclasses import replace

import numpy as np
import pytest
from sites import GRASS

import windprofile
from windprofile.analysis.buildings.curves import density_curves
from windprofile.analysis.buildings.morphometry import SITES
from windprofile.analysis.dataset import Dataset, Levels

Z, USTAR = np.array([10.0, *range(40, 201, 20)]), np.array([[0.3, 0.4, 0.5, 0.6]])


def local_length(lengths, **options):
    quantities = {
        "ws": Levels(Z.copy(), USTAR / 0.4 * np.log(Z[:, None] / lengths)),
        "ustar": Levels(np.array([10.0]), USTAR.copy()),
        "sigw": Levels(np.array([10.0, 40.0]), USTAR * [[1.25], [1.5]]),
    }
    return windprofile.roughness(Dataset(None, quantities), **options)["local_length"]


def test_the_power_law_through_romes_means():
    means = np.array([2.841, 3.061, 1.624, 1.280, 1.092, 1.002, 0.917, 0.789, 0.761, 0.673])
    law = local_length(means[:, None])["laws"]["z0-power"]
    assert law["parameters"]["a"] == pytest.approx(13.37, abs=0.02)
    assert (law["parameters"]["b"], law["r2"]) == pytest.approx((-0.54, 0.842), abs=0.004)


def test_the_exponential_the_classes_and_r():
    nm = 3.247 * np.exp(-Z / 62.5) + 0.345
    found = local_length(nm[:, None] * [0.5, 0.9, 1.1, 1.5], ustar_classes=0.45)
    assert list(found["laws"]["nm"]["parameters"].values()) == pytest.approx(
        [3.247, 62.5, 0.345], rel=1e-5
    )
    assert np.array([c["mean"] for c in found["by_ustar"]]) == pytest.approx(
        np.array([0.7 * nm, 1.3 * nm])
    )
    assert found["sigma_w_ratio"]["median"] == pytest.approx([1, 1.2])


def test_the_calculators_curves_pass_through_romes_table():
    densities, curves = density_curves(SITES["Rome"])
    at = densities.tolist().index(0.6)
    assert 18 * curves["macdonald"][:, at] == pytest.approx([0.53, 15.05], abs=0.01)
    assert "kanda" not in curves


def test_a_laws_interval_holds_the_truth():
    laws = windprofile.roughness(replace(GRASS, shear="neutral").dataset(0))["local_length"]["laws"]
    low, high = laws["log"]["parameter_intervals"]["z0_m"]
    assert low < 0.03 < high < 1.3 * low
