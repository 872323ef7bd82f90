"""The sentences of the methods paragraph on how groups were made and tested."""

from collections.abc import Iterator

from ..statistics.intervals import ERRORS_LAST_DAYS
from ..text import counted, listed
from .differences import FALSE_ALARMS
from .result import SideBySide
from .verdict import margin

_SPLITS = {
    "month": "by calendar month (UTC)",
    "season": "by season (DJF, MAM, JJA and SON)",
    "year": "by calendar year (UTC)",
    "day-night": "into day and night, by the sun’s elevation",
}


def of_groups(found: SideBySide) -> str:
    """What the groups are. It holds the user's names."""
    if found.by:
        split = _SPLITS.get(found.by, f"at {found.by} 00:00 UTC")
        said = (
            f"The selection was split {split}. Each of the {len(found.groups)} groups was analysed "
            "by itself, with the same heights and settings."
        )
        return " ".join([said, *map(str, found.remarks)])
    return " ".join(one.described for one in found.groups if one.described)


def of_tests(found: SideBySide) -> Iterator[str]:
    """How the differences were tested. Sources are named as `@key`."""
    tested = [one for one in found.differences if one.interval]
    if not tested:
        return
    quantities = list(dict.fromkeys(one.quantity for one in tested))
    symbols = [
        f"{one.symbol} (as a logarithm)" if one.is_positive else one.symbol for one in quantities
    ]
    yield f"Every pair of groups was compared in {listed(symbols)}."
    if not all(one.contrast.is_paired for one in tested):
        yield (
            "For groups apart in time, the variances of their five-block jackknives were joined "
            "by the rule of @welch1947."
        )
        if found.by and len(found.groups) > 2:
            yield "Small variances were first raised towards the groups’ mean, after @smyth2004."
    if any(one.contrast.is_paired for one in tested):
        yield (
            "For groups that share their days, the difference itself was jackknifed, with the "
            "same one of five blocks of time left out of both."
        )
    yield f"The variances allow for errors with an e-folding time of {24 * ERRORS_LAST_DAYS:g} h."
    if any(one.contrast.bias for one in tested):
        yield "Between different sensors or methods, their likely bias widened the intervals."
    if len(tested) > 1:
        yield (
            f"The chance of any false difference among the {counted(len(tested), 'test')} was "
            f"held to {100 * FALSE_ALARMS:g} % [@holm1979], and the intervals and p-values "
            "include this."
        )
    margins = [f"{margin(one)} for {one.symbol}" for one in quantities]
    yield f"Groups were called alike if the interval lay within {listed(margins)}."
