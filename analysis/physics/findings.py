"""What the physics notices about a dataset, in words."""

from dataclasses import dataclass

from ..findings import Finding


@dataclass(frozen=True)
class UnevenFilling(Finding):
    """Directions are logged in steps of `step` degrees, which the sectors do not share evenly.

    `even_sectors` is the nearest number of equal sectors that would.
    """

    step: float
    even_sectors: int

    def __str__(self) -> str:
        return (
            f"Directions are logged in steps of {self.step:g}°, so some of these sectors catch "
            "more records than others in the same wind. "
            f"{self.even_sectors} equal sectors would be filled evenly."
        )
