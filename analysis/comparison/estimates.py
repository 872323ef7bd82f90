"""What is said of a fitted parameter: its interval, and the reasons to distrust it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..arrays import Array
from ..statistics.intervals import STUDENT_T, Interval, half_width
from ..text import counted, significant
from .fit_on_sums import Solution
from .free_parameters import EDGE, Space
from .parameters import Z0, D, Parameter, Term

_ONE_SIDED_T = 2.132
"""Student's t for four degrees of freedom that leaves 5 % on one side."""
_VAGUE = 100
_MOST_Z0_OVER_Z = 0.7
_MOST_D_OVER_Z0 = 100
"""Even over the densest roofs or crops d is only some tens of times z0."""


@dataclass(frozen=True)
class Flag:
    """A reason to distrust a result. `parameter` is the one concerned, if there is one."""

    text: str
    parameter: Term | None = None
    kind: Literal["", "bound", "undetermined", "implausible"] = ""

    def __str__(self) -> str:
        return f"{self.parameter.key} {self.text}" if self.parameter else self.text

    @property
    def sentence(self) -> str:
        return f"{self.parameter.symbol} {self.text}" if self.parameter else self.text


@dataclass(frozen=True)
class Estimate:
    """A parameter's value. `origin` is fitted, fixed, buildings, site or derived.

    `from_sums` is its value by the fit that noise in u∗ or in a reference speed does not bias.
    """

    parameter: Term
    value: float
    origin: str
    interval: Interval | None = None
    from_sums: float | None = None


@np.errstate(all="ignore")
def estimate(
    term: Term, origin: str, refits: Array, *, positive: bool, limits: Interval = (-np.inf, np.inf)
) -> Estimate:
    """From the values under each weighting (least squares or sums × refit).

    The interval is the jackknife's around the least-squares value. Noise in a profile's scale
    biases that value to one side, so on that side it reaches the one-sided limit of the other.
    """
    from_sums = float(refits[1, 0]) if len(refits) > 1 else None
    found = Estimate(term, float(refits[0, 0]), origin, None, from_sums)
    if refits.shape[1] == 1:
        return found
    x = np.log(refits) if positive else refits
    reach = half_width(x[:, 1:]) * [1, _ONE_SIDED_T / STUDENT_T][: len(x)]
    ends = np.array([(x[:, 0] - reach).min(), (x[:, 0] + reach).max()])
    low, high = np.clip(np.exp(ends) if positive else ends, *limits).tolist()
    return replace(found, interval=(low, high)) if np.isfinite([low, high]).all() else found


def fitted_estimates(
    space: Space, refits: dict[str, Array], flags: list[Flag]
) -> tuple[list[Estimate], list[Flag]]:
    """The free parameters' estimates, and the flags that their values and intervals add."""
    estimates, added = [], []
    for i, parameter in enumerate(space.free):
        limits = (-np.inf, np.inf) if parameter.logarithmic else (space.lower[i], space.upper[i])
        values, term = refits[parameter.key], parameter.term
        found = estimate(term, "fitted", values, positive=parameter.logarithmic, limits=limits)
        kinds, spread = {flag.kind for flag in flags if flag.parameter == term}, found.interval
        if not kinds:
            added += implausible(parameter, found.value) or _misplaced(
                found, refits, space.heights[0]
            )
        vague = parameter.logarithmic and spread and spread[1] > _VAGUE * spread[0]
        if vague and not kinds:
            text = f"is not determined: its interval would span over a factor of {_VAGUE}."
            added.append(Flag(text, term, "undetermined"))
        # Refits that a bound stops agree with each other, which says nothing of the site.
        stopped = "bound" in kinds and np.ptp(values[0]) <= 1e-4 * abs(found.value)
        unknown = vague or stopped or "undetermined" in kinds
        estimates.append(replace(found, interval=None) if unknown else found)
    return estimates, added


def _misplaced(found: Estimate, refits: dict[str, Array], lowest: float) -> list[Flag]:
    """A length that fits only by bending the curve, and describes no surface."""
    why = ""
    if found.parameter == Z0.term and found.value > _MOST_Z0_OVER_Z * lowest:
        why = f"the log law does not hold so near to it as {lowest:g} m"
    elif found.parameter == D.term and Z0.key in refits:
        is_tall = found.value > max(_MOST_D_OVER_Z0 * refits[Z0.key][0, 0], 1)
        why = "ground this smooth has nothing so tall. It only bends the curve" * bool(is_tall)
    return [Flag(f"is implausible: {why}.", found.parameter, "implausible")] if why else []


def implausible(parameter: Parameter, value: float) -> list[Flag]:
    low, high = parameter.plausible
    if low <= value <= high or np.isnan(value):
        return []
    ends = " and ".join("10⁻⁵" if end == Z0.plausible[0] else f"{end:g}" for end in (low, high))
    span = f"{ends.replace('-', '−')} {parameter.unit}".strip()
    return [Flag(f"is implausible: real sites lie between {span}.", parameter.term, "implausible")]


def on_bounds(space: Space, x: Array) -> Iterator[Flag]:
    values = space.values(x)
    for i, parameter in enumerate(space.free):
        for side, bound in (("lower", space.lower[i]), ("upper", space.upper[i])):
            if abs(x[i] - bound) <= 1e-6 * abs(bound):
                value = f"{significant(float(values[parameter.key]))} {parameter.unit}".strip()
                yield Flag(f"is on its {side} bound, {value}.", parameter.term, "bound")
    shape = space.shape(x[None])[:, 0]
    if space.model.has_ustar and shape.min() < 2 * EDGE:
        height = space.heights[shape.argmin()]
        text = f"is on the bound that keeps the model defined at {height:g} m."
        # It is a parameter that has risen which lifts d + z0 to that height.
        yield Flag(text, space.free[int(np.argmax(x > space.lower))].term, "bound")


def undetermined(space: Space, solution: Solution, heights: int, *, own_scale: bool) -> list[Flag]:
    """`heights` have data; with `own_scale`, each profile's u∗ comes from its speeds.

    One height and a measured u∗ give z0, and so do two heights without one. Each parameter that
    bends the profile needs one more height than that.
    """
    count, free, reason = len(space.free), space.free, "other values fit equally well"
    if count >= heights and (count > 1 or own_scale):
        unknowns = counted(count, "parameter") + " and a scale" * own_scale
        reason = f"{unknowns} for {counted(heights, 'height')}"
    elif solution.ragged:
        reason = "very unstable records give the fit rival minima. Limit z/L"
    else:
        sensitivity = np.sqrt(np.diag(solution.curvature))
        felt = sensitivity > 1e-9
        scale = np.where(felt, sensitivity, np.inf)
        correlation = solution.curvature / scale / scale[:, None] + np.diag(~felt)
        eigenvalues, vectors = np.linalg.eigh(correlation)
        traded = (np.abs(vectors[:, eigenvalues < 1e-9]) > 0.05).any(axis=1)
        free = tuple(p for p, loose in zip(free, traded | ~felt, strict=True) if loose)
    return [Flag(f"is not determined: {reason}.", p.term, "undetermined") for p in free]
