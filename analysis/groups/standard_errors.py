"""The standard errors of like groups, steadied by each other.

From five blocks a standard error is so uncertain that, once many pairs are tested, only a huge
difference counts.
"""

import numpy as np

from ..arrays import Array
from ..statistics.intervals import FREEDOM

_FAR_NOISIER = 4
"""Among like groups, one variance in a hundred is so many times their median."""
_MOST_BORROWED = 8
_BORROWED_PER_GROUP = 2
"""Degrees of freedom: in all, and for each group beyond the two of a pair."""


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


def _typical(variances: Array) -> float:
    """The groups' mean variance, in which one group that is far noisier does not count in full."""
    return float(np.minimum(variances, _FAR_NOISIER * np.median(variances)).mean())


def moderated(errors: Array) -> tuple[Array, float]:
    """The standard errors of like groups, steadied by each other, and their degrees of freedom.

    One that is small by chance is raised towards the mean. None is lowered. NaN stays NaN.
    """
    variances = errors**2
    known = variances[variances > 0]
    borrowed = _borrowed_freedom(known)
    if not borrowed:
        return errors, FREEDOM
    blended = (FREEDOM * variances + borrowed * _typical(known)) / (FREEDOM + borrowed)
    return np.sqrt(np.maximum(variances, blended)), FREEDOM + borrowed
