"""Footprints and surface models: files in, and a grid of heights around a site out."""

from .model import BuildingData, load_buildings
from .placing import Placed, covers, far_from, overview_map, place, position
from .reading import looks_like_buildings, read_buildings

__all__ = [
    "BuildingData",
    "Placed",
    "covers",
    "far_from",
    "load_buildings",
    "looks_like_buildings",
    "overview_map",
    "place",
    "position",
    "read_buildings",
]
