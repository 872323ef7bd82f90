"""How the Flux–gradient page compares groups."""

from ...analysis.groups.measures import Headlines
from ...analysis.groups.result import SideBySide
from ...analysis.groups.topics.similarity import headlines
from ...analysis.similarity.options import SimilarityOptions
from ...components.groups.curves import Drawn, phi_panel
from ..frame.page import Page
from ..frame.view import View
from ..groups.results import Comparable
from .results import SimilarityDisplay, level, main_side, result


def _headlines(view: View) -> Headlines:
    relation = result(view).sides[main_side(view)]
    return headlines(level(view.case, view.options(SimilarityOptions)), relation)


def _curves(page: Page, view: View, found: SideBySide) -> Drawn:
    display, against = view.options(SimilarityDisplay), view.options(SimilarityOptions).against
    return phi_panel(found, main_side(view), against, display.functions, log=display.axes == "log")


COMPARABLE = Comparable(
    headlines=_headlines,
    curves=_curves,
    answer_title="Finding",
    shared=lambda view: {"side": main_side(view)},
)
