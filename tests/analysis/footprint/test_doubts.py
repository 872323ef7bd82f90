"""The stand-ins and the doubts of the records' footprints, as values."""

import numpy as np
import pytest
from made_up import dataset

import windprofile
from windprofile.analysis.footprint import findings
from windprofile.analysis.footprint.conditions import conditions
from windprofile.analysis.footprint.doubts import doubts
from windprofile.analysis.footprint.ground import Ground
from windprofile.analysis.footprint.methods_paragraph import methods
from windprofile.analysis.footprint.options import FootprintOptions
from windprofile.analysis.footprint.result import footprints
from windprofile.analysis.footprint.verdict import verdict
from windprofile.analysis.physics.directions import Compass
from windprofile.analysis.selection.options import Selection
from windprofile.analysis.selection.records import select

COUNT = 100
OPEN = Ground(0.0, "open")
LEVELS = np.array([10.0, 20.0, 40.0])


def result(ground=OPEN, ustar=0.5, **options):
    """Neutral records with a sonic at 20 m, and neither σv nor zi."""
    speeds = np.outer([3.5, 4, 4.5], np.ones(COUNT))
    mast = dataset(LEVELS, speeds, ustar={20: ustar}, inverse_l={20: 0})
    filtered, records = select(mast, Selection(), fewest_heights=1)
    air = conditions(filtered.mast, records, FootprintOptions(**options), ground)
    return footprints("kljun", air, records, Compass.equal(4))


@pytest.mark.parametrize(("weak", "level"), [(25, None), (26, "fair"), (60, "fair"), (61, "poor")])
def test_the_share_that_is_left_out_sets_the_level(weak, level):
    found = result(ustar=np.where(np.arange(COUNT) < weak, 0.05, 0.5))
    assert found.flags == [findings.RecordsOutsideLimit("weak-turbulence", weak, kept=False)]
    share = pytest.approx(weak / COUNT)
    expected = findings.ManyFootprintsLeftOut(share, "weak-turbulence", level=level)
    assert list(doubts(found)) == ([expected] if level else [])


def test_a_d_that_is_unknown_or_loosely_fitted_is_a_doubt():
    unknown = result(Ground(0.0, "unknown", d_is_known=False))
    assert list(doubts(unknown)) == [findings.FootprintWithoutD(level="fair")]
    # z − d spans 12 to 18 m, which is just a factor of 1.5, and then 11 to 18 m.
    assert list(doubts(result(Ground(5.0, "fitted", d_range=(2, 8))))) == []
    loose = result(Ground(5.0, "fitted", d_range=(2, 9)))
    assert list(doubts(loose)) == [findings.FootprintWithUnsureD(11, 18, level="fair")]


def test_stand_ins_are_in_the_present_in_the_verdict_and_in_the_past_in_the_methods():
    found = result(sensor_height=30)
    assert found.conditions.stand_ins == (
        findings.SigmaVAssumed(2),
        findings.ZiAssumed(1000),
        findings.TurbulenceFromOtherHeight(30, 20),
        findings.SensorSpeedInterpolated(30, below=20, above=40),
    )
    assert "zᵢ is taken as 1,000 m" in str(verdict(found))
    assert "zᵢ was taken as 1,000 m" in " ".join(methods(found))


def test_only_the_anemometers_at_or_beside_the_sensor_are_used():
    assert result().conditions.anemometers_used(LEVELS).tolist() == [20]
    assert result(sensor_height=30).conditions.anemometers_used(LEVELS).tolist() == [20, 40]
    from_z0 = result(Ground(0.0, "open", z0=0.1, z0_origin="typed"))
    assert from_z0.conditions.anemometers_used(LEVELS).tolist() == []


@pytest.mark.parametrize(("step", "is_poor"), [("6h", False), ("1D", True)])
def test_daily_means_have_no_footprint_to_trust(step, is_poor):
    speed = 4 + np.sin(range(COUNT))
    direction = np.linspace(0, 359, COUNT)
    mast = dataset([20], speed, time=step, ustar=speed / 12, inverse_l=0.0, wd=direction)
    assert (windprofile.footprint(mast)["trust"]["level"] == "poor") == is_poor
