"""Single records in which a cup reads nearly nothing in a wind, as through a loose contact."""

import numpy as np

from ...arrays import Array, Mask
from ...selection.faults import Channel
from .calms import MIXES_DOWN
from .channels import Workbench
from .spells import runs_of

_OF_TWIN = 0.3
"""No wake brings a cup down to this share of its twin."""
_TWIN_SPEED = 3.0
"""In m/s. In weaker winds one twin may start turning before the other."""
_NOTHING = 0.25
"""In m/s: a cup's offset at most."""
_LONGEST = 3
"""In records. A longer gap in the wind may be a calm."""


def _below_twin(bench: Workbench, cup: Channel) -> Mask:
    twins = [bench.values[one] for one in bench.of("ws", cup.height)]
    fastest = np.fmax.reduce(twins)
    return (fastest > _TWIN_SPEED) & (bench.values[cup] < _OF_TWIN * fastest)


def _between_winds(values: Array) -> Mask:
    """The few records of no speed that have a fresh wind both before and after them."""
    starts, stops = runs_of(values <= _NOTHING)
    padded = np.pad(values, 1)
    is_dropout = (np.minimum(padded[starts], padded[stops + 1]) > MIXES_DOWN) & (
        stops - starts <= _LONGEST
    )
    steps = np.zeros(values.size + 1, np.int8)
    steps[starts[is_dropout]] = 1
    steps[stops[is_dropout]] = -1
    return steps[:-1].cumsum() > 0


def find_dropouts(bench: Workbench) -> None:
    """Sets aside each cup's dropouts, as one fault of scattered records."""
    for cup in bench.of("ws"):
        rows = np.flatnonzero(_below_twin(bench, cup) | _between_winds(bench.values[cup]))
        if rows.size:
            span = slice(int(rows[0]), int(rows[-1]) + 1)
            bench.set_aside([bench.fault([cup], "dropouts", span, scattered=rows)])
