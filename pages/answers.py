"""What every analysis page says with its verdict, and after its details."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from ..components.cards import verdict_block
from ..components.elements import Children
from ..views.page import Page
from ..views.view import View


def answer(page: Page, view: View, warnings: Sequence[str] = ()) -> Children:
    """The verdict, with how far to trust it."""
    assert page.verdict
    headline, evidence, cautions = page.verdict(view)
    return verdict_block(headline, evidence, [*cautions, *warnings])


def closing(page: Page) -> Component:
    """The end of the page's layout."""
    return html.Div(id={"closing-of": page.name})
