"""What became of each faulty sensor's values under a view's options, in numbers and in words."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import numpy as np

from ...dataset import Dataset
from ...selection.faults import Fault
from ...selection.options import Cleaning
from ...text import counted, listed, percent, sentence, stamp
from .channels import channels_of
from .examination import examination
from .screening import sifted, still_in_use

_MOST_TOLD = 6
"""So many faults have a sentence of their own. The rest are counted."""

Fate = Literal[
    "twin",  # Set aside, and a twin stands in.
    "set-aside",  # Set aside, and the height has no value then.
    "kept",  # In use, as the user has asked.
    "in-use",  # In use, since the user has not asked for cleaning.
]


class FaultFate(NamedTuple):
    fault: Fault
    fate: Fate


def fates(dataset: Dataset, wanted: Cleaning) -> list[FaultFate]:
    """Each fault, the longest first, and what has become of most of its values."""
    result = sifted(dataset, wanted)
    if result is None:
        return []
    found = []
    for fault in examination(dataset).faults:
        first = fault.channels[0]
        had_value = np.isfinite(result.raw[first][fault.rows])
        left = result.dataset[first.quantity].at(first.height)[fault.rows]
        fate: Fate
        if still_in_use(dataset, fault, result).sum() > had_value.sum() / 2:
            fate = "kept" if wanted.keeps(fault) else "in-use"
        elif np.isfinite(left[had_value]).sum() > had_value.sum() / 2:
            fate = "twin"
        else:
            fate = "set-aside"
        found.append(FaultFate(fault, fate))
    return found


_FATES: dict[Fate, str] = {
    "twin": "its twin is used instead",
    "set-aside": "those values are set aside",
    "kept": "those values are kept",
    "in-use": "those values are still in the data",
}


def _told(found: list[FaultFate]) -> Iterator[str]:
    for fault, fate in found[:_MOST_TOLD]:
        yield sentence(f"{fault}; {_FATES[fate]}")
    rest = found[_MOST_TOLD:]
    if rest:
        records = counted(sum(fault.records for fault, _ in rest), "record")
        left = sum(fate in ("kept", "in-use") for _, fate in rest)
        fate_of_rest = f"{left} of them still in the data" if left else "all set aside"
        faults = counted(len(rest), "shorter fault")
        yield f"The checks also find {faults} in {records}, {fate_of_rest}."


def warnings(dataset: Dataset) -> list[str]:
    """The faults of a dataset as it was read, and the deepest of its twins' wakes."""
    said = list(_told(fates(dataset, Cleaning())))
    wakes = examination(dataset).wakes
    if wakes:
        deepest = min(wakes, key=lambda wake: wake.excess)
        said.append(sentence(f"{deepest}; both are still in their mean"))
    return said


def methods_sentences(dataset: Dataset, wanted: Cleaning) -> Iterator[str]:
    """What was set aside, and why. Faults that are still in the data are the trust's to tell."""
    out = [one for one in fates(dataset, wanted) if one.fate in ("twin", "set-aside")]
    if wanted.clean or out:
        yield (
            "Each sensor was checked for dead, stuck, iced and dragging spells, by its own series "
            "and against the others."
        )
    yield from _told(out)
    wakes = examination(dataset).wakes
    if wanted.avoid_wake and wakes:
        sectors = listed(f"{wake.sector.label}° at {wake.channel.height:g} m" for wake in wakes)
        yield f"Of two cups, the one out of the mast’s wake was used in winds from {sectors}."
    elif wanted.avoid_wake:
        yield "No cup was found to be in the mast’s wake against a twin."


def headline_clause(dataset: Dataset) -> str:
    """How much the checks find, as in “3 faults in 5 % of the values”."""
    count = len(examination(dataset).faults)
    return (
        f"{counted(count, 'fault')} in {percent(report(dataset)['share'])} of the sensors’ values"
    )


def report(dataset: Dataset) -> dict[str, Any]:
    """What the checks would set aside, as JSON holds it."""
    found = examination(dataset)
    present = sum(int(np.isfinite(values).sum()) for values in channels_of(dataset).values())
    faulty = sum(int(mask.sum()) for mask in found.clean.faulty.values()) if found.clean else 0
    faults = [
        {
            "columns": [one.name for one in fault.channels],
            "kind": fault.kind,
            "start": stamp(fault.start),
            "end": stamp(fault.end),
            "records": fault.records,
            "finding": sentence(str(fault)),
        }
        for fault in found.faults
    ]
    wakes = [
        {"column": wake.channel.name, "sector": str(wake.sector), "excess": wake.excess}
        for wake in found.wakes
    ]
    share = faulty / present if present else 0.0
    return {"values": faulty, "share": share, "faults": faults, "twin_wakes": wakes}
