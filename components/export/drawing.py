"""Draws a figure for print, with Matplotlib, at its final size."""

import io
import math
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from string import ascii_lowercase
from threading import Lock
from typing import Any

import matplotlib as mpl
from matplotlib import _mathtext, dates, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis as Ruler
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Sheet
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from ...analysis.errors import InputError
from ..figure import Axis, Figure, Panel
from .lettering import lettered, wrapped
from .marks import Look, draw_image, draw_series, in_grey, key_of, placed
from .paper import Paper

_TEXT_PT = 9.0
_SUBSCRIPT = 7.02 / _TEXT_PT
_MM = 1 / 25.4
_TALLEST_MM = 230
_MOST_PIXELS = 40e6
_ONE_AT_A_TIME = Lock()


@contextmanager
def _house_style(scale: float) -> Iterator[None]:
    """Matplotlib's settings are global, and a user's own must not leak into the figure."""
    size, line = _TEXT_PT * scale, 0.6 * scale
    style: dict[Any, Any] = {
        "font.family": ["STIXGeneral", "DejaVu Sans"],
        "font.size": size,
        "mathtext.fontset": "stix",
        "axes.titlesize": size,
        "axes.titlepad": 3 * scale,
        "axes.labelpad": 2.5 * scale,
        "axes.linewidth": line,
        "axes.formatter.useoffset": False,
        "axes.formatter.use_mathtext": True,
        "hatch.linewidth": line,
        "pdf.fonttype": 42,
        "svg.fonttype": "path",
        "svg.hashsalt": "windprofile",
    }
    for tick in ("xtick", "ytick"):
        style |= {
            f"{tick}.direction": "in",
            f"{tick}.major.width": line,
            f"{tick}.minor.width": 0.7 * line,
        }
    style |= {"xtick.top": True, "ytick.right": True}
    with _ONE_AT_A_TIME, mpl.rc_context(), warnings.catch_warnings():
        mpl.rcdefaults()
        mpl.rcParams.update(style)
        warnings.filterwarnings("ignore", "Data has no positive values")
        # Matplotlib has no setting for the size of subscripts, and its own would be under 7 pt.
        usual, _mathtext.SHRINK_FACTOR = _mathtext.SHRINK_FACTOR, _SUBSCRIPT
        try:
            yield
        finally:
            _mathtext.SHRINK_FACTOR = usual


def _inches(text: str) -> float:
    """The width of lettered text."""
    is_formula = text.count("$") > text.count(r"\$")
    return text_to_path.get_text_width_height_descent(text, FontProperties(), is_formula)[0] / 72


def _log_ticks(ruler: Ruler, low: float, high: float, room: float) -> None:
    decades = math.log10(high / low)
    if decades < 0.9:
        ruler.set_major_locator(ticker.MaxNLocator(max(int(room), 3), steps=[1, 2, 5, 10]))
    elif 3 * decades < 1.5 * room:
        ruler.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    else:
        ruler.set_major_locator(ticker.LogLocator(numticks=max(int(1.6 * room), 3)))
    if decades < 0.9 or (low > 2e-4 and high < 5e4):
        ruler.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:g}"))
    ruler.set_minor_formatter(ticker.NullFormatter())


def _set_axis(axes: Axes, name: str, axis: Axis, inches: float) -> None:
    ruler: Ruler = getattr(axes, f"{name}axis")
    room = inches * 72 / mpl.rcParams["font.size"] / (3.6 if name == "x" else 2.6)
    axes.set(**{f"{name}label": wrapped(axis.title, lambda line: _inches(line) < inches + 0.15)})
    if axis.limits:
        axes.set(**{f"{name}lim": tuple(placed(axis.limits, axis))})
    if axis.ticks:
        low, high = ruler.get_view_interval()
        shown = {at: text for at, text in axis.ticks.items() if low <= at <= high}
        ruler.set_ticks(list(shown), [lettered(text, italic=False) for text in shown.values()])
    elif axis.time:
        locator = dates.AutoDateLocator(minticks=2, maxticks=max(int(room), 5))  # type: ignore[no-untyped-call]
        ruler.set_major_locator(locator)
        ruler.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    elif axis.log:
        low, high = ruler.get_view_interval()
        _log_ticks(ruler, low, high, room)
    else:
        ruler.set_major_locator(ticker.MaxNLocator(min(max(int(room), 3), 8), steps=[1, 2, 5, 10]))


def _grid(count: int, paper: Paper) -> tuple[int, int]:
    most = (
        4
        if paper.is_slide
        else 3
        if paper.width >= 150
        else 2
        if paper.width >= 110 or count > 3
        else 1
    )
    rows = math.ceil(count / most)
    return rows, math.ceil(count / rows)


def _heading(panel: Panel, letter: str, inches: float) -> str:
    """The subtitle follows the title if there is room, and else has its own line."""
    indent = _inches(f"{letter} ") * bool(letter)
    both = ": ".join(part for part in (panel.title, panel.subtitle) if part)
    first, second = (
        (both, "") if _inches(lettered(both)) < inches - indent else (panel.title, panel.subtitle)
    )
    lines = [
        f"{letter} {wrapped(first, lambda line: _inches(line) < inches - indent)}".strip(),
        wrapped(second, lambda line: _inches(line) < inches + 0.1),
    ]
    return "\n".join(filter(None, lines))


