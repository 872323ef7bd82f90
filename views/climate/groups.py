"""How the Climate page compares groups."""

from ...analysis.groups.measures import Headlines
from ...analysis.groups.topics.climate import headlines
from ..frame.view import View
from ..groups.profiles import profiles
from ..groups.results import Comparable
from .results import climate, records_of


def _headlines(view: View) -> Headlines:
    return headlines(records_of(view.case), climate(view))


COMPARABLE = Comparable(headlines=_headlines, curves=profiles)
