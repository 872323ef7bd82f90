"""A model's speeds for given parameters: where its u∗ comes from, and where it is defined."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from ..arrays import Array, Index, Mask, ratio, record_dot
from ..buildings.morphometry import Roughness
from ..physics.constants import KAPPA
from ..physics.directions import Compass
from ..selection.records import Records
from .models import MODELS, Model, Shortcut
from .models.inputs import Inputs
from .models.model import Values
from .models.parameters import Z0, D
from .models.settings import ModelSettings

UstarSource = Literal["measured", "layer", "fitted", "reference"]
MEASURED: tuple[UstarSource, ...] = ("measured", "layer")

_RELATIVE_STEP = 1e-6
"""The step in ln u∗ from which dU/d(ln u∗) is taken. A u∗ that moves less than this is found."""
_TRIAL_USTAR = 0.4
_LEAST_FIRST_USTAR = 1e-3
_LEAST_USTAR = 1e-6
_MOST_STEPS = 60
_LONGEST_STEP = 0.7
"""In ln u∗: one step changes u∗ by a factor of 2 at most."""
_FULL_STEPS = 9
_SHRINKING = 0.75
"""After the full steps the limit shrinks by this each time, which ends the oscillation of a record
that is far from the model's shape.
"""


@dataclass(frozen=True)
class Candidate:
    """A model, with all that it needs but its parameters."""

    id: str
    model: Model
    source: UstarSource
    settings: ModelSettings
    reference_height: float
    by_sector: tuple[Roughness, ...] = ()
    """A building method's answer in each sector of `compass`, where a survey gives them."""
    compass: Compass | None = None
    canopy_height: float | None = None
    over_sea: bool = False

    @property
    def derives_ustar(self) -> bool:
        """Whether each record's u∗ comes from its own speeds."""
        return self.source not in MEASURED

    def scored(self, heights: Array) -> Mask:
        """Which heights count: all but a reference height, where the model cannot be wrong."""
        if self.source == "reference":
            return heights != self.reference_height
        return np.ones(heights.size, bool)

    def __getstate__(self) -> dict[str, Any]:
        """Cached results are pickled. A model of the registry is stored as its id alone."""
        state = dict(vars(self))
        if MODELS.get(self.id) is self.model:
            del state["model"]
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"model": MODELS.get(state["id"])} | state)


