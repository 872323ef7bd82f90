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


VERY_SMOOTH_Z0 = 0.002
"""Below this z0, in metres, the wind cannot tell what the surface is made of."""
VERY_SMOOTH = "water, ice, snow or bare flat ground"


def terrain_in_words(z0: float) -> str:
    """Davenport's class, or what a surface may be that is too smooth for a class to tell."""
    return VERY_SMOOTH if z0 < VERY_SMOOTH_Z0 else str(terrain_of(z0))


def terrain_of(z0: float) -> Terrain:
    """The classes are points, not ranges, so this is the nearest in ln z0."""
    return min(DAVENPORT, key=lambda terrain: abs(math.log(terrain.z0 / z0)))
