"""How the Profiles page compares groups."""

from ...analysis.comparison import cost
from ...analysis.comparison.options import CompareOptions
from ...analysis.groups.measures import Headlines
from ...analysis.groups.result import SideBySide
from ...analysis.groups.topics.comparison import headlines
from ...components.groups.curves import Drawn
from ..frame.page import Page
from ..frame.view import View
from ..groups.profiles import profiles
from ..groups.results import Comparable
from .results import ProfilesDisplay, comparison, select


def _headlines(view: View) -> Headlines:
    _, records = select(view)
    return headlines(comparison(view), records)


def _curves(page: Page, view: View, found: SideBySide) -> Drawn:
    display = view.options(ProfilesDisplay)
    return profiles(page, view, found, log=display.log, over_ustar=display.scaled)


def _seconds(view: View) -> float:
    return cost.expected_seconds(view.dataset, view.selection, view.options(CompareOptions))


COMPARABLE = Comparable(
    headlines=_headlines, curves=_curves, answer_title="Best model", seconds=_seconds
)
