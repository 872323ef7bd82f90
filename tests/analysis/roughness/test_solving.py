import numpy as np
import pytest
from made_up import dataset

from windprofile.analysis.roughness.estimator.choosing import Observations
from windprofile.analysis.roughness.estimator.solving import Trial, solve, solve_each
from windprofile.analysis.roughness.options import RoughnessOptions
from windprofile.views.frame.case import Case

FIRST, SECOND = np.arange(50), np.arange(50, 100)


@pytest.fixture
def observations():
    """Exact neutral profiles over d = 5 m, with a z0 of 0.2 m and then of 0.8 m."""
    heights = np.array([15.0, 20, 30, 50])
    speed = 0.5 / 0.4 * np.log((heights[:, None] - 5) / np.repeat([0.2, 0.8], 50))
    case = Case(dataset(heights, speed, ustar=0.5, inverse_l=0.0))
    filtered = case.filtered(needs_ustar=True, fewest_heights=1)
    return Observations(filtered, case.surface, case.suspects, RoughnessOptions())


def test_trials_that_are_solved_together_keep_their_own_records_and_d(observations):
    basis = observations.basis._replace(heights=(15.0,))
    trials = [
        Trial(basis.with_given_d(5), SECOND),
        Trial(basis._replace(heights=(15.0, 20.0, 50.0), displacement="fitted"), FIRST),
        Trial(basis.with_given_d(0), FIRST),
        Trial(basis.with_given_d(5), np.arange(25, 75)),
    ]
    z0, d = solve_each(observations, trials)
    # The wind fixes (z − d)/z0, and mixed records give the geometric mean.
    assert z0 == pytest.approx([0.8, 0.2, 0.2 * 15 / 10, 0.4], rel=0.01)
    assert d == pytest.approx([5, 5, 0, 5], abs=0.05)


@pytest.mark.parametrize("displacement", ["fitted", "canopy", "guessed"])
def test_each_trial_keeps_its_own_sublayer(observations, displacement):
    basis = observations.basis._replace(heights=(15.0, 20.0, 30.0), displacement=displacement, d=5)
    trials = [Trial(basis._replace(sublayer_canopy=canopy), FIRST) for canopy in (0, 7, 12)]
    z0, _ = solve_each(observations, trials)
    assert z0 == pytest.approx([solve(observations, *trial).z0 for trial in trials], rel=1e-10)
    assert len(set(z0)) == 3