def _legend(sheet: Sheet, figure: Figure, looks: Mapping[str, Look], scale: float) -> float:
    """Under the panels, so that it covers no data, in rows that fill like text.
    Gives its height.
    """
    em, width = mpl.rcParams["font.size"] / 72, sheet.get_figwidth() - 0.05
    rows: list[list[tuple[Artist, str]]] = []
    used = width
    for label, series in figure.legend().items():
        if label not in figure.hidden:
            text = wrapped(series.entry, lambda line: _inches(line) < width - 3 * em)
            needed = max(map(_inches, text.split("\n"))) + 3.7 * em
            if used + needed - em > width:
                rows, used = [*rows, []], 0.0
            rows[-1].append((key_of(series, looks, scale), text))
            used += needed
    height = 0.03
    for entries in reversed(rows):
        legend = sheet.legend(
            *zip(*entries, strict=True),
            loc="lower center" if len(rows) == 1 else "lower left",
            bbox_to_anchor=(sheet.get_figwidth() / 2 if len(rows) == 1 else 0.04, height),
            bbox_transform=sheet.dpi_scale_trans,
            ncols=len(entries),
            frameon=False,
            handlelength=2.2,
            handletextpad=0.5,
            columnspacing=1.0,
            borderpad=0.0,
            borderaxespad=0.0,
        )
        height += max(legend.get_window_extent().height / sheet.dpi + 0.15 * em, 1.25 * em)
    return height


def _draw_panel(
    axes: Axes,
    figure: Figure,
    panel: Panel,
    looks: Mapping[str, Look],
    scale: float,
    size: tuple[float, float],
) -> None:
    axes.set(xscale="log" if panel.x.log else "linear", yscale="log" if panel.y.log else "linear")
    if panel.image:
        bar = axes.figure.colorbar(
            draw_image(axes, panel, panel.image), ax=axes, aspect=25, pad=0.02
        )
        bar.set_label(wrapped(panel.image.scale.title, lambda line: _inches(line) < size[1]))
    for series in figure.visible(panel):
        draw_series(axes, panel, series, looks.get(series.label, Look()), scale)
    _set_axis(axes, "x", panel.x, size[0])
    _set_axis(axes, "y", panel.y, size[1])
    if panel.square:
        axes.set_aspect("equal")
    if not panel.x.label:
        axes.set_axis_off()


def _sheet(figure: Figure, paper: Paper, scale: float, *, simulated: bool) -> Sheet:
    figure, looks = in_grey(figure) if paper.grey else (figure, {})
    count, width, line = len(figure.panels), paper.width * _MM, 1.3 * _TEXT_PT * scale / 72
    rows, columns = _grid(count, paper)
    sheet = Sheet((width, width))
    FigureCanvasAgg(sheet)
    cell = width / columns
    inner = cell - 3 * line
    letters = [f"({ascii_lowercase[i % 26]})" * (count > 1) for i in range(count)]
    headings = [
        _heading(p, letter, inner) for p, letter in zip(figure.panels, letters, strict=True)
    ]
    around = line * (2.3 + max(heading.count("\n") + bool(heading) for heading in headings))
    below, above = _legend(sheet, figure, looks, scale), line * simulated
    extra = below + above
    shape = (
        0.8 if figure.panels[0].square else 0.62 if cell > 5 or (rows > 1 and columns == 1) else 0.9
    )
    tallest = width * 9 / 16 if paper.is_slide else _TALLEST_MM * _MM
    named = max(len(panel.y.ticks or ()) for panel in figure.panels)
    high = max(min(max(shape * inner, 1.1 * line * named), (tallest - extra) / rows - around), 0.6)
    height = rows * (high + around) + extra
    sheet.set_figheight(height)
    rect = (0, below / height, 1, 1 - extra / height)
    sheet.set_layout_engine("compressed" if figure.panels[0].square else "constrained", rect=rect)
    if simulated:
        sheet.text(0.99, 1 - 0.03 / height, "Simulated data", ha="right", va="top", style="italic")
    # Side by side, panels with the same axes name them once: at the left and at the bottom.
    alike = [
        columns > 1 and len({getattr(p, name).title for p in figure.panels}) == 1 for name in "xy"
    ]
    for number, (panel, heading) in enumerate(zip(figure.panels, headings, strict=True), 1):
        axes = sheet.add_subplot(rows, columns, number)
        axes.set_title(heading, loc="left")
        _draw_panel(axes, figure, panel, looks, scale, (inner, high))
        if alike[0] and number + columns <= count:
            axes.set_xlabel("")
        if alike[1] and (number - 1) % columns:
            axes.set_ylabel("")
    return sheet


def on_paper(figure: Figure, paper: Paper, format: str, *, simulated: bool) -> bytes:
    """A PDF, SVG or PNG. The same figure gives the same bytes: no date is written."""
    scale, file = 1.55 if paper.is_slide else 1.0, io.BytesIO()
    undated: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}
    dpi = paper.dpi if format == "png" else 300
    with _house_style(scale):
        sheet = _sheet(figure, paper, scale, simulated=simulated)
        if sheet.get_figwidth() * sheet.get_figheight() * dpi**2 > _MOST_PIXELS:
            raise InputError(f"At {dpi} dpi this figure is over 40 million pixels. Lower the dpi.")
        # Not bbox_inches="tight", which would change the width.
        sheet.savefig(file, format=format, dpi=dpi, metadata=undated[format])
    return file.getvalue()
