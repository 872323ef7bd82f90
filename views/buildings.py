"""The buildings of a view: their survey, and the exhibits that need no wind."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ..analysis.arrays import Array
from ..analysis.buildings.curves import density_curves, method_lengths
from ..analysis.buildings.morphometry import METHODS, Buildings, all_methods
from ..analysis.buildings.wedges import FIGURES, Site, Survey
from ..analysis.errors import InputError
from ..analysis.options import Options
from ..analysis.progress import Progress
from ..analysis.selection.options import FILTER_KEYS, SETUP_KEYS, Binning
from ..analysis.text import listed, percent
from ..analysis.trust import Reason
from ..components.buildings import survey as shown
from ..components.figure import Figure
from ..components.table import Table
from ..data.buildings import BuildingData, overview_map, place, request
from .page import Exhibit
from .view import PendingError, View

_SECONDS_PER_CELL = 6e-7
_LEAST_COVERAGE = 0.8


def _data(view: View) -> BuildingData:
    if view.buildings is None:
        raise InputError(
            "Drop footprints with heights (GeoJSON, shapefile or GeoPackage), or a surface model "
            "with its ground model (GeoTIFF), anywhere on the page."
        )
    return view.buildings


def building_inputs(view: View) -> tuple[Site | Binning | str, ...]:
    """What a result depends on if it depends on the survey."""
    if view.buildings is None:
        return ()
    return view.buildings.content_hash, view.options(Site), view.options(Binning)


def measure_wedges(view: View, progress: Progress) -> tuple[Survey, Site, tuple[str, ...]]:
    placed = place(_data(view), view.options(Site))
    progress(0.5)
    return placed.survey(view.options(Binning).compass), placed.site, placed.notes


def surveyed(view: View) -> tuple[Survey, Site, tuple[str, ...]]:
    """The survey, the site as it was settled, and the warnings."""
    data, site = _data(view), view.options(Site)
    seconds = _SECONDS_PER_CELL * (2 * (site.radius or 300) / (site.cell or 1)) ** 2
    plain = view.without((*FILTER_KEYS, *SETUP_KEYS))
    survey, settled, notes = plain.slow(measure_wedges, *building_inputs(view), seconds=seconds)
    return survey, settled, (*data.warnings, *notes)


def survey_of(view: View) -> Survey | None:
    return None if view.buildings is None else surveyed(view)[0]


def site_figures(view: View) -> Buildings:
    """Those of the survey's whole circle, or else the typed ones."""
    typed, survey = view.options(Buildings), survey_of(view)
    found = survey.whole.buildings(typed) if survey else typed
    if survey and found is None:
        raise InputError(survey.whole.flags[0])
    return found or typed


def _map(view: View) -> Figure:
    """It is drawn even where the survey fails, since it shows what is wrong."""
    data, site, survey = _data(view), view.options(Site), None
    grid = view.without(FILTER_KEYS).cached(
        "map", lambda: overview_map(data, site), data.content_hash, site
    )
    with suppress(InputError, PendingError):
        survey = survey_of(view)
    return shown.map_figure(grid, survey, site.min_building_height)


def _sectors(view: View) -> Table:
    return shown.survey_table(surveyed(view)[0], view.options(Buildings))


def _densities(view: View) -> Figure:
    site = site_figures(view)
    return shown.density_figure(site, *density_curves(site))


def _methods(view: View) -> Table:
    if not (site := site_figures(view)).mean_height:
        raise InputError(
            "Type the figures under “Buildings” above, or take those of Rome or Shibuya."
        )
    return shown.methods_table(site)


def morphometry(
    files: request.Paths | None, ground: request.Paths | None, options: Mapping[str, Any]
) -> dict[str, Any]:
    """What `windprofile morphometry` prints."""
    choices, site, binning = request.split(options, has_file=files is not None)
    if files is None:
        if ground is not None:
            raise InputError("A ground model needs a surface model: give that as buildings.")
        return all_methods(choices)
    return request.report(request.read_paths(files, ground), site, binning.compass, choices)


def lengths_by_method(view: View) -> dict[str, Array]:
    """Each method's z0 and d (2 × sector), to stand beside the wind's."""
    sectors = len(view.options(Binning).compass)
    return method_lengths(view.options(Buildings), survey_of(view), sectors)


def results(view: View) -> dict[str, Any]:
    """The buildings' part of the Roughness page's numbers."""
    if view.buildings is None:
        return {"warnings": []}
    survey, _, warnings = surveyed(view)
    return {"buildings": survey.to_dict(view.options(Buildings)), "warnings": list(warnings)}


def methods(view: View) -> list[str]:
    """The buildings' part of the methods paragraph."""
    used = [f"@{METHODS[key].source}" for key in lengths_by_method(view)]
    return [f"Morphometric z₀ and d follow {listed(dict.fromkeys(used))}."] if used else []


def reasons(view: View) -> list[Reason]:
    """What the buildings give cause to doubt, where their z0 and d are used."""
    survey = survey_of(view)
    if survey is None or not survey.whole.coverage < _LEAST_COVERAGE:
        return []
    text = f"The buildings cover {percent(survey.whole.coverage)} of the circle around the site."
    return [Reason("fair", text, "Use a radius that fits the data.", {"radius": None})]


def idle(view: View) -> dict[str, str]:
    """The options about buildings that are set and have no effect, each with the reason."""
    if view.buildings is None:
        return dict.fromkeys(view.options(Site).to_query(), "there is no file of buildings")
    typed = [key for key in view.options(Buildings).to_query() if key.replace("-", "_") in FIGURES]
    return dict.fromkeys(typed, "the file of buildings gives the figures")


OPTIONS: tuple[type[Options], ...] = ()
"""The Roughness page's options, beyond `Site`, for what is said of the surroundings."""

EXHIBITS = {
    "map": Exhibit("Buildings and wedges", _map, "buildings#files", "none"),
    "wedges": Exhibit("The buildings in each sector", _sectors, "buildings#sectors", "none"),
    "densities": Exhibit(
        "The methods against plan density", _densities, "buildings#methods", "none"
    ),
    "calculator": Exhibit("z₀ and d of the site", _methods, "buildings#methods", "none"),
}
