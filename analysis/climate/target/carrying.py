"""Each record's measured speed, carried to another height along a fitted model's shape."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...arrays import Array, Index, ratio
from ...comparison.curves import Fitted, fitted_models
from ...comparison.models import MODELS
from ...comparison.prediction import Evaluator
from ...comparison.result import Comparison
from ...errors import EmptySelectionError
from ...selection.records import Records

USUAL_MODELS: tuple[str, ...] = ("power-law", "log", "log-displaced", "nm")
"""The models that compete to carry the speed, unless the user names others.

The power law, which wind engineers expect, is first and so wins where the scores are equal, as they
are with two heights. Gryning's profile must be asked for: it ends below many a hub at night, and
takes a hundred times as long to fit.
"""
ENOUGH_COVERAGE = 0.98
"""A model must give a speed in this share of the records, or its mean is that of other weather."""

Carry = Callable[[Array], Array]
"""From heights in m, the selected records' speeds there in m/s (height × record)."""


def usual_models(*, over_sea: bool) -> tuple[str, ...]:
    """USUAL_MODELS, and over the sea Charnock's too."""
    return (*USUAL_MODELS, "charnock") if over_sea else USUAL_MODELS


def nearest_in_log(heights: Array, z: float) -> float:
    """The one of `heights` that is nearest to z in ln z."""
    return float(heights[np.abs(np.log(heights / z)).argmin()])


def neighbouring_rows(heights: Array, z: Array) -> tuple[Index, Index]:
    """The rows of the heights next below and next above each z.

    The two are the same at a measured height, and beyond the ends of the mast.
    """
    below = np.searchsorted(heights, z, "right") - 1
    above = np.searchsorted(heights, z, "left")
    return below.clip(min=0), above.clip(max=heights.size - 1)


def carried(model: Fitted, records: Records, z: Array) -> Array:
    """Speeds in m/s at the heights `z` (height × record).

    Each is a measured speed times the model's ratio between the two heights. Between two
    anemometers both count, by their nearness in ln z. A calm stays a calm. Where an anemometer's
    value was set aside, the nearest sound one stands in.
    """
    speed = _from_neighbours(model, records, z)
    if records.set_aside is None:
        return speed
    below, above = neighbouring_rows(records.heights, z)
    lacking = np.isnan(speed) & (records.set_aside[below] | records.set_aside[above])
    lacking |= np.isnan(speed) & records.set_aside[_reference_row(model, records)]
    rows = np.flatnonzero(lacking.any(axis=0))
    if rows.size:
        stand_ins = _from_nearest_sound(model, records.take(rows), z)
        speed[:, rows] = np.where(lacking[:, rows], stand_ins, speed[:, rows])
    return speed


def _reference_row(model: Fitted, records: Records) -> int:
    return records.heights.tolist().index(model.candidate.reference_height)


def _from_nearest_sound(model: Fitted, records: Records, z: Array) -> Array:
    """The speeds at z, each from the record's nearest anemometer that has a value."""
    speed = np.full((z.size, len(records)), np.nan)
    distance = np.full(speed.shape, np.inf)
    for height, measured in zip(records.heights.tolist(), records.speed, strict=True):
        anchored = replace(model.candidate, reference_height=height)
        ustar = Evaluator(anchored, records).ustar(model.values)
        modelled = Evaluator(anchored, records, z).speed(model.values, ustar)
        from_here = np.where(measured == 0, 0.0, modelled)
        step = np.abs(np.log(z / height))[:, None]
        is_nearer = np.isfinite(from_here) & (step < distance)
        speed = np.where(is_nearer, from_here, speed)
        distance = np.where(is_nearer, step, distance)
    return speed


def _from_neighbours(model: Fitted, records: Records, z: Array) -> Array:
    """The speeds at z, from the anemometers next below and next above."""
    heights = records.heights
    below, above = neighbouring_rows(heights, z)
    ustar = Evaluator(model.candidate, records).ustar(model.values)
    evaluator = Evaluator(
        model.candidate, records, np.concatenate([z, heights[below], heights[above]])
    )
    model_at_z, model_below, model_above = np.split(evaluator.speed(model.values, ustar), 3)

    def carried_from(rows: Index, model_there: Array) -> tuple[Array, Array]:
        """The speeds at z from the anemometers in `rows`, and how far those are in ln z."""
        measured = records.speed[rows]
        distance = np.abs(np.log(z / heights[rows]))[:, None]
        needs_no_model = (measured == 0) | (distance == 0)
        speed = np.where(needs_no_model, measured, measured * ratio(model_at_z, model_there))
        return speed, distance

    from_below, distance_below = carried_from(below, model_below)
    from_above, distance_above = carried_from(above, model_above)
    weight_above = np.nan_to_num(ratio(distance_below, distance_below + distance_above))
    blend = from_below + weight_above * (from_above - from_below)
    # Where one of the two is missing, the other serves alone.
    return np.where(np.isnan(blend), np.fmax(from_below, from_above), blend)


def coverage(speed: Array, records: Records, z: float) -> float:
    """The share with a `speed` at z, of the records with a wind at the nearest anemometer."""
    nearest = np.abs(np.log(records.heights / z)).argmin()
    windy = records.speed[nearest] > 0
    return float(np.isfinite(speed[windy]).mean()) if windy.any() else 0.0


def speeds_by_model(
    comparison: Comparison, records: Records, z: float, chosen: str
) -> dict[str, Array]:
    """Each usable model's speeds at z by its id: the `chosen` one first, and then in rank order.

    `chosen` is a model's id, or "best". Two kinds of model are not usable unless chosen. One with
    as many parameters as heights could bend anywhere beyond them. One that fails in some records,
    as Gryning's does above a shallow boundary layer, would give a mean of the rest.
    """
    models = fitted_models(comparison)
    order = [*comparison.ranking.standings, *models]
    if chosen != "best":
        if chosen not in models:
            raise EmptySelectionError(
                f"{MODELS[chosen].name} cannot run. {comparison.models[chosen].needs}",
                ("target-model",),
            )
        order.insert(0, chosen)
    speeds = {key: carried(models[key], records, np.array([z]))[0] for key in dict.fromkeys(order)}
    covered = {key: coverage(speed, records, z) for key, speed in speeds.items()}

    def is_sound(key: str) -> bool:
        fitted = [one for one in comparison.models[key].estimates if one.origin == "fitted"]
        return len(fitted) < records.heights.size and covered[key] >= ENOUGH_COVERAGE

    usable = [key for key in speeds if key == chosen or is_sound(key)]
    if speeds and not usable:
        usable = [max(speeds, key=lambda key: covered[key])]
    if not usable or covered[usable[0]] == 0:
        raise _no_speed(chosen, z, comparison.selection.canopy_height)
    return {key: speeds[key] for key in usable}


def _no_speed(chosen: str, z: float, canopy_height: float | None) -> EmptySelectionError:
    if chosen in MODELS and "canopy_height" in MODELS[chosen].inputs and z < (canopy_height or 0):
        why = "inside the canopy it needs an anemometer there, or the frontal density λf"
    else:
        why = (
            "a model holds only above d + z₀ and up to a top of its own, such as the boundary "
            "layer’s, and needs a wind to carry there"
        )
    if chosen == "best":
        return EmptySelectionError(f"No model gives a speed at {z:g} m: {why}.", ("target-height",))
    message = f"{MODELS[chosen].name} gives no speed at {z:g} m: {why}."
    return EmptySelectionError(message, ("target-model",))
