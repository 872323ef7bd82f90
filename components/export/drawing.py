"""Draws a figure for print, with Matplotlib, at its final size."""

import io
import math
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import cycle
from string import ascii_lowercase
from threading import Lock
from typing import Any

import matplotlib as mpl
from matplotlib import _mathtext
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Sheet

from ...analysis.errors import InputError
from ..figure import Figure, Panel
from .lettering import lettered, width_in_inches, wrapped
from .marks import Look, draw_image, draw_series, in_grey, key_of
from .paper import Paper
from .ticks import set_axis

_TEXT_PT = 9.0
_SUBSCRIPT_PT = 7.02
"""Just over 7 pt, the smallest lettering that an exported figure may have."""
_SLIDE_SCALE = 1.55
"""Makes the text 14 pt."""
_INCHES_PER_MM = 1 / 25.4
_TALLEST_MM = 230
"""A page, less room for a caption."""
_MOST_PIXELS = 40e6
"""Limits the memory that one PNG may take."""
_EMBEDDED_IMAGE_DPI = 300
_ONE_AT_A_TIME = Lock()

# How panels are arranged.
_THREE_ABREAST_FROM_MM = 150
_TWO_ABREAST_FROM_MM = 110
_MOST_STACKED = 3
"""More panels than this go two abreast even in a narrow figure."""
_WIDE_PANEL_INCHES = 5
_LOWEST_PANEL_INCHES = 0.6


@contextmanager
def _larger_subscripts() -> Iterator[None]:
    """Sets a private constant of Matplotlib, which has no setting for the size of subscripts.

    Its own would be 6.3 pt. pyproject.toml allows only the version that this was tried with.
    """
    usual = _mathtext.SHRINK_FACTOR
    _mathtext.SHRINK_FACTOR = _SUBSCRIPT_PT / _TEXT_PT
    try:
        yield
    finally:
        _mathtext.SHRINK_FACTOR = usual


@contextmanager
def _house_style(scale: float) -> Iterator[None]:
    """Applies our fonts and line widths, and none of the user's own Matplotlib settings.

    Those settings are global, so only one figure is drawn at a time.
    """
    size = _TEXT_PT * scale
    line = 0.6 * scale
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
    with _ONE_AT_A_TIME, mpl.rc_context(), warnings.catch_warnings(), _larger_subscripts():
        mpl.rcdefaults()
        mpl.rcParams.update(style)
        warnings.filterwarnings("ignore", "Data has no positive values")
        yield


def _most_abreast(count: int, paper: Paper) -> int:
    """Return how many of `count` panels may stand side by side."""
    if paper.is_slide:
        return 4
    if paper.width >= _THREE_ABREAST_FROM_MM:
        return 3
    if paper.width >= _TWO_ABREAST_FROM_MM or count > _MOST_STACKED:
        return 2
    return 1


def _grid(count: int, paper: Paper) -> tuple[int, int]:
    """Return the numbers of rows and columns for `count` panels."""
    rows = math.ceil(count / _most_abreast(count, paper))
    return rows, math.ceil(count / rows)


def _heading(panel: Panel, letter: str, inches: float) -> str:
    """Return the lines over a panel. The subtitle has its own if there is no room in the first."""
    room = inches - width_in_inches(f"{letter} ") if letter else inches
    first = ": ".join(part for part in (panel.title, panel.subtitle) if part)
    second = ""
    if width_in_inches(lettered(first)) >= room:
        first = panel.title
        second = panel.subtitle
    lines = [
        f"{letter} {wrapped(first, lambda line: width_in_inches(line) < room)}".strip(),
        wrapped(second, lambda line: width_in_inches(line) < inches + 0.1),
    ]
    return "\n".join(filter(None, lines))


def _headings(figure: Figure, inches: float) -> list[str]:
    """Return each panel's heading, lettered (a), (b) and so on if there are several."""
    if len(figure.panels) == 1:
        return [_heading(figure.panels[0], "", inches)]
    return [
        _heading(panel, f"({letter})", inches)
        for panel, letter in zip(figure.panels, cycle(ascii_lowercase))
    ]


def _draw_legend(sheet: Sheet, figure: Figure, looks: Mapping[str, Look], scale: float) -> float:
    """Draws the legend under the panels, where it covers no data. Returns its height in inches.

    Its entries fill rows as words fill lines.
    """
    em = mpl.rcParams["font.size"] / 72
    width = sheet.get_figwidth() - 0.05
    rows: list[list[tuple[Artist, str]]] = []
    used = width
    for label, series in figure.legend().items():
        if label not in figure.hidden:
            text = wrapped(series.entry, lambda line: width_in_inches(line) < width - 3 * em)
            needed = max(map(width_in_inches, text.split("\n"))) + 3.7 * em
            if used + needed - em > width:
                rows.append([])
                used = 0.0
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
    inches: tuple[float, float],
) -> None:
    width, height = inches
    axes.set(xscale="log" if panel.x.log else "linear", yscale="log" if panel.y.log else "linear")
    if panel.image:
        bar = axes.figure.colorbar(
            draw_image(axes, panel, panel.image), ax=axes, aspect=25, pad=0.02
        )
        bar.set_label(wrapped(panel.image.scale.title, lambda line: width_in_inches(line) < height))
    for series in figure.visible(panel):
        draw_series(axes, panel, series, looks.get(series.label, Look()), scale)
    set_axis(axes, "x", panel.x, width)
    set_axis(axes, "y", panel.y, height)
    if panel.square:
        axes.set_aspect("equal")
    if not panel.x.label:
        axes.set_axis_off()


