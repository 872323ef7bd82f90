"""How the Climate page compares groups."""

from ...analysis.groups.measures import Headlines
from ...analysis.groups.topics.climate import headlines
from ..frame.view import View
from ..groups.profiles import profiles
from ..groups.results import Comparable
from . import target
from .results import climate, records_of


def _headlines(view: View) -> Headlines:
    at_target = target.speeds(view) if target.is_asked(view) else None
    return headlines(records_of(view.case), climate(view), at_target)


COMPARABLE = Comparable(headlines=_headlines, curves=profiles)
