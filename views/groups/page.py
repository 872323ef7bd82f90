"""A page as it is while groups are compared. It is made from the page itself, alike for all."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ...analysis.errors import InputError
from ...analysis.groups import doubts, methods_paragraph
from ...analysis.groups.options import Grouping
from ...analysis.groups.result import SideBySide
from ...analysis.groups.verdict import verdict
from ...analysis.robustness import Robustness
from ...components.figure import Axis, Figure
from ...components.groups import tables
from ...components.groups.values import runs_through_time, values_note, values_panel
from ..advice.report import with_advice
from ..frame.page import Exhibit, Page, Probe
from ..frame.view import View
from . import robustness
from .members import ungrouped
from .results import Comparable

Compare = Callable[[View], SideBySide]

_BESIDE_CURVES = 2
"""The main figure has room for so many quantities beside the curves."""
_SECONDS_PER_POINT = 1e-7


class ExhibitNames(NamedTuple):
    main: str
    table: str
    differences: str
    curves: str
    values: str

    @classmethod
    def of(cls, page: Page) -> "ExhibitNames":
        endings = ("groups", "group-table", "differences", "group-curves", "group-values")
        return cls(*(f"{page.name}-{ending}" for ending in endings))


def _values(found: SideBySide) -> Figure:
    if not found.quantities:
        raise InputError("No group has a result. The table of groups says why.")
    panels = [values_panel(found, one) for one in found.quantities]
    if runs_through_time(found):
        return Figure(panels, values_note(found), arrangement="stacked")
    return Figure(panels, values_note(found))


def _curves(page: Page, comparable: Comparable, view: View, found: SideBySide) -> Figure:
    drawn = comparable.curves(page, view, found)
    return Figure([drawn.panel], drawn.note)


def _main(page: Page, comparable: Comparable, view: View, found: SideBySide) -> Figure:
    """By month, the numbers through time. Else the curves, with the chief numbers beside them."""
    values = _values(found)
    if runs_through_time(found):
        return values
    try:
        curves = _curves(page, comparable, view, found)
    except InputError as error:
        return replace(values, note=f"{error} {values.note}")
    panels = [*curves.panels, *values.panels[:_BESIDE_CURVES]]
    return Figure(panels, f"{curves.note} {values.note}", arrangement="first-large")


def _exhibits(page: Page, comparable: Comparable, compared: Compare) -> dict[str, Exhibit]:
    names = ExhibitNames.of(page)
    shown = partial(Exhibit, further_datasets="beside")
    return {
        names.main: shown(
            "The groups side by side",
            lambda view: _main(page, comparable, view, compared(view)),
            "groups#figures",
        ),
        names.table: shown(
            "The result of each group",
            lambda view: tables.groups_table(compared(view)),
            "groups#what-is-compared",
        ),
        names.differences: shown(
            "Do they differ?",
            lambda view: tables.differences_table(compared(view)),
            "groups#the-test",
        ),
        names.curves: shown(
            "The groups’ curves",
            lambda view: _curves(page, comparable, view, compared(view)),
            "groups#figures",
        ),
        names.values: shown(
            "The groups’ numbers", lambda view: _values(compared(view)), "groups#figures"
        ),
    }


def _of_whole(page: Page, exhibit: Exhibit) -> Exhibit:
    """One of the page's own exhibits. It shows and describes the selection without its groups."""

    def belongs_to(view: View) -> tuple[Page, View]:
        whole = ungrouped(view)
        return exhibit.belongs_to(whole) if exhibit.belongs_to else (page, whole)

    return exhibit._replace(belongs_to=belongs_to)


def with_groups(
    page: Page, comparable: Comparable, compared: Compare, probed: Callable[[View], Robustness]
) -> Page:
    """The page, able to compare groups.

    `compared` and `probed` are its slow functions for `results.comparing` and for its robustness.
    """
    analysis = page.analysis
    assert analysis is not None

    def methods(view: View) -> Iterator[str]:
        which = "whole" if view.options(Grouping).group_by else "first"
        yield f"The numbers in the following account of the analysis are the {which} selection’s."
        yield from analysis.methods(view)
        yield from methods_paragraph.of_tests(compared(view))

    probe = Probe(
        headline=partial(robustness.headline, page, comparable, compared),
        rule=robustness.AGREEMENT,
        axis=Axis("The difference, over the margin within which groups are alike"),
        variations=page.probe.variations if page.probe else lambda view: (),
        seconds_per_point=page.probe.seconds_per_point if page.probe else _SECONDS_PER_POINT,
        result=probed,
        marks=(0,),
    )
    of_groups = _exhibits(page, comparable, compared)
    names = ExhibitNames.of(page)
    grouped = replace(
        page,
        is_grouped=True,
        results=lambda view: compared(view).to_dict(),
        exhibits=of_groups | {name: _of_whole(page, one) for name, one in page.exhibits.items()},
        analysis=replace(
            analysis,
            verdict=lambda view: verdict(compared(view)),
            doubts=lambda view: doubts.doubts(compared(view)),
            checks=lambda view: doubts.checks(compared(view)),
            methods=methods,
            probe=probe,
            doubts_site=False,
        ),
        described=lambda view: "",
        further=lambda view: methods_paragraph.of_groups(compared(view)),
        printed=(names.table, names.differences),
    )
    grouped = with_advice(grouped)
    name = page.robustness_exhibit
    of_robustness = {name: grouped.exhibits[name]._replace(further_datasets="beside")}
    return replace(page, grouped=replace(grouped, exhibits={**grouped.exhibits, **of_robustness}))
