"""What a view's options do: which have no effect, and which fix a value.

All of this follows from what each option declares (`analysis/options/roles.py`).
"""

from ...analysis.buildings.wedges import Site
from ...analysis.groups.options import Grouping
from ...analysis.options import Role, Scope, Setting, Situation
from ...analysis.options.effects import Effects, effects
from ...analysis.text import listed, quoted
from ..frame.page import Page
from ..frame.view import View
from .suggestion import own_keys, suggested_in

_FILE_OF_BUILDINGS = Role(
    Scope.DATASET, told=lambda setting: f"the buildings of {quoted(setting.value)}"
)


def _situation(page: Page, view: View) -> Situation:
    filtered, records = page.select(view)
    mast = filtered.mast
    situation = Situation(
        reader=view.options,
        heights=mast.heights,
        ustar_heights=view.dataset["ustar"].heights,
        flux_height=mast.flux_height,
        has_measured_ustar=mast.has_measured_ustar,
        has_direction=records.has_direction,
        inverse_l=records.inverse_l,
        has_buildings=page.uses_buildings and view.buildings is not None,
        tells_day_from_night=bool(view.selection.daylight)
        or (page.is_grouped and view.options(Grouping).group_by == "day-night"),
    )
    return page.analysis.situation(view, situation) if page.analysis else situation


def effects_in(page: Page, view: View) -> Effects:
    """The view's settings, sorted into those that have an effect on this page and the rest."""
    situation = _situation(page, view)
    needs = page.analysis.needs if page.analysis else {}
    found = effects(page.own_options, needs, situation)
    if view.buildings and page.uses_buildings:
        # The file is no option, but it has an effect where the options about it have one.
        file = Setting("buildings", "", view.buildings.name, _FILE_OF_BUILDINGS)
        why = needs[Site](situation, file) if Site in needs else None
        if why:
            found.idle[file.key] = why
        else:
            found.effective.append(file)
    return found


def fixed_by_user(view: View, found: Effects) -> list[str]:
    """A sentence that names the values which the user has fixed, if there are any."""
    suggested = suggested_in(view, own_keys(view))
    fixed = [one.phrase() for one in found.effective if one.role.fixes and one.key not in suggested]
    return [f"Fixed by you: {listed(fixed)}."] if fixed else []
