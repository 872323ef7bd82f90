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
from .fitting import GAP_MM, LINE_MM, POINTS, Block, blocks, lines_of, width_of
from .paper import Paper

_PAGE_WIDTH = Paper()
_PAGE_MM, _CAPTION_MM, _HEAD_MM, _WIDEST_COLUMN_MM = 220.0, 60.0, 20.0, 120.0
_RAGGED = {"l": "raggedright", "c": "centering", "r": "raggedleft"}
_NUMBER = re.compile(r"[−-]?\d{1,3}(,?\d{3})*(\.\d+)?(e[-+]?\d+)?")
_POWER = re.compile("×10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
_DIGITS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_GREEK = {
    c: unicodedata.name(c).split()[-1].lower().replace("lamda", "lambda")
    for c in "αβγδεζηθκλμνξπρστφχψω"
} | {"Λ": "Lambda", "Δ": "Delta", "Φ": "Phi", "Ψ": "Psi", "Σ": "Sigma", "Ω": "Omega"}
_TEX = str.maketrans(
    {
        **{c: f"\\{c}" for c in "&%$#_{}"},
        **{letter: f"$\\{name}$" for letter, name in _GREEK.items()},
        **{c: f"${c}$" for c in "<>|"},
        **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
        **{"−": "$-$", "–": "--", "×": r"$\times$", "±": r"$\pm$", "°": r"$^\circ$", "∗": "$*$"},
        **{"≈": r"$\approx$", "→": r"$\to$", "√": r"$\surd$", "∞": r"$\infty$", "′": "$'$"},
        **{"—": "---", "…": r"\dots{}", "‘": "`", "∂": r"$\partial$", "\N{NO-BREAK SPACE}": "~"},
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


def _boxed(
    text: str, width: float, side: str, *, verbatim: bool = False, bold: bool = False
) -> str:
    """A cell's text, which wraps if it is wider than its column. `side` is l, c or r."""
    escape = (lambda word: word.translate(_TEX)) if verbatim else _tex
    wraps = width_of(text, bold=bold) > width + 1e-6

    def breakable(word: str) -> str:
        if width_of(word, bold=bold) <= width + 1e-6:
            return escape(word)
        return r"\hspace{0pt}".join(map(escape, word))

    set_text = " ".join(map(breakable, text.split())) if wraps else escape(text)
    set_text = rf"\textbf{{{set_text}}}" if bold else set_text
    if not wraps:
        return set_text
    return rf"\parbox[t]{{{width - 0.005:.2f}mm}}{{\{_RAGGED[side]} {set_text}\strut}}"


def _tabulars(table: Table, block: Block) -> Iterator[tuple[list[str], float]]:
    """A block's lines of LaTeX and their height in mm, in pieces that fit on a page."""
    columns, widths = [table.columns[i] for i in block.columns], block.widths
    sides = ["r" if column.numeric else "l" for column in columns]
    groups: list[tuple[int, str]] = []
    for title, span in groupby(zip(columns, widths, strict=True), lambda pair: pair[0].group):
        own = [width + GAP_MM for _, width in span]
        edges = "@{}" * (not groups), "@{}" * (sum(n for n, _ in groups) + len(own) == len(widths))
        text = _boxed(title, sum(own) - GAP_MM, "c")
        groups.append((len(own), rf"\multicolumn{{{len(own)}}}{{{'c'.join(edges)}}}{{{text}}}"))
    titles = [_boxed(c.title, w, side) for c, w, side in zip(columns, widths, sides, strict=True)]
    head = [[text for _, text in groups]] * any(column.group for column in columns) + [titles]
    start = [rf"\begin{{tabular}}{{@{{}}{''.join(sides)}@{{}}}}", r"\toprule"]
    start += [*(" & ".join(cells) + r" \\" for cells in head), r"\midrule"]
    end, height = [r"\bottomrule", r"\end{tabular}\par\medskip"], _HEAD_MM
    lines: list[str] = []
    for row in table.rows:
        cells = list(zip((row.cells[i] for i in block.columns), widths, sides, strict=True))
        tall = LINE_MM * max(lines_of(str(cell), width) for cell, width, _ in cells)
        if lines and height + tall > _PAGE_MM - _CAPTION_MM:
            yield [*start, *lines, *end], height
            lines, height = [], _HEAD_MM
        lines.append(" & ".join(_cell(*cell) for cell in cells) + r" \\")
        height += tall
    yield [*start, *lines, *end], height


def _cell(cell: Cell, width: float, side: str) -> str:
    """An interval is kept whole, so that it wraps under its number."""
    bold = cell.tone == "strong"
    text = _boxed(str(cell), width, side, verbatim=cell.verbatim, bold=bold)
    note = _tex(f"({cell.note})")
    if text.startswith(r"\parbox") and width_of(f"({cell.note})", bold=bold) <= width + 1e-6:
        return text.replace(note, note.replace(" ", "~"))
    return text


def table_latex(table: Table, caption: str, paper: Paper = _PAGE_WIDTH) -> str:
    """Table environments of the paper's width, for the booktabs package: one for each page."""
    flags = [f"{row.cells[0].text}: {flag}" for row in table.rows for flag in row.flags]
    pages: list[list[str]] = [[]]
    used = _CAPTION_MM
    for block in blocks(table, paper.width):
        for lines, height in _tabulars(table, block):
            if pages[-1] and used + height > _PAGE_MM:
                pages.append([])
                used = 0
            pages[-1] += lines
            used += height
    kind = "table*" if paper.width > _WIDEST_COLUMN_MM else "table"
    written = [r"% Needs \usepackage{booktabs}"]
    for number, lines in enumerate(pages):
        title = "Continued." if number else _tex(" ".join([caption, *flags]))
        # LaTeX can hold back only so many floats.
        written += [r"\clearpage"] * (number % 10 == 9)
        written += [
            rf"\begin{{{kind}}}",
            r"\centering",
            rf"\begin{{minipage}}{{{paper.width:g}mm}}",
            r"\addtocounter{table}{-1}" * bool(number) + rf"\caption{{{title}}}",
            rf"\smallskip\centering\fontsize{{{POINTS}}}{{{POINTS + 2}}}\selectfont",
            rf"\setlength{{\tabcolsep}}{{{GAP_MM / 2:g}mm}}",
            *lines,
            r"\end{minipage}",
            rf"\end{{{kind}}}",
        ]
    return "\n".join(written) + "\n"
