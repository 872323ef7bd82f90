"""The checks on a site, its sensors and its records that can lower the trust in any result.

Each topic has a `doubts.py` for its own result. `findings.py` has the words.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index, evenly_spaced
from ..dataset import Dataset
from ..findings import Changes, Doubt, Severity
from ..physics.directions import Arc, in_any
from ..physics.profile_method import can_estimate
from ..statistics.intervals import FEW_DAYS, FEWEST_DAYS, days_in
from . import findings
from .faults import Fault
from .filters import Filtered
from .inputs.doubts import of_l_without_ustar
from .options import Selection
from .suggestion import exclusion
from .surface import STRONG_WINDS, Surface, mean_shape, windiest
from .suspects import Disturbance, Suspects, touched

_FEW_RECORDS = 30
"""A result from fewer records is fair at best."""
_NOTICEABLE_SHARE = 0.01
"""A fault that touches a smaller share of the records is not held against a result."""
_MOST_RECORDS = 0.5
"""A fault that touches this share or more costs its sensor, and not the records."""
_GRAVE_ERROR = 0.1
"""The trust is poor if a fault changes the sensor's mean by more than this share."""
_NOTICEABLE_WAKE = 0.005
"""A twin's wake that lowers the mean speed by a smaller share is not held against a result."""
_HARM_OF_ANGLE_OR_STABILITY = 0.3
"""A wrong direction in a filter, or a wrong stability, counts as an error of this share."""
_OUTVOTING_HEIGHTS = 6
"""In a result from so many anemometers, one that is faulty makes the trust fair at worst."""
_FALL = 0.03
"""The speed falls with height if it does so by more than this share of the profile's mean."""
_HARSH_FILTERS = 0.5
"""Where the filters keep less than this share of the records, the remedy is to widen one."""
_SAMPLE = 3000


class Used(NamedTuple):
    """What a result rests on."""

    rows: Index
    """The records, by their places in the dataset."""
    heights: Array
    """The anemometers."""
    flux_height: float | None
    """The height of the measured u∗, if it uses one."""


def of_import(dataset: Dataset) -> Iterator[Doubt]:
    for warning in dataset.doubts:
        yield findings.MayBeMisread(warning, level="poor")


def of_surface(filtered: Filtered, used: Used, surface: Surface) -> Iterator[Doubt]:
    """For a result that holds above a canopy only: whether its sensors stand there."""
    clear = surface.clear(filtered.mast.heights)
    clear_heights = tuple(clear.tolist()) if clear.size > 1 else ()
    inside = used.heights[used.heights < surface.clear_from]
    if used.flux_height is not None and used.flux_height in surface.sheltered:
        clear_sonic = None if surface.flux_height in surface.sheltered else surface.flux_height
        yield findings.UstarInsideCanopy(
            used.flux_height, surface.evidence, clear_sonic, clear_heights, level="poor"
        )
    elif inside.size:
        yield findings.WindInsideCanopy(
            tuple(inside.tolist()),
            surface.evidence,
            clear_heights,
            level="fair" if clear.size else "poor",
        )


def of_fluxes(filtered: Filtered) -> Iterator[Doubt]:
    """Whether u∗ and the stability are measured."""
    mast = filtered.mast
    with_measured_l = of_l_without_ustar(mast)
    if with_measured_l:
        yield with_measured_l
    elif mast.estimated:
        yield findings.FluxesEstimated(bool(mast.dataset["ustar"]), level="fair")
    elif not mast.has_ustar:
        yield findings.NoFluxes(can_estimate(mast.dataset), level="fair")
    elif mast.stability is None:
        yield findings.NoHeatFlux(level="fair")


def _harshest_filter(filtered: Filtered) -> tuple[str, tuple[str, ...]]:
    """The label and keys of the user's filter that keeps fewest, if the filters are harsh."""
    own = [one for one in filtered.filters if one.keys]
    if not own or filtered.passing().mean() >= _HARSH_FILTERS:
        return "", ()
    harshest = min(own, key=lambda one: one.passes.sum())
    return harshest.label, harshest.keys


def of_records(filtered: Filtered, used: Used) -> Iterator[Doubt]:
    """Whether there are enough days and records."""
    time = filtered.mast.dataset.starts
    if time is None:
        yield findings.NoTimes(level="fair")
        return
    days = days_in(time[used.rows])
    all_days = days_in(time)
    has_unused_days = all_days >= 2 * FEW_DAYS
    # Dropping a filter brings no days that the dataset lacks.
    to_drop = _harshest_filter(filtered) if all_days > days else ("", ())
    if days < FEWEST_DAYS:
        yield findings.TooFewDays(days, *to_drop, has_unused_days, level="poor")
    elif days < FEW_DAYS:
        yield findings.FewDays(days, *to_drop, has_unused_days, level="fair")
    elif used.rows.size < _FEW_RECORDS:
        yield findings.FewRecords(
            used.rows.size, *_harshest_filter(filtered), has_unused_days, level="fair"
        )


def of_sensors(filtered: Filtered, used: Used, suspects: Suspects) -> Iterator[Doubt]:
    """Whether the instrument checks hold anything against the sensors that are used."""
    for sensor, minutes in suspects.lags.items():
        in_use = used.heights.tolist() if sensor.quantity == "ws" else [used.flux_height]
        if sensor.height in in_use and str(sensor) not in filtered.selection.shift:
            yield findings.ClockOff(sensor, minutes, level="fair")
    failed = list(_of_failures(filtered, used, suspects))
    yield from failed
    yield from _of_twin_wakes(filtered, used, suspects)
    shares = _shares_touched(filtered, used, suspects)
    if shares:
        yield _worst_fault(filtered, used, shares)
    elif not failed:
        yield from _falling(filtered, used)


