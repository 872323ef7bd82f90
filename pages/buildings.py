"""The Roughness page's tabs about the surroundings, and their controls."""

from contextlib import suppress

from dash import html

from ..analysis.errors import InputError
from ..analysis.options import written
from ..components.buildings.controls import site_fields
from ..components.elements import Children, notice, row
from ..views.buildings import surveyed
from ..views.page import Page
from ..views.view import PendingError, View
from .showing import cards

_EXHIBITS = {"buildings": ("map", "wedges"), "calculator": ("densities", "calculator")}


def tabs() -> dict[str, tuple[str, Children]]:
    """Each tab's title and controls."""
    site = row(*site_fields(), html.P("Or click the map.", className="note"), kind="toolbar")
    return {"buildings": ("Buildings", site), "calculator": ("Calculator", None)}


def hints(view: View) -> dict[str, str]:
    with suppress(InputError, PendingError):
        site = surveyed(view)[1]
        return {"radius": written(site.radius), "cell": written(site.cell), "at": written(site.at)}
    return {}


def details(page: Page, view: View, tab: str) -> Children:
    warnings: tuple[str, ...] = ()
    if tab == "buildings" and view.buildings is None:
        return cards(page, view, ["map"])
    with suppress(InputError, PendingError):
        warnings = surveyed(view)[2] if tab == "buildings" else ()
    return [*([notice(" ".join(warnings))] if warnings else []), *cards(page, view, _EXHIBITS[tab])]
