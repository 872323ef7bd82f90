"""A lesson's figure alone, for assets/papers.js to draw while a slider moves."""

from flask import Blueprint
from flask.typing import ResponseReturnValue

from ..components.figure import Figure
from ..components.screen import on_screen
from ..server.guard import limit_rate
from ..server.routes import view_argument
from ..server.services import services
from ..views.papers import PAGE, PapersDisplay

routes = Blueprint("lessons", __name__)


@routes.get("/lesson")
def lesson() -> ResponseReturnValue:
    limit_rate("steps of a slider", services().settings.updates_per_minute, 60)
    view = services().view(view_argument())
    figure = PAGE.exhibit(f"lesson-{view.options(PapersDisplay).tab}", view)
    assert isinstance(figure, Figure)
    return [on_screen(panel, figure.visible(panel), figure.pick) for panel in figure.panels]