class Evaluator:
    """One candidate on one set of records, at their own heights or at the heights `z`."""

    def __init__(self, candidate: Candidate, records: Records, z: Array | None = None) -> None:
        self.candidate = candidate
        self.model = candidate.model
        self.records = records
        self.z = (records.heights if z is None else z)[:, None]

    @cached_property
    def inputs(self) -> Inputs:
        return Inputs(self.z, self.records, self.candidate.settings, self.candidate.canopy_height)

    @property
    def shares_shape(self) -> bool:
        """Whether every record has the same κU/u∗."""
        return Shortcut.SHARED_SHAPE in self.model.shortcuts and not self.candidate.by_sector

    def part(self, which: Index | slice) -> "Evaluator":
        """The same on some of the records."""
        return Evaluator(self.candidate, self.records.take(which), self.z[:, 0])

    @cached_property
    def sector_values(self) -> dict[str, Array]:
        """Each record's z0 and d, if they are its sector's. They stand in for any other values."""
        sectors, compass = self.candidate.by_sector, self.candidate.compass
        if not sectors or compass is None:
            return {}
        # A record without a direction has the index −1, and so gets the NaN at the end.
        index = compass.index(self.records.direction)
        z0 = np.array([*(sector.z0 for sector in sectors), np.nan])
        d = np.array([*(sector.d for sector in sectors), np.nan])
        return {Z0.key: z0[index], D.key: d[index]}

    def _arguments(self, values: Values) -> list[Any]:
        """The parameters in the function's order. One that has no value is NaN."""
        values = self.sector_values or values
        return [values.get(parameter.key, np.nan) for parameter in self.model.parameters]

    @np.errstate(all="ignore")
    def formula(self, values: Values, ustar: Array) -> Array:
        """The speeds as the function gives them, even where the model does not hold."""
        inputs = self.inputs.of_records(self.model.inputs, ustar)
        speed = self.model.speed(self.z, ustar, *self._arguments(values), **inputs)
        if speed.shape == (len(self.z), ustar.size):
            return speed
        # A function that does not use z or u∗ still gives every point a speed.
        return np.broadcast_to(speed, np.broadcast_shapes(speed.shape, self.z.shape, ustar.shape))

    @np.errstate(all="ignore")
    def neutral_shape(self, values: Values, z: Array | None = None) -> Array:
        """κU/u∗ in neutral air, at the evaluator's heights or at `z`. It is the speed at u∗ = κ."""
        z = self.z if z is None else z
        if self.model.base:
            return self.model.base(z, KAPPA, *self._arguments(values))
        inputs = self.inputs.in_neutral_air(self.model.inputs) if self.model.inputs else {}
        return self.model.speed(z, KAPPA, *self._arguments(values), **inputs)

    def holds_at(self, values: Values) -> Mask:
        """The heights at which the model holds: a column, or height × record if those differ."""
        shape = self.neutral_shape(values)
        return np.isfinite(shape) & (shape > 0)

    def below_top(self, ustar: Array) -> Mask:
        """The points that lie below the height at which the model ends."""
        if self.model.top is None:
            return np.ones((1, 1), bool)
        inputs = self.inputs.of_records(self.model.top_inputs, ustar)
        return self.z < self.model.top(ustar, **inputs)

    def shared_shape(self, values: Values) -> Array:
        """κU/u∗ as a column, NaN where the model does not hold. For a model that shares it."""
        shape = self.neutral_shape(values)
        return np.where(np.isfinite(shape) & (shape > 0), shape, np.nan)

    def speed(self, values: Values, ustar: Array | None = None) -> Array:
        """The modelled speeds, NaN where the model is undefined: never 0 or negative."""
        ustar = self.ustar(values) if ustar is None else ustar
        ustar = np.where(ustar > 0, ustar, np.nan)
        if self.shares_shape:
            return self.shared_shape(values) * (ustar / KAPPA)
        speed = self.formula(values, ustar)
        defined = np.isfinite(speed)
        defined &= speed > 0
        for within in (self.holds_at(values), self.below_top(ustar)):
            if not within.all():
                defined &= within
        return np.where(defined, speed, np.nan)

    def matched(self, heights: Mask) -> Mask:
        """The points from which a record's u∗ is derived, of those at `heights`."""
        present = heights & np.isfinite(self.records.speed)
        if self.candidate.source == "reference":
            return present & (self.z == self.candidate.reference_height)
        # One speed is always matched exactly, which would pass for a perfect model.
        return present & (present.sum(axis=0) >= 2)

    def ustar(
        self, values: Values, heights: Mask | None = None, guess: Array | None = None
    ) -> Array:
        """Each record's u∗: measured, or the one that best matches its speeds.

        `heights` are those to match, by default all at which the model holds. A `guess` close to
        the answer saves work.
        """
        if self.candidate.source == "measured":
            return self.records.ustar
        if self.candidate.source == "layer":
            return self.records.layer_ustar
        matched = self.matched(self.holds_at(values) if heights is None else heights)
        observed = np.where(matched, self.records.speed, 0.0)
        if Shortcut.PROPORTIONAL in self.model.shortcuts:
            return np.maximum(self._scaled_to_match(values, matched, observed), 0.0)
        if guess is None:
            guess = self._scaled_to_match(values, matched, observed)
        return self._refined(values, np.maximum(guess, _LEAST_FIRST_USTAR), matched, observed)

    def _scaled_to_match(self, values: Values, matched: Mask, observed: Array) -> Array:
        """The least-squares u∗ if U is proportional to u∗, and a first guess otherwise."""
        trial = np.full(len(self.records), _TRIAL_USTAR)
        speed = np.where(matched, self.formula(values, trial), 0.0)
        return trial * ratio(record_dot(speed, observed), record_dot(speed, speed))

    def _refined(
        self, values: Values, ustar: Array, matched: Mask, observed: Array, steps_done: int = 0
    ) -> Array:
        """The least-squares u∗ of any model, by Gauss–Newton steps in ln u∗.

        All records step together. Once half of them have arrived, the others go on alone.
        """
        for count in range(steps_done, _MOST_STEPS):
            speed = self.formula(values, ustar)
            faster = self.formula(values, ustar * (1 + _RELATIVE_STEP))
            rise = np.where(matched, faster - speed, 0.0)
            missing = np.where(matched, observed - speed, 0.0)
            step = _RELATIVE_STEP * ratio(record_dot(rise, missing), record_dot(rise, rise))
            limit = _LONGEST_STEP * _SHRINKING ** max(count - _FULL_STEPS, 0)
            ustar = np.maximum(ustar * np.exp(np.clip(step, -limit, limit)), _LEAST_USTAR)
            moving = np.flatnonzero((np.abs(step) > _RELATIVE_STEP) & (ustar > _LEAST_USTAR))
            if not moving.size:
                break
            if moving.size <= len(ustar) // 2:
                ustar[moving] = self.part(moving)._refined(
                    values, ustar[moving], matched[:, moving], observed[:, moving], count + 1
                )
                break
        return np.where(observed.any(axis=0), ustar, np.nan)
