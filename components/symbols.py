"""Subscripts and superscripts in the product's own text, set properly wherever it is shown.

The text is plain Unicode, so that it also reads well in a terminal. Users' text never comes here.
"""

import re
from html import escape
from typing import Literal

Level = Literal["", "sub", "sup"]

_SUBSCRIPTS = {
    "z₀L": ("z", "0L"),
    "Lc": ("L", "c"),
    "LSL": ("L", "SL"),
    "LMBL": ("L", "MBL"),
    "LUBL": ("L", "UBL"),
    "λp": ("λ", "p"),
    "λf": ("λ", "f"),
    "σH": ("σ", "H"),
    "σu": ("σ", "u"),
    "σw": ("σ", "w"),
    "σv": ("σ", "v"),
    "σT": ("σ", "T"),
    "σy": ("σ", "y"),
    "Ueq": ("U", "eq"),
    "Hmax": ("H", "max"),
    "Rf": ("R", "f"),
    "σγ": ("σ", "γ"),
    "rAB": ("r", "AB"),
    "VA": ("V", "A"),
    "VB": ("V", "B"),
    "VX": ("V", "X"),
    "VY": ("V", "Y"),
    "Uref": ("U", "ref"),
    "zref": ("z", "ref"),
}
_SMALL: dict[str, tuple[str, Level]] = {
    "₀": ("0", "sub"),
    "ₘ": ("m", "sub"),
    "ᵢ": ("i", "sub"),
    "∗": ("∗", "sub"),
    "^⅓": ("1/3", "sup"),
    "^−½": ("−1/2", "sup"),
    "ᵇ": ("b", "sup"),
    "ᵅ": ("α", "sup"),
}
# A key of _SUBSCRIPTS counts only as a whole word, and one of _SMALL anywhere.
_SYMBOL = re.compile(
    rf"(\b(?:{'|'.join(_SUBSCRIPTS)})(?![A-Za-z0-9_])|{'|'.join(map(re.escape, _SMALL))})"
)
_PLAIN_DIGITS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


def plain_digits(power: str) -> str:
    """Return a raised number in ASCII: ⁻⁴ as -4."""
    return power.translate(_PLAIN_DIGITS)


def runs(text: str) -> list[tuple[str, Level]]:
    """Return the text in pieces, each with its level: "sub", "sup", or "" on the line."""
    pieces: list[tuple[str, Level]] = []
    for piece in filter(None, _SYMBOL.split(text)):
        if piece in _SUBSCRIPTS:
            base, subscript = _SUBSCRIPTS[piece]
            pieces += [(base, ""), (subscript, "sub")]
        else:
            pieces.append(_SMALL.get(piece, (piece, "")))
    return pieces


def markup(text: str) -> str:
    """Return the text as HTML for Plotly: <sub> and <sup> tags, and all else escaped."""
    pieces = ((escape(piece, quote=False), level) for piece, level in runs(text))
    return "".join(f"<{level}>{piece}</{level}>" if level else piece for piece, level in pieces)
