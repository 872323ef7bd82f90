"""All the checks for failing sensors, in their order."""

from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np

from ...dataset import Dataset
from ...errors import InputError
from ...keeping import kept_with_dataset
from ...selection.faults import Channel, Fault, TwinWake
from ...selection.options import Cleaning
from ...selection.surface import surface_of
from ...selection.suspects import Suspects
from ..inspection import suspects_of
from . import departures
from .channels import Workbench
from .cleaning import SetAside, set_aside
from .dropouts import find_dropouts
from .new_surface import blame
from .stuck import find_stuck
from .twins import find_dragging_twins

LONGEST_RECORD = np.timedelta64(6, "h")
"""A longer mean hides a fault within it, and is not checked."""
FEWEST_RECORDS = 6
NOT_CHECKED = "The checks of the sensors need six records with times, at most 6 h apart."
_PAUSE = np.timedelta64(3, "h")
"""Faults with no more than this between them, or between their ends, are one event."""


@dataclass(frozen=True, eq=False)
class Examination:
    """What the checks find. It rests on all records, and on no option."""

    faults: tuple[Fault, ...] = ()
    """The longest first."""
    wakes: tuple[TwinWake, ...] = ()
    suspects: Suspects = field(default_factory=Suspects)
    """What remains to be held against the anemometers, once they are cleaned."""
    clean: SetAside | None = None
    """With all faults and wakes set aside; None if there are none."""


def can_be_checked(dataset: Dataset) -> bool:
    if dataset.step is None or len(dataset) < FEWEST_RECORDS:
        return False
    return bool(dataset.step <= LONGEST_RECORD)


def _by_own_evidence(dataset: Dataset) -> tuple[Workbench, list[TwinWake]]:
    """The checks that need no other height: a sensor's own series, and its twin."""
    bench = Workbench(dataset)
    find_stuck(bench)
    wakes = find_dragging_twins(bench)
    find_dropouts(bench)
    departures.find_departing_twins(bench)
    return bench, wakes


def without_failed_twins(dataset: Dataset) -> Dataset:
    """The dataset with each failed sensor left out of its height's mean, where a twin works."""
    if not dataset.twins or not can_be_checked(dataset):
        return dataset
    bench, _ = _by_own_evidence(dataset)
    if not bench.faults:
        return dataset
    return set_aside(dataset, _events(bench.faults), (), Cleaning()).dataset


def _joined_in_time(faults: list[Fault]) -> list[Fault]:
    """One sensor's faults, with those that nearly touch made one. The longest names it."""
    joined: list[Fault] = []
    for fault in sorted(faults, key=lambda fault: fault.first):
        if not joined or fault.start - joined[-1].end > _PAUSE:
            joined.append(fault)
            continue
        earlier = joined.pop()
        longer = max(earlier, fault, key=lambda one: one.records)
        later = max(earlier, fault, key=lambda one: one.stop)
        joined.append(
            replace(
                longer, first=earlier.first, start=earlier.start, stop=later.stop, end=later.end
            )
        )
    return joined


def _events(faults: list[Fault]) -> tuple[Fault, ...]:
    """One fault for each spell, with all the sensors that it strikes. The longest is first."""
    by_sensors: dict[tuple[Channel, ...], list[Fault]] = {}
    for fault in (one for one in faults if one.scattered is None):
        by_sensors.setdefault(fault.channels, []).append(fault)
    spells = [fault for own in by_sensors.values() for fault in _joined_in_time(own)]

    def likeness(fault: Fault) -> tuple[int, int, str, float]:
        return fault.first, fault.stop, fault.kind, fault.excess or 0.0

    events = [fault for fault in faults if fault.scattered is not None]
    for _, group in groupby(sorted(spells, key=likeness), likeness):
        first, *others = group
        channels = [one for fault in (first, *others) for one in fault.channels]
        events.append(replace(first, channels=tuple(dict.fromkeys(channels))))
    return tuple(sorted(events, key=lambda fault: -fault.records))


def sound_part(dataset: Dataset, clean: SetAside | None) -> Dataset:
    """The cleaned dataset; or the dataset itself, if not one of its speeds is left."""
    if clean is None or np.isnan(clean.dataset["ws"].values).all():
        return dataset
    return clean.dataset


def _suspects(dataset: Dataset) -> Suspects:
    try:
        return suspects_of(dataset, surface_of(dataset, None))
    except InputError:
        return Suspects()


@kept_with_dataset
def examination(dataset: Dataset) -> Examination:
    """Each check runs on what those before it have left, so no fault is blamed on a neighbour."""
    if not can_be_checked(dataset):
        return Examination(suspects=_suspects(dataset))
    bench, wakes = _by_own_evidence(dataset)

    def cleaned() -> SetAside | None:
        if not (bench.faults or wakes):
            return None
        return set_aside(
            dataset, _events(bench.faults), wakes, Cleaning(clean=True, avoid_wake=True)
        )

    clean, known = cleaned(), len(bench.faults)
    departures.find_departures(bench, surface_of(sound_part(dataset, clean), None).clear_from)
    if len(bench.faults) > known:
        clean = cleaned()

    suspects = _suspects(sound_part(dataset, clean))
    periods = [one for one in suspects.disturbances if one.start is not None]
    if periods:
        found = [departures.from_neighbours(bench, one, suspects.heights) for one in periods]
        blame(bench, (fault for faults in found for fault in faults))
        clean = cleaned()
    lasting = tuple(one for one in suspects.disturbances if one.start is None)
    return Examination(
        _events(bench.faults), tuple(wakes), replace(suspects, disturbances=lasting), clean
    )
