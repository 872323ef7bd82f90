"""A model's speeds for given parameters: where its u∗ comes from, and where it is defined."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, Index, Mask, ratio, record_dot
from ..buildings.morphometry import Roughness
from ..physics.constants import KAPPA
from ..physics.directions import Compass
from ..selection.records import Records
from .corrections import Correction
from .models import MODELS, Model, ModelSettings, Values
from .options import MEASURED, Source


@dataclass(frozen=True)
class Candidate:
    """A model, with all that it needs but its parameters."""

    id: str
    source: Source
    settings: ModelSettings
    reference_height: float
    by_sector: tuple[Roughness, ...] = ()
    """A building method's answer in each sector of `compass`, where a survey gives them."""
    compass: Compass | None = None
    canopy_height: float | None = None

    @property
    def model(self) -> Model:
        return MODELS[self.id]

    def scored(self, heights: Array) -> Mask:
        """Which heights count: all but a reference height, where the model cannot be wrong."""
        return (heights != self.reference_height) | (self.source != "reference")


class Evaluator:
    """One candidate on one set of records. It keeps the work that no parameter changes."""

    def __init__(self, candidate: Candidate, records: Records, z: Array | None = None) -> None:
        self.candidate, self.model, self.records = candidate, candidate.model, records
        self.z = (records.heights if z is None else z)[:, None]

    @property
    def shares_shape(self) -> bool:
        """Whether every record has the same κU/u∗."""
        return not (self.model.correction or self.model.ceiling or self.candidate.by_sector)

    def part(self, which: Index | slice) -> "Evaluator":
        """The same on some of the records."""
        return Evaluator(self.candidate, self.records.take(which), self.z[:, 0])

    @cached_property
    def _correction(self) -> Correction | None:
        prepare = self.model.correction
        return prepare(self.z, self.records, self.candidate.settings) if prepare else None

    @cached_property
    def sector_values(self) -> dict[str, Array]:
        """Each record's z0 and d, if they are its sector's. They stand in for any other values."""
        sectors, compass = self.candidate.by_sector, self.candidate.compass
        if not sectors or compass is None:
            return {}
        # The last column is for the records that have no direction.
        lengths = np.array([*((one.z0, one.d) for one in sectors), (np.nan, np.nan)]).T
        z0, d = lengths[:, compass.index(self.records.direction)]
        return {"z0_m": z0, "d_m": d}

    @np.errstate(all="ignore")
    def formula(self, values: Values, ustar: Array) -> Array:
        """The speeds as the formula gives them, even where the model does not hold."""
        shape = self.model.shape(self.z, self.sector_values or values)
        if self._correction:
            shape = shape + self._correction(values, ustar)
        return shape * (ustar / KAPPA)

    @np.errstate(all="ignore")
    def holds_at(self, values: Values) -> Mask:
        """The heights that are above d + z0: a column, or height × record if those differ."""
        shape = self.model.shape(self.z, self.sector_values or values)
        return np.isfinite(shape) & (shape > 0)

    def below_ceiling(self, ustar: Array) -> Mask:
        if self.model.ceiling is None:
            return np.ones((1, 1), bool)
        return self.z < self.model.ceiling(ustar, self.records, self.candidate.settings)

    @np.errstate(all="ignore")
    def factors(self, values: Values, ustar: Array | None = None) -> tuple[Array, Array]:
        """κU/u∗, a column if all records share it, and u∗/κ. NaN is where there is no speed."""
        ustar = self.ustar(values) if ustar is None else ustar
        shape = self.model.shape(self.z, self.sector_values or values)
        shape = np.where(np.isfinite(shape) & (shape > 0), shape, np.nan)
        if self._correction:
            shape = shape + self._correction(values, ustar)
            np.copyto(shape, np.nan, where=shape <= 0)
        if self.model.ceiling:
            below = self.below_ceiling(ustar)
            shape = shape if self._correction else shape + np.zeros(below.shape)
            np.copyto(shape, np.nan, where=~below)
        return shape, np.where(ustar > 0, ustar / KAPPA, np.nan)

    def speed(self, values: Values, ustar: Array | None = None) -> Array:
        """The modelled speeds, NaN where the model is undefined: never 0 or negative."""
        shape, scale = self.factors(values, ustar)
        return shape * scale

    def ustar(
        self, values: Values, heights: Mask | None = None, guess: Array | None = None
    ) -> Array:
        """Each record's u∗: measured, or the one that best matches its speeds.

        `heights` are those to match, by default all at which the model holds.
        """
        records, source = self.records, self.candidate.source
        if source in MEASURED:
            return records.ustar if source == "measured" else records.layer_ustar
        heights = self.holds_at(values) if heights is None else heights
        if source == "reference":
            heights = heights & (self.z == self.candidate.reference_height)
        matched = heights & np.isfinite(records.speed)
        if source == "fitted":
            # One speed is always matched exactly, which would pass for a perfect model.
            matched &= matched.sum(axis=0) >= 2
        observed = np.where(matched, records.speed, 0.0)
        if guess is None or self.model.ceiling is None:
            trial = np.full(len(records), 0.4)
            unit = np.where(matched, self.formula(values, trial), 0.0)
            guess = trial * ratio(record_dot(unit, observed), record_dot(unit, unit))
        # Only a model with a ceiling has u∗ inside its shape; for the rest the guess is exact.
        if self.model.ceiling is None:
            return np.maximum(guess, 0.0)
        return self._refine(values, np.maximum(guess, 1e-3), matched, observed, 60)

    def _refine(
        self, values: Values, ustar: Array, matched: Mask, observed: Array, steps: int
    ) -> Array:
        """Gauss–Newton in ln u∗ for all records at once, then on the few that are slow."""
        nudge = 1e-6
        for left in reversed(range(steps)):
            speed = self.formula(values, ustar)
            slope = np.where(matched, self.formula(values, ustar * (1 + nudge)) - speed, 0.0)
            step = nudge * ratio(
                record_dot(slope, np.where(matched, observed - speed, 0.0)),
                record_dot(slope, slope),
            )
            # A shrinking limit ends the oscillation of a record far from the model's shape.
            limit = min(0.7, 0.7 * 0.75 ** (50 - left))
            ustar = np.maximum(ustar * np.exp(np.clip(step, -limit, limit)), 1e-6)
            moving = np.flatnonzero((np.abs(step) > 1e-6) & (ustar > 1e-6))
            if moving.size <= len(ustar) // 2:
                if moving.size:
                    ustar[moving] = self.part(moving)._refine(
                        values, ustar[moving], matched[:, moving], observed[:, moving], left
                    )
                break
        return np.where(observed.any(axis=0), ustar, np.nan)