def _aspect(figure: Figure, rows: int, columns: int, column_inches: float) -> float:
    """Return a panel's height over its width. Wide panels and stacked ones are flatter."""
    if figure.panels[0].square:
        return 0.8
    is_stacked = rows > 1 and columns == 1
    if is_stacked and column_inches > _WIDE_PANEL_INCHES:
        return 0.3
    if column_inches > _WIDE_PANEL_INCHES or is_stacked:
        return 0.62
    return 0.9


def _remove_repeated_labels(figure: Figure, all_axes: list[Axes], columns: int) -> None:
    """Panels with the same axes name them once: at the bottom and at the left."""
    same_x = len({panel.x.title for panel in figure.panels}) == 1
    same_y = len({panel.y.title for panel in figure.panels}) == 1
    for number, axes in enumerate(all_axes):
        has_one_below = number + columns < len(all_axes)
        is_leftmost = number % columns == 0
        if same_x and has_one_below:
            axes.set_xlabel("")
        if same_y and not is_leftmost:
            axes.set_ylabel("")


def _sheet(figure: Figure, paper: Paper, scale: float, *, simulated: bool) -> Sheet:
    """Return the Matplotlib figure, as tall as its panels need. All lengths are in inches."""
    looks: dict[str, Look] = {}
    if paper.grey:
        figure, looks = in_grey(figure)
    width = paper.width * _INCHES_PER_MM
    line = 1.3 * _TEXT_PT * scale / 72
    rows, columns = _grid(len(figure.panels), paper)
    if figure.arrangement == "stacked":
        rows, columns = len(figure.panels), 1
    sheet = Sheet((width, width))
    FigureCanvasAgg(sheet)

    panel_width = width / columns - 3 * line
    headings = _headings(figure, panel_width)
    heading_lines = max(len(heading.splitlines()) for heading in headings)
    around_panel = line * (2.3 + heading_lines)
    legend_height = _draw_legend(sheet, figure, looks, scale)
    badge_height = line if simulated else 0.0
    margins = legend_height + badge_height

    most_named_ticks = max(len(panel.y.ticks or ()) for panel in figure.panels)
    aspect = _aspect(figure, rows, columns, width / columns)
    wanted = max(aspect * panel_width, 1.1 * line * most_named_ticks)
    tallest = width * 9 / 16 if paper.is_slide else _TALLEST_MM * _INCHES_PER_MM
    available = (tallest - margins) / rows - around_panel
    panel_height = max(min(wanted, available), _LOWEST_PANEL_INCHES)
    height = rows * (panel_height + around_panel) + margins

    sheet.set_figheight(height)
    rect = (0, legend_height / height, 1, 1 - margins / height)
    sheet.set_layout_engine("compressed" if figure.panels[0].square else "constrained", rect=rect)
    if simulated:
        sheet.text(0.99, 1 - 0.03 / height, "Simulated data", ha="right", va="top", style="italic")
    all_axes = []
    for number, (panel, heading) in enumerate(zip(figure.panels, headings, strict=True), 1):
        axes = sheet.add_subplot(rows, columns, number)
        axes.set_title(heading, loc="left")
        _draw_panel(axes, figure, panel, looks, scale, (panel_width, panel_height))
        all_axes.append(axes)
    if columns > 1:
        _remove_repeated_labels(figure, all_axes, columns)
    return sheet


def on_paper(figure: Figure, paper: Paper, format: str, *, simulated: bool) -> bytes:
    """Return a PDF, SVG or PNG. The same figure gives the same bytes: no date is written."""
    scale = _SLIDE_SCALE if paper.is_slide else 1.0
    undated: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}
    dpi = paper.dpi if format == "png" else _EMBEDDED_IMAGE_DPI
    file = io.BytesIO()
    with _house_style(scale):
        sheet = _sheet(figure, paper, scale, simulated=simulated)
        if sheet.get_figwidth() * sheet.get_figheight() * dpi**2 > _MOST_PIXELS:
            raise InputError(f"At {dpi} dpi this figure is over 40 million pixels. Lower the dpi.")
        # Not bbox_inches="tight", which would change the width.
        sheet.savefig(file, format=format, dpi=dpi, metadata=undated[format])
    return file.getvalue()
