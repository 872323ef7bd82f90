"""What a roughness length means on the ground: Davenport's classes [@wieringa1992]."""

import math
from typing import NamedTuple


class Terrain(NamedTuple):
    number: int
    name: str
    z0: float
    examples: str

    def __str__(self) -> str:
        return f"{self.name} (Davenport class {self.number})"


DAVENPORT = (
    Terrain(1, "sea", 0.0002, "open water, a flat plain of snow"),
    Terrain(2, "smooth", 0.005, "bare land, a beach, marsh"),
    Terrain(3, "open", 0.03, "grass with few obstacles"),
    Terrain(4, "roughly open", 0.1, "low crops with some hedges"),
    Terrain(5, "rough", 0.25, "high crops, scattered obstacles"),
    Terrain(6, "very rough", 0.5, "orchards, bushes, farmsteads"),
    Terrain(7, "closed", 1.0, "forest, villages, suburbs"),
    Terrain(8, "chaotic", 2.0, "city centres, tall and uneven forest"),
)


def terrain_of(z0: float) -> Terrain:
    """The classes are points, not ranges, so this is the nearest in ln z0."""
    return min(DAVENPORT, key=lambda terrain: abs(math.log(terrain.z0 / z0)))
