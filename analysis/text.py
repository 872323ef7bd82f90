"""Numbers and lists as they stand in a sentence."""

import math
from collections.abc import Iterable

import numpy as np

MISSING = "–"
_PLAIN_POWERS = range(-4, 6)
"""From 0.0001 to 999,999 a number is written without a power of ten."""
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def significant(value: float, digits: int = 3) -> str:
    """A number to so many significant digits, with a true minus sign."""
    if not math.isfinite(value):
        return MISSING
    if value == 0:
        return "0"
    mantissa, power = f"{value:.{digits - 1}e}".split("e")
    if int(power) in _PLAIN_POWERS:
        written = f"{value:,.{max(digits - 1 - int(power), 0)}f}"
    else:
        written = f"{mantissa}×10{str(int(power)).translate(_SUPERSCRIPT)}"
    return written.replace("-", "−")


def decimals(value: float, places: int) -> str:
    """A number to so many decimal places, with a true minus sign and no negative zero."""
    return f"{value:z,.{places}f}".replace("-", "−") if math.isfinite(value) else MISSING


def percent(share: float) -> str:
    """A share as a whole percentage, which is 0 or 100 only if the share is exactly that."""
    if 0 < share < 0.01:
        return "under 1 %"
    if 0.99 < share < 1:
        return "over 99 %"
    return f"{100 * share:.0f} %"


def exact(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value) + 0.0).removesuffix(".0")


def listed(items: Iterable[str], last: str = "and") -> str:
    """As in “a, b and c”."""
    *first, final = items
    return f"{', '.join(first)} {last} {final}" if first else final


def metres(heights: Iterable[float]) -> str:
    """As in “10, 20 and 40 m”."""
    return f"{listed(f'{height:g}' for height in heights)} m"


def counted(count: int, noun: str) -> str:
    """As in “1 record” and “2,585 records”."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def stamp(time: np.datetime64) -> str:
    """A UTC time in ISO 8601."""
    return f"{np.datetime_as_string(time, unit='s')}Z"


def quoted(text: object, most: int = 40) -> str:
    """A user's text in quotation marks, on one line and cut to a readable length."""
    line = "".join(c if c.isprintable() else " " for c in str(text)[: most + 1])
    return f"“{line[:most]}{'…' if len(line) > most else ''}”"


def says_simulated(text: str) -> bool:
    return "simulat" in text.lower()


def labelled_name(name: str, *, simulated: bool) -> str:
    """A dataset's name. That of simulated data says so."""
    return f"{name} (simulated)" if simulated and not says_simulated(name) else name


def written_offset(minutes: int) -> str:
    """A clock's lead over UTC, as in +01:00."""
    hours, rest = divmod(abs(minutes), 60)
    return f"{'-' if minutes < 0 else '+'}{hours:02}:{rest:02}" if minutes else "UTC"


def closed(text: str) -> str:
    """With a full stop, unless it ends as a sentence does."""
    return text if text.endswith((".", "?", "!")) else f"{text}."


def sentence(clause: str) -> str:
    """With a full stop, and a capital unless it begins with a symbol."""
    opening = clause[:2]
    if opening.isascii() and opening.isalpha():
        clause = clause[0].upper() + clause[1:]
    return closed(clause)
