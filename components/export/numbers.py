"""A figure's plotted numbers and a table's cells as CSV, and a table as LaTeX."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike

from ...analysis.text import MISSING
from ..figure import Axis, Figure, Panel, Series
from ..symbols import runs
from ..table import Cell, Table

_NUMBER = re.compile(r"[−-]?\d{1,3}(,?\d{3})*(\.\d+)?(e[-+]?\d+)?")
_POWER = re.compile("×10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
_DIGITS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_GREEK = {
    c: unicodedata.name(c).split()[-1].lower().replace("lamda", "lambda") for c in "αβγζκλσφχψ"
} | {"Λ": "Lambda"}
_TEX = str.maketrans(
    {
        **{c: f"\\{c}" for c in "&%$#_{}"},
        **{letter: f"$\\{name}$" for letter, name in _GREEK.items()},
        **{c: f"${c}$" for c in "<>|"},
        **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
        **{"−": "$-$", "–": "--", "×": r"$\times$", "±": r"$\pm$", "°": r"$^\circ$", "∗": "$*$"},
        **{"≤": r"$\le$", "≥": r"$\ge$", "’": "'", "“": "``", "”": "''", "[": "{[}", "\n": " "},
    }
)


def _csv(rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _inert(text: str) -> str:
    """A spreadsheet must not take text for a formula."""
    return f"'{text}" if text.lstrip().startswith(tuple("=+-@")) else text


def _values(values: ArrayLike, axis: Axis | None = None) -> list[str]:
    numbers = np.asarray(values, float).ravel()
    if axis and axis.time:
        times = np.nan_to_num(numbers).astype("datetime64[ms]")
        return np.where(np.isnan(numbers), "", np.datetime_as_string(times, "s", "UTC")).tolist()
    return [f"{value:.10g}" if np.isfinite(value) else "" for value in numbers.tolist()]


def _points(series: Series, panel: Panel) -> Iterator[tuple[str, ...]]:
    columns = [_values(series.x, panel.x), _values(series.y)]
    columns += [_values(end) for end in series.spread or ((), ())]
    count = max(map(len, columns))
    yield from zip(*(column or [""] * count for column in columns), [""] * count, strict=True)


def _cells(panel: Panel) -> Iterator[tuple[str, ...]]:
    if image := panel.image:
        x, y = (
            np.convolve(np.asarray(e, float), (0.5, 0.5), "valid")
            for e in (image.x_edges, image.y_edges)
        )
        across, up = np.meshgrid(x, y)
        for *place, value in zip(
            _values(across, panel.x), _values(up), _values(image.values), strict=True
        ):
            yield (*place, "", "", value)


def figure_csv(figure: Figure) -> str:
    """One row per drawn point. `low` and `high` are a band's or a bar's ends; `value` a cell's."""
    rows: list[Sequence[object]] = [
        ("panel", "title", "series", "kind", "x_axis", "y_axis", "x", "y", "low", "high", "value")
    ]
    for number, panel in enumerate(figure.panels):
        parts = [(s.label, str(s.kind), _points(s, panel)) for s in figure.visible(panel)]
        parts += [(panel.image.scale.title, "image", _cells(panel))] if panel.image else []
        for label, kind, points in parts:
            texts = (chr(97 + number), panel.title, label, kind, panel.x.title, panel.y.title)
            names = tuple(map(_inert, texts))
            rows += [(*names, *point) for point in points]
    return _csv(rows)


def _machine_text(text: str) -> str:
    number = _POWER.sub(lambda power: "e" + power[1].translate(_DIGITS), text)
    if _NUMBER.fullmatch(number):
        return number.replace("−", "-").replace(",", "")
    return "" if text == MISSING else _inert(text)


def table_csv(table: Table) -> str:
    """Numbers as a program reads them. What stands under a cell gets a column of its own."""
    noted = [any(row.cells[i].note for row in table.rows) for i in range(len(table.columns))]
    flagged = any(row.flags for row in table.rows)

    def line(pairs: Iterable[tuple[str, str]], flags: str) -> list[str]:
        texts = (
            text
            for pair, has_note in zip(pairs, noted, strict=True)
            for text in pair[: 1 + has_note]
        )
        return [_machine_text(text) for text in (*texts, *[flags] * flagged)]

    titles = [f"{c.group}: {c.title}" if c.group else c.title for c in table.columns]
    rows = [line(((title, f"{title}, note") for title in titles), "Flags")]
    for row in table.rows:
        pairs = ((cell.text or "; ".join(map(str, cell.parts)), cell.note) for cell in row.cells)
        rows.append(line(pairs, " ".join(row.flags)))
    return _csv(rows)


def _tex(text: str) -> str:
    parts = []
    for piece, level in runs(text):
        escaped = re.sub(
            "[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda m: f"$^{{{m[0].translate(_DIGITS)}}}$", piece.translate(_TEX)
        )
        parts.append(
            rf"\text{level}{'script' if level == 'sub' else 'erscript'}{{{escaped}}}"
            if level
            else escaped
        )
    return "".join(parts)


def _tex_cell(cell: Cell) -> str:
    text = cell.text.translate(_TEX) if cell.verbatim else _tex(str(cell))
    return rf"\textbf{{{text}}}" if cell.tone == "strong" else text


def table_latex(table: Table, caption: str) -> str:
    """A table environment, for the booktabs package."""
    groups = [(title, len(list(span))) for title, span in groupby(table.columns, lambda c: c.group)]
    head = [[rf"\multicolumn{{{n}}}{{c}}{{{_tex(title)}}}" for title, n in groups]]
    head = head * any(title for title, _ in groups) + [[_tex(c.title) for c in table.columns]]
    flags = [f"{row.cells[0].text}: {flag}" for row in table.rows for flag in row.flags]
    lines = [
        r"% Needs \usepackage{booktabs}",
        r"\begin{table}",
        r"\centering\small",
        rf"\caption{{{_tex(' '.join([caption, *flags]))}}}",
        rf"\begin{{tabular}}{{{''.join('r' if c.numeric else 'l' for c in table.columns)}}}",
        r"\toprule",
        *(" & ".join(cells) + r" \\" for cells in head),
        r"\midrule",
        *(" & ".join(map(_tex_cell, row.cells)) + r" \\" for row in table.rows),
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"
