"""How the Roughness page compares groups."""

from ...analysis.groups.measures import Headlines
from ...analysis.groups.topics import roughness
from ...analysis.roughness.estimator.choosing import Observations
from ...analysis.roughness.options import RoughnessOptions
from ..frame.view import View
from ..groups.profiles import profiles
from ..groups.results import Comparable
from .results import estimates


def _headlines(view: View) -> Headlines:
    found, case, options = estimates(view), view.case, view.options(RoughnessOptions)
    filtered = case.filtered(needs_ustar=options.needs_ustar, fewest_heights=1)
    return roughness.headlines(Observations(filtered, case.surface, case.suspects, options), found)


COMPARABLE = Comparable(headlines=_headlines, curves=profiles)
