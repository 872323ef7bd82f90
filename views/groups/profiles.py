"""The groups' mean profiles, against the scale of height that the view asks for."""

from contextlib import suppress

from ...analysis.errors import InputError
from ...analysis.groups.heights import HeightScale, Scale, from_estimate
from ...analysis.groups.measures import GroupProfile
from ...analysis.groups.options import Grouping
from ...analysis.groups.result import GroupResult, SideBySide
from ...analysis.roughness.options import RoughnessOptions
from ...components.groups.curves import Drawn, profiles_panel
from ..frame.estimate import estimate_alone
from ..frame.page import Page
from ..frame.view import View
from .members import members


def _scale_of(scale: Scale, group: GroupResult, view: View) -> HeightScale | None:
    if scale == "z":
        return HeightScale()
    if scale == "top" and isinstance(group.drawn, GroupProfile):
        return HeightScale(float(group.drawn.heights[-1]))
    if scale == "canopy" and view.selection.canopy_height:
        return HeightScale(view.selection.canopy_height)
    with suppress(InputError):
        return from_estimate(scale, estimate_alone(view.case, view.options(RoughnessOptions)))
    return None


def profiles(
    page: Page, view: View, found: SideBySide, *, log: bool = True, over_ustar: bool = False
) -> Drawn:
    """Against (z − d)/z0 the speeds are over u∗ anyway, so that the log law is one line for all."""
    scale = view.options(Grouping).group_height
    scales = {}
    for group, member in zip(found.groups, members(page, view), strict=True):
        own = _scale_of(scale, group, member.view) if member.view and group.drawn else None
        if own:
            scales[group.label] = own
    return profiles_panel(
        found, scale, scales, log=log, over_ustar=over_ustar or scale == "log-law"
    )
