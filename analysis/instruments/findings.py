"""What the instrument checks notice about a mast as a whole, in words.

What they hold against one sensor is a `Disturbance`, which the selection needs too.
"""

from dataclasses import dataclass

from ..findings import Finding


@dataclass(frozen=True)
class NoInnerAnemometer(Finding):
    """No anemometer has a neighbour both below and above it."""

    def __str__(self) -> str:
        return "An anemometer is checked against two neighbours, so this needs three heights."
