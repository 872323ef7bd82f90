"""The groups of a view, and their differences."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import plain
from ..findings import Changes, Finding
from ..statistics.bins import Bins
from ..trust import Trust
from .differences import Difference
from .measures import Compared, GroupProfile, Reading
from .mixes import LikeWithLike
from .options import SPLITS


@dataclass(frozen=True, eq=False)
class GroupResult:
    """What one group's analysis gave. If it gave nothing, `problem` says why."""

    label: str
    alone: Changes
    """The change of the link that shows this group by itself."""
    is_other_dataset: bool = False
    name: str = ""
    """What JSON calls it, where the label is a short form of a dataset's name."""
    records: int = 0
    problem: str = ""
    readings: tuple[Reading, ...] = ()
    answers: tuple[str, ...] = ()
    drawn: GroupProfile | Bins | None = None
    trust: Trust = field(default_factory=Trust)
    described: str = ""
    """Its data and its selection, as a caption states them."""
    report: dict[str, Any] | None = None
    """All of its numbers as JSON has them, if they were asked for."""

    def reading(self, quantity: Compared) -> Reading | None:
        return next((one for one in self.readings if one.quantity == quantity), None)

    @property
    def has_interval(self) -> bool:
        return any(one.interval for one in self.readings)


def _clearness(difference: Difference) -> float:
    """The least size that its interval allows a difference that is found; else its own size."""
    if difference.finding == "differ" and difference.interval:
        return min(map(abs, difference.interval))
    return abs(difference.value)


@dataclass(frozen=True, eq=False)
class SideBySide:
    """Small whatever the number of records. `by` is the split, and empty for datasets and pins."""

    by: str
    groups: tuple[GroupResult, ...]
    differences: tuple[Difference, ...]
    answer_title: str = ""
    """What the groups' `answers` are, such as “Best model”."""
    mixes: tuple[LikeWithLike, ...] = ()
    """For the `leading` difference, if that is found."""
    remarks: tuple[Finding, ...] = ()

    @property
    def quantities(self) -> list[Compared]:
        """The most important comes first."""
        fullest = sorted(self.groups, key=lambda group: -len(group.readings))
        readings = [one for group in fullest for one in group.readings]
        return list(dict.fromkeys(one.quantity for one in readings if one.is_notable))

    def kinds_of(self, quantity: Compared) -> tuple[str, ...]:
        """What the groups' readings of a quantity are of, such as their heights."""
        readings = filter(None, (group.reading(quantity) for group in self.groups))
        return tuple(dict.fromkeys(one.of for one in readings))

    @property
    def has_several_datasets(self) -> bool:
        return any(group.is_other_dataset for group in self.groups)

    @property
    def shows_ranges(self) -> bool:
        """On one mast the sensors' bias cancels, so only several datasets need the whole ranges."""
        has_ranges = any(one.range for group in self.groups for one in group.readings)
        return has_ranges and self.has_several_datasets

    def group(self, label: str) -> GroupResult:
        return next(group for group in self.groups if group.label == label)

    def place(self, label: str) -> str:
        """A group's label as it reads after “in”."""
        if self.by == "day-night":
            return f"the {label}"
        return f"the records {label}" if self.by and self.by not in SPLITS else label

    @property
    def with_a_result(self) -> int:
        return sum(not group.problem for group in self.groups)

    def poor_among(self, difference: Difference) -> list[str]:
        """The labels of those of its two groups whose own trust is poor."""
        return [one for one in difference.between if self.group(one).trust.level == "poor"]

    @cached_property
    def judged(self) -> list[Difference]:
        """Those that the verdict rests on: the tested ones, between sound groups if any are."""
        tested = [one for one in self.differences if one.interval]
        return [one for one in tested if not self.poor_among(one)] or tested

    def judged_in(self, quantity: Compared) -> list[Difference]:
        return [one for one in self.judged if one.quantity == quantity]

    def judged_labels(self, quantity: Compared) -> set[str]:
        return {label for one in self.judged_in(quantity) for label in one.between}

    def clearest_in(self, quantity: Compared) -> Difference | None:
        """The pair that differs most clearly. If none does, the one that is farthest apart."""
        own = self.judged_in(quantity)
        differing = [one for one in own if one.finding == "differ"]
        return max(differing or own, key=_clearness, default=None)

    @cached_property
    def leading(self) -> Difference | None:
        """The one that the verdict names: of the first quantity that differs, or else the first."""
        clearest = list(filter(None, map(self.clearest_in, self.quantities)))
        differing = [one for one in clearest if one.finding == "differ"]
        return next(iter(differing or clearest), None)

    def to_dict(self) -> dict[str, Any]:
        groups = [_group_dict(group) for group in self.groups]
        differences = [self._difference_dict(one) for one in self.differences]
        return {"groups": groups, "differences": plain(differences)}

    def _difference_dict(self, difference: Difference) -> dict[str, Any]:
        quantity, interval = difference.quantity, difference.interval
        found = {
            "between": [self.group(label).name or label for label in difference.between],
            "quantity": quantity.key,
            "values": [reading.value for reading in difference.readings],
            "scale": "log" if quantity.is_positive else "linear",
            "value": difference.value,
            "interval": interval,
            "finding": difference.finding,
            "p_value": difference.p_value,
            "margin": difference.margin,
            "paired": difference.contrast.is_paired,
            "flags": [f"The trust in {one} is poor." for one in self.poor_among(difference)],
        }
        if interval is None:
            found["flags"] = ["Not tested: a group has no interval."]
        if quantity.is_positive:
            with np.errstate(over="ignore"):
                found["ratio"] = np.exp(difference.value)
                found["ratio_interval"] = np.exp(interval) if interval else None
        return found


def _group_dict(group: GroupResult) -> dict[str, Any]:
    found = {"label": group.name or group.label, "records": group.records, **(group.report or {})}
    if group.report is None:
        found["trust"] = {"level": "poor", "reasons": [group.problem]}
    return found | {"problem": group.problem or None}
