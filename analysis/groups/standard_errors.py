"""The standard error of a group's value, from the jackknife over five blocks of its records.

Two things are wrong with the jackknife's own, once many pairs are tested. It is too small where
errors last for days. And from five blocks it is so uncertain that only a huge difference counts.
"""

import numpy as np

from ..arrays import Array
from ..statistics.intervals import BLOCKS

ERRORS_LAST_DAYS = 2.0
"""The e-folding time of the errors that the intervals allow for."""
FREEDOM = BLOCKS - 1
"""The degrees of freedom of one jackknife."""
_MOST_BORROWED = 8
_BORROWED_PER_GROUP = 2
"""Degrees of freedom: in all, and for each group beyond the two of a pair."""


def _variance_of_mean(days: float) -> float:
    """Of the mean over so many days, for errors of variance 1 that last ERRORS_LAST_DAYS."""
    x = days / ERRORS_LAST_DAYS
    return float(2 * (x - 1 + np.exp(-x)) / x**2)


def allowance(days: int) -> float:
    """The factor by which the jackknife's standard error is too small, for records of so many days.

    Errors that last carry over from one block into the next, so the blocks agree too well. The
    factor is 1.2 for a month, and 2 for a week.
    """
    true = _variance_of_mean(days)
    seen = (_variance_of_mean(days / BLOCKS) - true) / FREEDOM
    return float(np.sqrt(true / seen))


def _borrowed_freedom(variances: Array) -> float:
    """How many degrees of freedom the groups' mean variance is worth to each (Smyth 2004).

    The logarithm of a variance with n degrees of freedom scatters with the variance ψ′(n/2), the
    trigamma function. The more the groups' variances scatter beyond that, the less they share.
    """
    from scipy.special import polygamma  # SciPy takes long to import.

    most = min(_MOST_BORROWED, _BORROWED_PER_GROUP * (variances.size - 2))
    if most <= 0:
        return 0.0
    excess = np.log(variances).var(ddof=1) - polygamma(1, FREEDOM / 2)
    trials = np.linspace(most, 0.01, 200)
    return float(np.interp(excess, polygamma(1, trials / 2), trials))


def moderated(errors: Array) -> tuple[Array, float]:
    """The standard errors of like groups, steadied by each other, and their degrees of freedom.

    One that is small by chance is raised towards the mean. None is lowered. NaN stays NaN.
    """
    variances = errors**2
    known = variances[variances > 0]
    borrowed = _borrowed_freedom(known)
    if not borrowed:
        return errors, FREEDOM
    blended = (FREEDOM * variances + borrowed * known.mean()) / (FREEDOM + borrowed)
    return np.sqrt(np.maximum(variances, blended)), FREEDOM + borrowed
