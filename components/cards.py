"""Figures, tables and verdicts as they stand on a page."""

import re
from collections.abc import Mapping, Sequence
from itertools import groupby

from dash import html
from dash.development.base_component import Component

from .elements import (
    Children,
    Graph,
    Static,
    action,
    attributes,
    row,
    swatch,
    term,
    toggle,
    typeset,
)
from .figure import Figure, Panel
from .screen import CONFIG, on_screen
from .table import Cell, Row, Table

_UNBREAKABLE_SPACE = re.compile(r" (?=%)|(?<=[( ]p) (?=[<=])|(?<=[( ]p [<=]) ")
"""The spaces in "5 %" and "(p < 0.01)", at which a line must not end."""


def card(
    name: str, title: str, body: Sequence[Children], *, simulated: bool, method: str, ready: bool
) -> Component:
    """Return an exhibit's card: its title, its body, and a badge if the data are simulated.

    `method` is its section of the manual. Only a card that is `ready` can be exported.
    """
    tools = [_tool("Method", title, data_manual=method)]
    if ready:
        tools.append(_tool("Export", title, data_export=name))
    heading = row(
        html.H2(typeset(title)),
        simulated_badge(simulated),
        row(*tools, kind="card-tools"),
        kind="card-heading",
    )
    return html.Section([Static(heading), *body], className="card", id=f"card-{name}", key=name)


def _tool(text: str, card_title: str, **data: str) -> Component:
    extra = attributes(aria_label=f"{text}: {card_title}", **data)
    return html.Button(text, type="button", className="link", **extra)


def simulated_badge(simulated: bool) -> Component | None:
    return html.Span("Simulated data", className="badge") if simulated else None


def verdict_block(headline: str, evidence: str, cautions: Sequence[str]) -> Component:
    evidence = _UNBREAKABLE_SPACE.sub("\N{NO-BREAK SPACE}", evidence)
    sentence = html.P([html.Strong(typeset(f"{headline}: ")), html.Span(typeset(f"{evidence}."))])
    small_print = html.P(typeset(" ".join(cautions)), className="cautions") if cautions else None
    return Static(html.Div([sentence, small_print], className="verdict"))


def note(text: str) -> Component | None:
    return Static(html.P(typeset(text), className="note")) if text else None


def progress_bar(job: str) -> Component:
    """Return a job's bar. assets/jobs.js moves it, and redraws the page when the job is done."""
    bar = html.Progress(max="1", **attributes(data_job=job, aria_label="Progress"))
    return Static(row(html.Span("Working…"), bar, action("Cancel", {"cancel": "1"}), kind="job"))


def figure_body(name: str, figure: Figure) -> list[Children]:
    """Return a figure's legend, panels and note.

    Each panel is a graph of its own, so that panels wrap on a narrow screen.
    """
    legend = [
        toggle(
            [swatch(series.style, series.kind), html.Span(typeset(series.entry))],
            f"hide.{name}",
            label,
            list(figure.hidden),
            kind="legend-entry",
            inverted=True,
        )
        for label, series in figure.legend().items()
    ]
    panels = [_panel(name, number, figure, panel) for number, panel in enumerate(figure.panels)]
    classes = ["panels", "several" if len(panels) > 1 else "single", figure.arrangement]
    if figure.panels[0].square:
        classes.append("square")
    return [
        Static(row(*legend, kind="legend") if legend else None),
        row(*panels, kind=" ".join(classes)),
        note(figure.note),
    ]


def _panel(name: str, number: int, figure: Figure, panel: Panel) -> Component:
    drawn = on_screen(panel, figure.visible(panel), figure.pick)
    graph = Graph(name=name, panel=number, figure=drawn, config=CONFIG)  # type: ignore[no-untyped-call]
    subtitle = panel.subtitle
    if not subtitle and any(other.subtitle for other in figure.panels):
        # A blank line keeps this graph level with those that have a subtitle.
        subtitle = "\N{NO-BREAK SPACE}"
    title = html.H3([html.Span(typeset(panel.title)), html.Small(typeset(subtitle))])
    described = attributes(
        aria_label=f"{panel.title} {panel.y.title} against {panel.x.title}".strip()
    )
    return Static(html.Div([title if panel.title else None, graph], role="figure", **described))


def _table_head(table: Table) -> Component:
    """Return the row of column titles, under a row of their groups if there are any."""
    groups: list[Component] = []
    for title, columns in groupby(table.columns, lambda column: column.group):
        count = len(list(columns))
        if title:
            groups.append(html.Th(typeset(title), colSpan=count, className="group"))
        else:
            groups.append(html.Td(colSpan=count))
    titles = [
        html.Th(term(c.title, c.help), scope="col", className="numeric" if c.numeric else None)
        for c in table.columns
    ]
    if any(column.group for column in table.columns):
        return html.Thead([html.Tr(groups), html.Tr(titles)])
    return html.Thead([html.Tr(titles)])


def table_body(table: Table) -> list[Children]:
    """Return a table with the legend of its tints and its note."""
    body = [line for one in table.rows for line in _lines(one, table)]
    grid = html.Table([_table_head(table), html.Tbody(body)])
    key = [
        html.Span([swatch(style, "patch"), html.Span(typeset(meaning))])
        for meaning, style in table.key.items()
    ]
    legend = row(*key, kind="legend") if key else None
    return [Static([legend, html.Div(grid, className="scroller", tabIndex=0), note(table.note)])]


def _lines(one: Row, table: Table) -> list[Component]:
    """Return the row, and under it a row of its flags if it has any."""
    name, *values = one.cells
    cells: list[Component] = [html.Th(_content(name), scope="row")]
    for cell, column in zip(values, table.columns[1:], strict=True):
        classes = f"numeric {cell.tone}".strip() if column.numeric else cell.tone
        cells.append(html.Td(_content(cell), className=classes or None))
    if not one.flags:
        return [html.Tr(cells)]
    flags = html.Td(html.Div(typeset(" ".join(one.flags))), colSpan=len(cells))
    return [html.Tr(cells, className="flagged"), html.Tr(flags, className="flags")]


def _content(cell: Cell) -> Children:
    if cell.verbatim:
        name: Component = html.Span(cell.text, className="verbatim")
        if cell.sets is not None:
            name = action(name, cell.sets, kind="link")
        return row(swatch(cell.line, "markers"), name, kind="named") if cell.line else name
    if cell.parts:
        return row(*(html.Div(_content(p), className=p.tone) for p in cell.parts), kind="parts")
    is_button = cell.sets is not None
    # A button carries the help itself.
    text = term(cell.text, cell.help) if cell.help and not is_button else typeset(cell.text)
    content = [text, html.Small(typeset(cell.note)) if cell.note else None]
    if cell.sets is not None:
        look = _stripes(cell.tints)
        return action(content, cell.sets, kind="tile", help=cell.help or None, style=look)
    return row(swatch(cell.line), html.Div(content), kind="named") if cell.line else content


def _stripes(colours: Sequence[str]) -> Mapping[str, str] | None:
    """Return the CSS of a background with a pale stripe in each colour."""
    if not colours:
        return None
    share = 100 / len(colours)
    stops = (f"{colour}55 {i * share:g}% {(i + 1) * share:g}%" for i, colour in enumerate(colours))
    return {"background": f"linear-gradient(90deg, {', '.join(stops)})"}
