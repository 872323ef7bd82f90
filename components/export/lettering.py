"""Text for Matplotlib: symbols set as in print, and everything else as plain text."""

import re
from collections.abc import Callable

from ..symbols import runs

_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "−0123456789")
_POWER = re.compile("([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
# Lone letters that are variables in this field. Units and the article are not among them.
_VARIABLE = re.compile(r"(?<![^\W\d])(?<!’)(Ri|[zuUdbrpLHRSXαβγζλσφψκχ])(?![^\W\d])")


def _plain(text: str) -> str:
    # A backslash at the end would escape the dollar that follows.
    return text.replace("\\", "∖").replace("$", r"\$")


def lettered(text: str, *, italic: bool = True) -> str:
    """The text in Matplotlib's mathtext. Only this function's own dollars open a formula."""
    parts = []
    for piece, level in runs(text):
        if level:
            inner = r"\ast" if piece == "∗" else rf"\mathrm{{{piece}}}"
            parts.append(f"${'_' if level == 'sub' else '^'}{{{inner}}}$")
            continue
        for i, run in enumerate(_POWER.split(piece)):
            if i % 2:
                parts.append(f"$^{{{run.translate(_RAISED)}}}$")
            else:
                parts.append(_VARIABLE.sub(r"$\1$", _plain(run)) if italic else _plain(run))
    return re.sub(r"(?<!\\)\$\$", "", "".join(parts)).replace("}^", "}{}^").replace("}_", "}{}_")


def wrapped(text: str, fits: Callable[[str], bool]) -> str:
    """Lettered, in as many lines as it needs."""
    lines: list[str] = []
    # A number stays with the symbol before it.
    for word in re.split(r"(?<=[,;:]) | (?![−\d])", text):
        if lines and fits(lettered(f"{lines[-1]} {word}")):
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return "\n".join(map(lettered, lines))
