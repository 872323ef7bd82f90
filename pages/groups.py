"""What a page shows in place of its verdict and main figure while groups are compared."""

from typing import NamedTuple

from dash.development.base_component import Component

from ..analysis.errors import InputError
from ..analysis.groups.heights import SCALES
from ..analysis.groups.options import Grouping
from ..components.cards import note
from ..components.elements import Children, action, row, typeset
from ..views.frame.page import Page
from ..views.frame.slow import PendingError
from ..views.frame.view import View
from ..views.groups.page import ExhibitNames
from .answers import answer
from .showing import cards, waiting


class MainParts(NamedTuple):
    """A page's verdict, its main figure, and what stands between that and the tabs."""

    verdict: Children
    figure: Children = None
    tables: Children = None


def _scales(view: View) -> Component:
    chosen = view.options(Grouping).group_height
    chips = [
        action(
            typeset(name.label),
            {"group-height": None if scale == "z" else scale},
            pressed=scale == chosen,
            help=name.note or None,
        )
        for scale, name in SCALES.items()
    ]
    return row(*chips, kind="chips height-scales")


def shown(page: Page, view: View, *, has_profiles: bool = True) -> MainParts | None:
    """None if nothing is compared, or if the groups cannot be made: `answer` then says why."""
    grouped = page.seen_in(view)
    if grouped is page:
        return None
    try:
        grouped.results(view)
        said = answer(grouped, view)
    except InputError:
        return None
    except PendingError as pending:
        return MainParts(None, waiting(pending))
    names = ExhibitNames.of(page)
    scales = _scales(view) if has_profiles else None
    tables = cards(grouped, view, [names.table, names.differences])
    if view.options(Grouping).group_by == "month":
        figure = cards(grouped, view, [names.main])
        tables += cards(grouped, view, [names.curves], controls=scales)
    else:
        figure = cards(grouped, view, [names.main], controls=scales)
    whole = "the whole selection" if view.options(Grouping).group_by else "the present selection"
    closing_note = note(f"The tabs below are of {whole}. Click a group’s name for its own.")
    return MainParts(said, figure, row(*tables, closing_note, kind="group-tables"))
