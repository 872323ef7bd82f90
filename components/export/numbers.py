"""A figure's plotted numbers and a table's cells as CSV."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ...analysis.text import MISSING
from ..figure import Axis, Figure, Image, Panel, Series
from ..symbols import plain_digits
from ..table import Table

_NUMBER = re.compile(r"[−-]?\d{1,3}(,?\d{3})*(\.\d+)?(e[-+]?\d+)?")
_POWER = re.compile("×10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)")


def _csv(rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def inert(text: str) -> str:
    """Return the text, after an apostrophe if a spreadsheet would take it for a formula."""
    return f"'{text}" if text.lstrip().startswith(tuple("=+-@")) else text


def _values(values: ArrayLike, axis: Axis | None = None) -> list[str]:
    numbers = np.asarray(values, float).ravel()
    if axis and axis.time:
        times = np.nan_to_num(numbers).astype("datetime64[ms]")
        return np.where(np.isnan(numbers), "", np.datetime_as_string(times, "s", "UTC")).tolist()
    return [f"{value:.10g}" if np.isfinite(value) else "" for value in numbers.tolist()]


def _points(series: Series, panel: Panel) -> Iterator[tuple[str, ...]]:
    """Yield x, y, low, high and an empty value for each point of a series."""
    columns = [_values(series.x, panel.x), _values(series.y)]
    columns += [_values(end) for end in series.spread or ((), ())]
    count = max(map(len, columns))
    yield from zip(*(column or [""] * count for column in columns), [""] * count, strict=True)


def _centres(edges: ArrayLike) -> np.ndarray:
    values = np.asarray(edges, float)
    return (values[:-1] + values[1:]) / 2


def _cells(image: Image, panel: Panel) -> Iterator[tuple[str, ...]]:
    """Yield x, y, an empty low and high, and the value for each cell of an image."""
    across, up = np.meshgrid(_centres(image.x_edges), _centres(image.y_edges))
    columns = (_values(across, panel.x), _values(up), _values(image.values))
    for x, y, value in zip(*columns, strict=True):
        yield x, y, "", "", value


def figure_csv(figure: Figure) -> str:
    """One row per drawn point. `low` and `high` are a band's or a bar's ends; `value` a cell's."""
    rows: list[Sequence[object]] = [
        ("panel", "title", "series", "kind", "x_axis", "y_axis", "x", "y", "low", "high", "value")
    ]
    for number, panel in enumerate(figure.panels):
        parts = [(s.label, str(s.kind), _points(s, panel)) for s in figure.visible(panel)]
        if panel.image:
            parts.append((panel.image.scale.title, "image", _cells(panel.image, panel)))
        letter = chr(ord("a") + number)
        for label, kind, points in parts:
            texts = (letter, panel.title, label, kind, panel.x.title, panel.y.title)
            names = tuple(map(inert, texts))
            rows += [(*names, *point) for point in points]
    return _csv(rows)


def _machine_text(text: str) -> str:
    """Return a number such as −1,200 or 3×10⁻⁴ as -1200 or 3e-4, and other text as it is."""
    number = _POWER.sub(lambda power: "e" + plain_digits(power[1]), text)
    if _NUMBER.fullmatch(number):
        return number.replace("−", "-").replace(",", "")
    return "" if text == MISSING else inert(text)


def table_csv(table: Table) -> str:
    """Return the table with plain numbers. Notes under cells, and flags, get their own columns."""
    noted = [any(row.cells[i].note for row in table.rows) for i in range(len(table.columns))]
    flagged = any(row.flags for row in table.rows)

    def line(texts: Sequence[str], notes: Sequence[str], flags: str) -> list[str]:
        fields = []
        for text, note, has_notes in zip(texts, notes, noted, strict=True):
            fields.append(text)
            if has_notes:
                fields.append(note)
        if flagged:
            fields.append(flags)
        return [_machine_text(field) for field in fields]

    titles = [f"{c.group}: {c.title}" if c.group else c.title for c in table.columns]
    rows = [line(titles, [f"{title}, note" for title in titles], "Flags")]
    for row in table.rows:
        texts = [cell.text or "; ".join(map(str, cell.parts)) for cell in row.cells]
        rows.append(line(texts, [cell.note for cell in row.cells], " ".join(row.flags)))
    return _csv(rows)
