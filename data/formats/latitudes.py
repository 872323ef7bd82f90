"""Latitudes, as headers write them."""

import re

_LATITUDE = re.compile(
    r"([NS]?)\s*([-+−]?)(\d{1,2}(?:[.,]\d*)?)(?!\d)\s*(?:[^\w\s'.,]|deg\w*)?"
    r"(?:\s*(\d\d?(?:\.\d+)?)['′](?:\s*(\d\d?(?:\.\d+)?)(?:\"+|″|''))?)?\s*([NS]?)",
    re.I,
)


def latitude_in(text: str, whole: bool = False) -> float | None:
    """The latitude that the text starts with, or that is the `whole` of it; else None."""
    match = (_LATITUDE.fullmatch if whole else _LATITUDE.match)(text.strip())
    if not match:
        return None
    parts = [float((part or "0").replace(",", ".")) for part in match.group(3, 4, 5)]
    degrees = parts[0] + parts[1] / 60 + parts[2] / 3600
    south = match[2] in ("-", "−") or "S" in (match[1] + match[6]).upper()
    return None if degrees > 90 else -degrees if south else degrees


def logged_latitude(text: str) -> float | None:
    """An instrument writes 0 when it has not been told."""
    return latitude_in(text) or None
