import made_up
import numpy as np
import pytest

from windprofile.analysis.buildings.wedges import Survey, Wedge
from windprofile.analysis.comparison.compare import compare
from windprofile.analysis.comparison.options import CompareOptions
from windprofile.analysis.physics.directions import Arc, equal_sectors
from windprofile.analysis.selection.options import Selection
from windprofile.analysis.selection.records import select


def wedge(arc, height):
    return Wedge(arc, 0.0, height, height, 0.0, 0.3, 0.3 * bool(height), 1.0, ())


@pytest.mark.parametrize("ustar", ["measured", "fitted", "reference"])
def test_each_record_uses_its_own_sectors_z0_and_d(ustar):
    # Grimmond–Oke: z0 = 0.1 H and d = 0.7 H. The west has no buildings.
    z, height = np.array([40.0, 80, 160]), np.array([10.0, 20, 30, 10, 10])
    speed = 0.5 / 0.4 * np.log((z[:, None] - 0.7 * height) / (0.1 * height))
    dataset = made_up.dataset(
        z, speed, ustar=np.full(5, 0.5), wd=np.array([350.0, 90, 180, 10, 270])
    )
    wedges = tuple(map(wedge, equal_sectors(4), (10, 20, 30, 0)))
    survey = Survey(200, wedges, wedge(Arc(0, 360), 20))
    options = CompareOptions(models=("grimmond-oke",), ustar=ustar)
    filtered, records = select(
        dataset, Selection(), needs_ustar=options.needs_ustar_in(Selection())
    )
    result = compare(filtered, records, options, survey=survey).models["grimmond-oke"]
    assert result.scores["rmse_m_s"] == pytest.approx(0, abs=1e-12)
    assert result.scores["coverage"] == pytest.approx(4 / 5)
    assert result.parameters == pytest.approx({"z0_m": 1.5, "d_m": 10.5})
