"""What every page's callbacks share: the view in, cards out."""

from collections.abc import Iterable
from typing import NamedTuple

from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from ..analysis.errors import EmptySelectionError, InputError
from ..components.cards import card, figure_body, progress_bar, table_body
from ..components.elements import Children, Static, action, notice
from ..components.figure import Figure
from ..server.services import services
from ..views.frame.page import Page
from ..views.frame.slow import PendingError
from ..views.frame.view import View

VIEW = "view"
"""The store that holds the link's query. assets/0-view.js writes it."""

State = dict[str, str] | None


class DetailTab(NamedTuple):
    """A tab under a page's main figure, with the names of the exhibits that it shows."""

    title: str
    exhibits: tuple[str, ...]


def page_view(page: object) -> dict[str, object]:
    """The id of a page's own copy of VIEW, so that its callbacks rest while it is shut."""
    return {"view-of": page}


def hints_of(page: object) -> dict[str, object]:
    """The id of the store of what is in effect for keys left open, such as a fitted value.

    Its arrival also tells the browser that the page has answered.
    """
    return {"hints-of": page}


def open_view(state: State) -> View:
    """The view that a callback is asked about; none before the browser has read its link."""
    if state is None:
        raise PreventUpdate
    return services().view({key: str(value) for key, value in state.items()})


def refusal(view: View, error: InputError) -> Component:
    """Why there is no result, and a button that undoes the cause if that is a choice."""
    if isinstance(error, EmptySelectionError) and view.query.keys() & set(error.keys):
        return notice(str(error), action("Undo this choice", dict.fromkeys(error.keys)))
    return notice(str(error))


def waiting(pending: PendingError) -> Component:
    """A job's progress, or the way to start it again."""
    if pending.job:
        return progress_bar(pending.job)
    return notice("Cancelled.", action("Start again", {"cancel": None}), tone="plain")


def cards(
    page: Page, view: View, names: Iterable[str], controls: Children = None
) -> list[Component]:
    """A card for each exhibit, with any `controls` under it. One that cannot be made says why."""
    shown: list[Component] = []
    for name in names:
        exhibit = page.exhibits[name]
        built = None
        try:
            built = page.exhibit(name, view)
            body = figure_body(name, built) if isinstance(built, Figure) else table_body(built)
        except InputError as error:
            body = [notice(str(error), tone="plain")]
        except PendingError as pending:
            body = [waiting(pending)]
        if controls is not None:
            body.append(controls)
        facts = {"simulated": exhibit.is_simulated(view), "ready": built is not None}
        shown.append(Static(card(name, exhibit.title, body, method=exhibit.method, **facts)))
    return shown
