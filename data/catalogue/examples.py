"""The datasets that are built in, and need no network."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from ...analysis.dataset import Dataset, Levels
from ...analysis.errors import InputError
from ...analysis.text import listed, quoted
from . import simulated, simulated_pair

_ROME = "Rome, Villa Pamphili: mean profile"


def _rome() -> Dataset:
    heights = np.array([10.0, *range(40, 201, 20)])
    speeds = np.array([1.44, 3.15, 4.35, 5.08, 5.58, 6.07, 6.41, 6.85, 7.10, 7.23])
    return Dataset(
        None,
        {
            "ws": Levels(heights, speeds[:, None]),
            "ustar": Levels(np.array([10.0]), np.array([[0.443]])),
        },
        name=_ROME,
        latitude=41.883,
        credit="Sodar and sonic measurements at Villa Pamphili, Rome, 2005–2006.",
        description="The published mean of 336 neutral profiles. Its u∗ of 0.443 m/s is inferred, "
        "not measured: the paper calls its table dimensionless, but the table’s model rows are "
        "1.108 times their equations, which is m/s at that u∗.",
        format="published",
    )


class Example(NamedTuple):
    name: str
    build: Callable[[], Dataset]


EXAMPLES = {
    "city": Example(simulated.CITY, simulated.city),
    "polar": Example(simulated.POLAR, simulated.polar_tower),
    "field": Example(simulated_pair.FIELD, simulated_pair.field_mast),
    "field-model": Example(simulated_pair.MODEL, simulated_pair.model_column),
    "rome": Example(_ROME, _rome),
}


@cache
def example(key: str) -> Dataset:
    """A built-in dataset."""
    if key not in EXAMPLES:
        raise InputError(f"There is no example {quoted(key)}: choose {listed(EXAMPLES, 'or')}.")
    return EXAMPLES[key].build()