def _harm(fault: Fault, filtered: Filtered, used: Used) -> float:
    """Roughly the share by which a fault spoils a result, if it touches all of its records."""
    mast = filtered.mast
    if fault.concerns(used.heights, used.flux_height):
        is_outvoted = used.heights.size >= _OUTVOTING_HEIGHTS * len(fault.heights_of("ws")) > 0
        return min(abs(fault.excess or 1.0), _GRAVE_ERROR if is_outvoted else 1.0)
    if fault.heights_of("ustar", "wt") & {mast.flux_height} and mast.stability:
        return _GRAVE_ERROR
    if (
        fault.heights_of("T")
        and mast.stability
        and (mast.estimated or mast.stability.from_richardson)
    ):
        return _HARM_OF_ANGLE_OR_STABILITY
    vanes = fault.heights_of("wd")
    if mast.vane_height in vanes and filtered.selection.filters_direction:
        return _HARM_OF_ANGLE_OR_STABILITY
    cups = mast.dataset["ws"]
    if mast.vane_height in vanes or any(cups.nearest(z) in used.heights for z in vanes):
        return _GRAVE_ERROR
    return 0.0


def _of_failures(filtered: Filtered, used: Used, suspects: Suspects) -> Iterator[Doubt]:
    """Whether the records used hold values of a sensor that is dead, stuck, iced or dragging."""
    if not suspects.faults or not used.rows.size:
        return
    harm = np.zeros(used.rows.size)
    weights = {}
    for fault, records in suspects.faults.items():
        own = _harm(fault, filtered, used) * records[used.rows].astype(float)
        if own.any():
            harm = np.maximum(harm, own)
            weights[fault] = own.sum()
    share = float(np.mean(harm > 0))
    if share >= _NOTICEABLE_SHARE:
        worst = max(weights, key=weights.__getitem__)
        # Cleaning would not help if the user keeps these values, or if no other is left.
        can_clean = not filtered.selection.keeps(worst) and not suspects.faults[worst].all()
        level: Severity = "poor" if harm.mean().round(9) > _GRAVE_ERROR else "fair"
        yield findings.FailedSensor(worst, share, len(weights) - 1, can_clean, level=level)


def _of_twin_wakes(filtered: Filtered, used: Used, suspects: Suspects) -> Iterator[Doubt]:
    wakes = [wake for wake in suspects.twin_wakes if wake.channel.height in used.heights]
    direction = filtered.mast.direction[used.rows]
    if wakes and direction.size:
        # Half of the deficit goes into the mean of the two.
        losses = {wake: -wake.excess / 2 * wake.sector.holds(direction).mean() for wake in wakes}
        worst = max(losses, key=losses.__getitem__)
        if losses[worst] >= _NOTICEABLE_WAKE:
            yield findings.TwinInWake(worst, level="fair")


def _is_excluded(sector: Arc | None, excluded: tuple[Arc, ...]) -> bool:
    if sector is None or not excluded:
        return False
    degrees = np.arange(360.0)
    return bool(in_any(excluded, degrees[sector.holds(degrees)]).all())


def _shares_touched(filtered: Filtered, used: Used, suspects: Suspects) -> dict[Disturbance, float]:
    """The share of the used records that each noticeable fault touches, the gravest first."""
    shares = {}
    for fault in suspects.at(used.heights):
        # Another vane may put a few records of an excluded sector inside it after all.
        if used.rows.size and not _is_excluded(fault.sector, filtered.selection.exclude_sector):
            share = float(touched(filtered.mast.dataset, fault)[used.rows].mean())
            if share >= _NOTICEABLE_SHARE:
                shares[fault] = share
    in_order = sorted(shares, key=lambda fault: -shares[fault] * abs(fault.excess))
    return {fault: shares[fault] for fault in in_order}


def _further_exclusions(selection: Selection, faults: list[Disturbance]) -> Changes:
    """The filters that leave out these faults as well as what is left out already."""
    choice = exclusion(faults)
    if choice is None:
        return {}
    present = selection.to_query().get(choice.key)
    return {choice.key: ",".join(filter(None, [present, choice.value]))}


def _worst_fault(filtered: Filtered, used: Used, shares: dict[Disturbance, float]) -> Doubt:
    worst, share = next(iter(shares.items()))
    passing = [fault for fault in shares if shares[fault] < _MOST_RECORDS]
    others = filtered.mast.heights[filtered.mast.heights != worst.height]
    is_outvoted = used.heights.size >= _OUTVOTING_HEIGHTS
    spoils_result = share * abs(worst.excess) > _GRAVE_ERROR and not is_outvoted
    return findings.FaultySensor(
        fault=worst,
        share=share,
        exclusions=_further_exclusions(filtered.selection, passing) if worst in passing else {},
        other_heights=() if others.size < 2 else tuple(others.tolist()),
        level="poor" if spoils_result else "fair",
    )


def _falling(filtered: Filtered, used: Used) -> Iterator[Doubt]:
    """A sign of a fault that the checks cannot place, as on a mast of few heights."""
    rows = used.rows[evenly_spaced(used.rows.size, _SAMPLE)]
    if used.heights.size < 2 or rows.size < _FEW_RECORDS:
        return
    speeds = filtered.mast.dataset["ws"]
    speed = speeds.values[np.ix_(speeds.rows(used.heights), rows)]
    rises = np.nan_to_num(np.diff(mean_shape(speed[:, windiest(speed, STRONG_WINDS)])))
    layer = rises.argmin()
    if rises[layer] < -_FALL:
        lower, upper = float(used.heights[layer]), float(used.heights[layer + 1])
        yield findings.SpeedFallsWithHeight(lower, upper, level="fair")
