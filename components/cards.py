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


def card(
    name: str, title: str, body: Sequence[Children], *, simulated: bool, method: str, ready: bool
) -> Component:
    """One exhibit under its title, with its help and its export. Simulated data says so on each."""
    tools = [
        html.Button(
            text,
            type="button",
            className="link",
            **attributes(aria_label=f"{text}: {title}", **{key: value}),
        )
        for text, key, value in (("Method", "data_manual", method), ("Export", "data_export", name))
    ]
    heading = row(
        html.H2(typeset(title)),
        simulated_badge(simulated),
        row(*tools[: 1 + ready], kind="card-tools"),
        kind="card-heading",
    )
    return html.Section([Static(heading), *body], className="card", id=f"card-{name}", key=name)


def simulated_badge(simulated: bool) -> Component | None:
    return html.Span("Simulated data", className="badge") if simulated else None


def verdict_block(headline: str, evidence: str, cautions: Sequence[str]) -> Component:
    evidence = re.sub(r" (?=%)|(?<=\(p) |(?<=\(p .) ", "\N{NO-BREAK SPACE}", evidence)
    sentence = html.P([html.Strong(typeset(f"{headline}: ")), html.Span(typeset(f"{evidence}."))])
    small_print = html.P(typeset(" ".join(cautions)), className="cautions") if cautions else None
    return Static(html.Div([sentence, small_print], className="verdict"))


def note(text: str) -> Component | None:
    return Static(html.P(typeset(text), className="note")) if text else None


def progress_bar(job: str) -> Component:
    """assets/jobs.js moves the bar, and redraws the page when the job is done."""
    bar = html.Progress(max="1", **attributes(data_job=job, aria_label="Progress"))
    return Static(row(html.Span("Working…"), bar, action("Cancel", {"cancel": "1"}), kind="job"))


def figure_body(name: str, figure: Figure) -> list[Children]:
    """Each panel is a graph of its own, so that panels wrap on a narrow screen."""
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
    square = " square" * figure.panels[0].square
    return [
        Static(row(*legend, kind="legend") if legend else None),
        row(*panels, kind=f"panels {'several' if len(panels) > 1 else 'single'}{square}"),
        note(figure.note),
    ]


def _panel(name: str, number: int, figure: Figure, panel: Panel) -> Component:
    drawn = on_screen(panel, figure.visible(panel), figure.pick)
    graph = Graph(name=name, panel=number, figure=drawn, config=CONFIG)  # type: ignore[no-untyped-call]
    # A blank line keeps this graph level with those that have a subtitle.
    subtitle = panel.subtitle or "\N{NO-BREAK SPACE}" * any(p.subtitle for p in figure.panels)
    title = html.H3([html.Span(typeset(panel.title)), html.Small(typeset(subtitle))])
    described = attributes(
        aria_label=f"{panel.title} {panel.y.title} against {panel.x.title}".strip()
    )
    return Static(html.Div([title if panel.title else None, graph], role="figure", **described))


def table_body(table: Table) -> list[Children]:
    groups = [
        html.Th(typeset(title), colSpan=len(list(columns)), className="group")
        if title
        else html.Td(colSpan=len(list(columns)))
        for title, columns in groupby(table.columns, lambda column: column.group)
    ]
    titles = [
        html.Th(term(c.title, c.help), scope="col", className="numeric" if c.numeric else None)
        for c in table.columns
    ]
    head = [html.Tr(groups)] if any(column.group for column in table.columns) else []
    body = [line for one in table.rows for line in _lines(one, table)]
    grid = html.Table([html.Thead([*head, html.Tr(titles)]), html.Tbody(body)])
    key = [html.Span([swatch(s, "patch"), html.Span(typeset(k))]) for k, s in table.key.items()]
    legend = row(*key, kind="legend") if key else None
    return [Static([legend, html.Div(grid, className="scroller", tabIndex=0), note(table.note)])]


def _lines(one: Row, table: Table) -> list[Component]:
    cells: list[Component] = [html.Th(_content(one.cells[0]), scope="row")]
    for cell, column in zip(one.cells[1:], table.columns[1:], strict=True):
        kind = f"{'numeric' if column.numeric else ''} {cell.tone}".strip()
        cells.append(html.Td(_content(cell), className=kind or None))
    if not one.flags:
        return [html.Tr(cells)]
    flags = html.Td(html.Div(typeset(" ".join(one.flags))), colSpan=len(cells))
    return [html.Tr(cells, className="flagged"), html.Tr(flags, className="flags")]


def _content(cell: Cell) -> Children:
    if cell.verbatim:
        return html.Span(cell.text, className="verbatim")
    if cell.parts:
        return row(*(html.Div(_content(p), className=p.tone) for p in cell.parts), kind="parts")
    text = (
        typeset(cell.text) if cell.sets is not None or not cell.help else term(cell.text, cell.help)
    )
    content = [text, html.Small(typeset(cell.note)) if cell.note else None]
    if cell.sets is not None:
        look = _stripes(cell.tints)
        return action(content, cell.sets, kind="tile", help=cell.help or None, style=look)
    return row(swatch(cell.line), html.Div(content), kind="named") if cell.line else content


def _stripes(colours: Sequence[str]) -> Mapping[str, str] | None:
    if not colours:
        return None
    share = 100 / len(colours)
    stops = (f"{colour}55 {i * share:g}% {(i + 1) * share:g}%" for i, colour in enumerate(colours))
    return {"background": f"linear-gradient(90deg, {', '.join(stops)})"}
