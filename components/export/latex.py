"""A table as LaTeX, fitted to the width of a column or a page."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import groupby

from ..symbols import plain_digits, runs
from ..table import Cell, Column, Table
from .fitting import GAP_MM, LINE_MM, POINTS, Block, blocks, lines_of, width_of
from .paper import Paper

_PAGE_WIDTH = Paper()
# The heights of a page's text, of the room left for a caption, and of a table's head.
_PAGE_MM = 220.0
_CAPTION_MM = 60.0
_HEAD_MM = 20.0
_WIDEST_COLUMN_MM = 120.0
"""A wider table spans both columns of a page."""
_ROUNDING_MM = 1e-6
_FLOATS_HELD = 10
"""LaTeX can hold back only so many tables before it must print them."""

_RAGGED = {"l": "raggedright", "c": "centering", "r": "raggedleft"}
_SCRIPTS = {"sub": r"\textsubscript", "sup": r"\textsuperscript"}
_RAISED = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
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


def _escaped(text: str) -> str:
    return text.translate(_TEX)


def _typeset(text: str) -> str:
    """Return the product's own text as LaTeX, with its subscripts and powers."""
    parts = []
    for piece, level in runs(text):
        latex = _RAISED.sub(lambda power: f"$^{{{plain_digits(power[0])}}}$", _escaped(piece))
        parts.append(f"{_SCRIPTS[level]}{{{latex}}}" if level else latex)
    return "".join(parts)


def _fits(text: str, width: float, *, bold: bool) -> bool:
    return width_of(text, bold=bold) <= width + _ROUNDING_MM


def _boxed(
    text: str, width: float, side: str, *, verbatim: bool = False, bold: bool = False
) -> str:
    """Return a cell's LaTeX, which wraps if it is wider than `width` mm. `side` is l, c or r."""
    as_latex = _escaped if verbatim else _typeset
    wraps = not _fits(text, width, bold=bold)

    def breakable(word: str) -> str:
        if _fits(word, width, bold=bold):
            return as_latex(word)
        return r"\hspace{0pt}".join(map(as_latex, word))

    latex = " ".join(map(breakable, text.split())) if wraps else as_latex(text)
    if bold:
        latex = rf"\textbf{{{latex}}}"
    if not wraps:
        return latex
    return rf"\parbox[t]{{{width - 0.005:.2f}mm}}{{\{_RAGGED[side]} {latex}\strut}}"


def _side(column: Column) -> str:
    return "r" if column.numeric else "l"


def _cell(cell: Cell, width: float, column: Column) -> str:
    """Return a cell's LaTeX. An interval is kept whole, so that it wraps under its number."""
    bold = cell.tone == "strong"
    latex = _boxed(str(cell), width, _side(column), verbatim=cell.verbatim, bold=bold)
    if not _fits(str(cell), width, bold=bold) and _fits(f"({cell.note})", width, bold=bold):
        note = _typeset(f"({cell.note})")
        return latex.replace(note, note.replace(" ", "~"))
    return latex


def _line(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


def _group_line(columns: Sequence[Column], widths: Sequence[float]) -> str:
    """Return the line with each group's title centred over its columns."""
    cells = []
    for title, group in groupby(range(len(columns)), lambda i: columns[i].group):
        members = list(group)
        # As in the tabular itself, @{} removes the padding at the two outer edges.
        left = "@{}" if 0 in members else ""
        right = "@{}" if len(columns) - 1 in members else ""
        text = _boxed(title, sum(widths[i] + GAP_MM for i in members) - GAP_MM, "c")
        cells.append(rf"\multicolumn{{{len(members)}}}{{{left}c{right}}}{{{text}}}")
    return _line(cells)


def _head(columns: Sequence[Column], widths: Sequence[float]) -> list[str]:
    """Return the lines of a tabular that come before its first row."""
    sides = "".join(map(_side, columns))
    lines = [rf"\begin{{tabular}}{{@{{}}{sides}@{{}}}}", r"\toprule"]
    if any(column.group for column in columns):
        lines.append(_group_line(columns, widths))
    titles = [
        _boxed(column.title, width, _side(column))
        for column, width in zip(columns, widths, strict=True)
    ]
    return [*lines, _line(titles), r"\midrule"]


def _tabulars(table: Table, block: Block) -> Iterator[tuple[list[str], float]]:
    """Yield a block's lines of LaTeX and their height in mm, in pieces that fit on a page."""
    columns = [table.columns[i] for i in block.columns]
    head = _head(columns, block.widths)
    foot = [r"\bottomrule", r"\end{tabular}\par\medskip"]
    lines: list[str] = []
    height = _HEAD_MM
    for row in table.rows:
        cells = [row.cells[i] for i in block.columns]
        row_height = LINE_MM * max(map(lines_of, map(str, cells), block.widths))
        if lines and height + row_height > _PAGE_MM - _CAPTION_MM:
            yield [*head, *lines, *foot], height
            lines = []
            height = _HEAD_MM
        lines.append(_line(list(map(_cell, cells, block.widths, columns))))
        height += row_height
    yield [*head, *lines, *foot], height


def _pages(table: Table, width: float) -> list[list[str]]:
    """Return the lines of the tabulars on each page. Only the first page has a long caption."""
    pages: list[list[str]] = [[]]
    used = _CAPTION_MM
    for block in blocks(table, width):
        for lines, height in _tabulars(table, block):
            if pages[-1] and used + height > _PAGE_MM:
                pages.append([])
                used = 0
            pages[-1] += lines
            used += height
    return pages


def table_latex(table: Table, caption: str, paper: Paper = _PAGE_WIDTH) -> str:
    """Return table environments of the paper's width, for booktabs: one for each page."""
    flags = [f"{row.cells[0].text}: {flag}" for row in table.rows for flag in row.flags]
    environment = "table*" if paper.width > _WIDEST_COLUMN_MM else "table"
    written = [r"% Needs \usepackage{booktabs}"]
    for number, lines in enumerate(_pages(table, paper.width), 1):
        if number == 1:
            caption_line = rf"\caption{{{_typeset(' '.join([caption, *flags]))}}}"
        else:
            caption_line = r"\addtocounter{table}{-1}\caption{Continued.}"
        if number % _FLOATS_HELD == 0:
            written.append(r"\clearpage")
        written += [
            rf"\begin{{{environment}}}",
            r"\centering",
            rf"\begin{{minipage}}{{{paper.width:g}mm}}",
            caption_line,
            rf"\smallskip\centering\fontsize{{{POINTS}}}{{{POINTS + 2}}}\selectfont",
            rf"\setlength{{\tabcolsep}}{{{GAP_MM / 2:g}mm}}",
            *lines,
            r"\end{minipage}",
            rf"\end{{{environment}}}",
        ]
    return "\n".join(written) + "\n"
