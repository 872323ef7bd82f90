"""Text for Matplotlib: symbols set as in print, and everything else as plain text."""

import re
from collections.abc import Callable

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from ..symbols import runs

_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "−0123456789")
_POWER = re.compile("([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
# Lone letters that are variables in this field. Units and the article are not among them.
_VARIABLE = re.compile(r"(?<![^\W\d])(?<!’)(Ri|[zuUdbrpLHRSXαβγζλσφψκχ])(?![^\W\d])")


def _escaped(text: str) -> str:
    # A backslash at the end would escape the dollar that follows.
    return text.replace("\\", "∖").replace("$", r"\$")


def _on_the_line(text: str, *, italic: bool) -> str:
    """Return mathtext for text that has no subscripts, though it may have powers such as ⁻¹."""
    parts = []
    for run in _POWER.split(text):
        if _POWER.fullmatch(run):
            parts.append(f"$^{{{run.translate(_RAISED)}}}$")
        elif italic:
            parts.append(_VARIABLE.sub(r"$\1$", _escaped(run)))
        else:
            parts.append(_escaped(run))
    return "".join(parts)


def lettered(text: str, *, italic: bool = True) -> str:
    """Return the text in Matplotlib's mathtext. A dollar in `text` never opens a formula."""
    parts = []
    for piece, level in runs(text):
        if level:
            sign = "_" if level == "sub" else "^"
            inner = r"\ast" if piece == "∗" else rf"\mathrm{{{piece}}}"
            parts.append(f"${sign}{{{inner}}}$")
        else:
            parts.append(_on_the_line(piece, italic=italic))
    # Formulas that touch become one. An empty group keeps two scripts in a row apart.
    joined = re.sub(r"(?<!\\)\$\$", "", "".join(parts))
    return joined.replace("}^", "}{}^").replace("}_", "}{}_")


def width_in_inches(mathtext: str) -> float:
    """Return the width of a result of `lettered`, in Matplotlib's current font."""
    is_formula = mathtext.count("$") > mathtext.count(r"\$")
    points, _, _ = text_to_path.get_text_width_height_descent(
        mathtext, FontProperties(), is_formula
    )
    return points / 72


def wrapped(text: str, fits: Callable[[str], bool]) -> str:
    """Return the text in mathtext, broken into lines for which `fits` is true."""
    lines: list[str] = []
    # A number stays with the symbol before it.
    for word in re.split(r"(?<=[,;:]) | (?![−\d])", text):
        if lines and fits(lettered(f"{lines[-1]} {word}")):
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return "\n".join(map(lettered, lines))
