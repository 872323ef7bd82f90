"""A case's estimate of z0 and d, for every page that needs one."""

from ...analysis.roughness import site
from ...analysis.roughness.change import Steadiness
from ...analysis.roughness.estimator.estimate import Estimate
from ...analysis.roughness.options import RoughnessOptions
from ...analysis.selection.filters import Filtered
from ...analysis.selection.options import FILTER_KEYS
from .case import Case
from .store import kept

_SUGGESTED_NARROWING = (
    "heights",
    "flux-height",
    "zeta",
    "min-speed",
    "exclude-dates",
    "exclude-sector",
)
_OF_ONE_STATE = ("dates", "exclude-dates", "months")
_OF_SPEED = ("min-speed", "max-speed", "speed-height")


def _selected(case: Case, options: RoughnessOptions) -> Filtered:
    """The records that the estimate narrows. One height will do."""
    filtered = case.filtered(needs_ustar=options.needs_ustar, fewest_heights=1)
    filtered.require_records()
    return filtered


@kept
def estimates(case: Case, options: RoughnessOptions, *, is_brief: bool = False) -> site.Estimates:
    selected = _selected(case, options)
    return site.estimates(selected, case.surface, case.suspects, options, is_brief=is_brief)


@kept
def estimate_alone(case: Case, options: RoughnessOptions) -> Estimate:
    """For all directions, and without its range."""
    return site.estimate_alone(_selected(case, options), case.surface, case.suspects, options)


@kept
def _steadiness(case: Case) -> Steadiness:
    return site.steadiness_alone(_selected(case, RoughnessOptions()), case.surface, case.suspects)


def steadiness_of_site(case: Case) -> Steadiness:
    """Whether z0 changes within the case's dates, and within its speeds if it has a greatest.

    The other filters are left off, so that it is not worked out again whenever one of them moves.
    """
    kept_on = _OF_ONE_STATE if case.selection.max_speed is None else (*_OF_ONE_STATE, *_OF_SPEED)
    return _steadiness(case.changed({key: None for key in FILTER_KEYS if key not in kept_on}))


def displacement_of_site(case: Case) -> float:
    """The estimate's d to two digits, in metres, and 0 on open ground.

    It is taken from all records and heights, with none of the Roughness page's options. So every
    page suggests the same, and nothing that is typed there changes another page unseen.
    """
    if not case.surface.has_canopy:
        return 0.0
    wide = case.changed(dict.fromkeys(_SUGGESTED_NARROWING))
    return float(f"{estimate_alone(wide, RoughnessOptions()).basis.d:.2g}")
