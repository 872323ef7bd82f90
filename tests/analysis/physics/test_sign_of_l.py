"""The check of the sign of L, on made-up masts whose stability is known."""

import made_up
import numpy as np
import pytest

from windprofile.analysis.physics.sign_of_l import signs_of_l

COUNT = 480
RANDOM = np.random.default_rng(0)
NOISE = RANDOM.standard_normal((4, COUNT))
SUN = np.cos(2 * np.pi * (np.arange(COUNT) - 3) / 24)
"""Noon is at 03 UTC, as in eastern Asia."""
LAND = -0.02 * SUN + 0.002 * NOISE[0]
WARMTH = 15 + 5 * np.roll(SUN, 2)
STEADY = 0.4 + 0.05 * NOISE[1]


def check(inverse_l, *, truth=None, heights=(10,), at_sea=False, **others):
    """Of a mast whose wind follows the `truth`, or else is blind to the stability."""
    z = np.array(heights, float)[:, None]
    shape = np.log(z / 0.05) + 3 * z * (0 if truth is None else truth)
    speed = STEADY / 0.4 * shape * (1 + 0.01 * NOISE[2 : 2 + z.size])
    dataset = made_up.dataset(heights, speed, inverse_l={10: inverse_l}, **others)
    found = signs_of_l(dataset, at_sea=at_sea)[10]
    return found.outcome, found.witnesses


@pytest.mark.parametrize(
    ("mast", "witnesses", "if_reversed"),
    [
        ({"wt": -5 * LAND}, ("heat-flux",), "reversed"),
        ({"T": {2: 10, 10: 11 + 30 * LAND}}, ("temperature-gradient",), "reversed"),
        ({"truth": LAND, "heights": (10, 20)}, ("shear",), "reversed"),
        ({"truth": LAND, "ustar": STEADY, "T": 5}, ("drag",), "suspect"),
        ({"T": WARMTH}, ("warmest-hours",), "suspect"),
    ],
)
def test_each_kind_of_evidence_tells_both_signs(mast, witnesses, if_reversed):
    assert check(LAND, **mast) == ("right", witnesses)
    assert check(-LAND, **mast) == (if_reversed, witnesses)


def test_two_daily_cycles_are_firm_evidence_but_not_at_sea():
    mast = {"T": WARMTH, "ustar": 0.4 + 0.1 * SUN}
    outcome, witnesses = check(-LAND, **mast)
    assert outcome == "reversed"
    assert {"warmest-hours", "windiest-hours"} <= set(witnesses)
    assert check(-LAND, T=WARMTH, at_sea=True) == ("unchecked", ())


def test_a_lake_that_is_stable_at_midday_is_borne_out_by_its_profile():
    assert check(-LAND, truth=-LAND, heights=(10, 20), T=WARMTH) == ("right", ("shear",))


def test_a_polar_night_and_a_warm_sea_are_not_accused():
    always = 0.01 + np.abs(0.01 * NOISE[0])
    assert check(always, T=-30 + NOISE[3]) == ("unchecked", ())
    assert check(-always, T=25 + 0.3 * SUN, ustar=STEADY) == ("unchecked", ())
    inversion = {2: -30, 10: -29}
    assert check(always, T=inversion)[0] == "right"
    assert check(-always, T=inversion)[0] == "reversed"


def test_a_heat_flux_that_counts_downward_is_not_held_against_l():
    assert check(LAND, truth=LAND, heights=(10, 20), wt=5 * LAND)[0] == "flux-reversed"


def test_an_l_without_its_sign_is_found():
    assert check(np.abs(LAND), wt=-5 * LAND)[0] == "mixed"


def test_an_l_that_is_worked_out_from_the_fluxes_needs_no_check():
    assert signs_of_l(made_up.dataset([10], 10 * STEADY, ustar=STEADY, wt=-5 * LAND)) == {}
