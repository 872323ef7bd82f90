"""The words in a column's name that show it to be of a profiler or a model, and not of a mast."""

OTHER_INSTRUMENTS = (
    *("lidar", "windcube", "zephir", "zx300", "rsd", "sodar", "triton", "radar"),
    *("wrf", "era5", "merra", "model"),
)
"""In a file with no mast, the earliest is the reference. RSD is a remote sensing device."""


def instrument_of(column: str) -> str:
    """The first of OTHER_INSTRUMENTS that a column's name holds; empty for a mast's column."""
    name = column.lower()
    return next((word for word in OTHER_INSTRUMENTS if word in name), "")
