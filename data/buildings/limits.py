"""How much is read, beyond the limit on any file’s bytes. docs/buildings.md states each."""

from ...analysis.errors import InputError

GEOJSON_BYTES = 100_000_000
ZIP_MEMBERS = 1000
FEATURES = 500_000
ATTRIBUTE_VALUES = 20_000_000
RASTER_CELLS = 25_000_000
GRID_CELLS = 17_000_000


def check_size(size: int, most: int) -> None:
    if size > most:
        raise InputError(
            f"it takes {size / 1e6:,.1f} MB unpacked, and the limit is {most / 1e6:,.0f} MB. "
            "Cut it down to the area around the site."
        )


def check_count(count: int, most: int, things: str) -> None:
    if count > most:
        raise InputError(
            f"it has {count:,} {things}, and the limit is {most:,}. "
            "Cut it down to what the site needs."
        )


def check_table(features: int, fields: int) -> None:
    check_count(features, FEATURES, "features")
    check_count(features * fields, ATTRIBUTE_VALUES, "attribute values")
