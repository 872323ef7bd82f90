"""The buildings of a view: their survey, and the exhibits that need no wind."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ..analysis.arrays import Array
from ..analysis.buildings import methods_paragraph
from ..analysis.buildings.curves import density_curves, method_lengths
from ..analysis.buildings.doubts import doubts
from ..analysis.buildings.findings import BuildingsFarFromSite
from ..analysis.buildings.morphometry import METHODS, Buildings, roughness, under_canopy
from ..analysis.buildings.terrain_classes import ClassLength, TerrainClasses, class_lengths
from ..analysis.buildings.wedges import FIGURES, Site, Survey
from ..analysis.buildings.weighting import FootprintSensor
from ..analysis.errors import EmptySelectionError, InputError
from ..analysis.findings import Doubt
from ..analysis.footprint.options import FootprintOptions, idle_options
from ..analysis.footprint.turbulence import turbulence_by_sector
from ..analysis.options import Options
from ..analysis.progress import Progress
from ..analysis.selection.options import FILTER_KEYS, SETUP_KEYS, Binning
from ..analysis.selection.records import select
from ..components.buildings import survey as shown
from ..components.figure import Figure
from ..components.table import Table
from ..data.buildings import BuildingData, far_from, overview_map, place
from . import footprint, footprint_case
from .page import Exhibit
from .view import PendingError, View

_SECONDS_PER_CELL = 6e-7
_SECONDS_PER_SECTOR = 0.08
_MB_PER_CELL = 5e-5


def _data(view: View) -> BuildingData:
    if view.buildings is None:
        raise InputError(
            "Drop footprints with heights (GeoJSON, shapefile or GeoPackage), or a surface model "
            "with its ground model (GeoTIFF), anywhere on the page."
        )
    return view.buildings


def _is_weighted(view: View) -> bool:
    return view.options(Site).weighting == "footprint"


def _typed(view: View) -> Buildings:
    return under_canopy(view.options(Buildings), view.selection.canopy_height)


def _choices(view: View) -> Buildings:
    return view.options(Buildings).model_copy(update=dict.fromkeys(FIGURES))


def building_inputs(view: View) -> tuple[Options | str, ...]:
    """What a result depends on, beside the selection, if it depends on the survey."""
    if view.buildings is None:
        return ()
    weights = (view.options(FootprintOptions), _choices(view)) if _is_weighted(view) else ()
    return view.buildings.content_hash, view.options(Site), view.options(Binning), *weights


def _sensor(view: View) -> tuple[FootprintSensor, list[str]]:
    """In the selected records' usual air, with what stands in for what they lack."""
    options = view.options(FootprintOptions)
    filtered, records = select(
        view.dataset, footprint.above_canopy(view).selection, fewest_heights=1
    )
    mast = filtered.mast
    height = options.sensor_height or (None if mast.estimated else mast.flux_height)
    if height is None:
        raise EmptySelectionError(
            "Weighting by the footprint needs the sensor’s height: give sensor-height.",
            ("weighting",),
        )
    air, assumed = turbulence_by_sector(mast, records, options, view.options(Binning).compass)
    return FootprintSensor(height, options.footprint_model, air), [str(one) for one in assumed]


def measure_wedges(view: View, progress: Progress) -> tuple[Survey, Site, tuple[str, ...]]:
    sensor, assumed = _sensor(view) if _is_weighted(view) else (None, [])
    placed = place(_data(view), view.options(Site))
    progress(0.4)
    survey = placed.survey(view.options(Binning).compass, sensor, _choices(view), progress)
    return survey, placed.site, (*placed.notes, *assumed)


def surveyed(view: View) -> tuple[Survey, Site, tuple[str, ...]]:
    """The survey, the site as it was settled, and the warnings."""
    data, site, weighted = _data(view), view.options(Site), _is_weighted(view)
    cells = (2 * (site.radius or (700 if weighted else 300)) / (site.cell or 1)) ** 2
    sectors = len(view.options(Binning).compass) * weighted
    seconds = _SECONDS_PER_CELL * cells * (1 + sectors / 12) + _SECONDS_PER_SECTOR * sectors
    # Only a footprint depends on the records.
    own = view if weighted else view.without((*FILTER_KEYS, *SETUP_KEYS))
    survey, settled, notes = own.slow(
        measure_wedges, *building_inputs(view), seconds=seconds, megabytes=_MB_PER_CELL * cells
    )
    return survey, settled, (*far(view), *data.warnings, *notes)


def _far(view: View) -> list[BuildingsFarFromSite]:
    return far_from(_data(view), view.options(Site), *footprint.site_of(view.dataset))


def far(view: View) -> list[str]:
    """A warning if the buildings are not those of the dataset's site."""
    return [str(doubt) for doubt in _far(view)]


def survey_of(view: View) -> Survey | None:
    return None if view.buildings is None else surveyed(view)[0]


def site_figures(view: View) -> Buildings:
    """Those of the survey's whole circle, or else the typed ones."""
    typed, survey = _typed(view), survey_of(view)
    found = survey.whole.buildings(typed) if survey else typed
    if survey and found is None:
        raise InputError(str(survey.whole.flags[0]))
    return found or typed


def classes(view: View) -> dict[str, ClassLength]:
    """The z0 of a local climate zone and of a Davenport class, if they are chosen."""
    return class_lengths(view.options(TerrainClasses))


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
    site, survey = site_figures(view), survey_of(view)
    if not (site.mean_height or classes(view)):
        raise InputError(
            "Type the buildings’ figures, take those of Rome or Shibuya, or choose a class above."
        )
    lengths = survey.whole.roughness if survey else roughness
    found = {key: lengths(key, site) for key in METHODS if site.mean_height}
    return shown.methods_table(found, site.mean_height or math.nan, classes(view))


def lengths_by_method(view: View) -> dict[str, Array]:
    """Each method's z0 and d (2 × sector), to stand beside the wind's."""
    return method_lengths(_typed(view), survey_of(view), len(view.options(Binning).compass))


def _shows_footprint(view: View) -> bool:
    return view.query.get("tab") == "footprint"


def results(view: View) -> dict[str, Any]:
    """The surroundings' part of the Roughness page's numbers. The footprint's come with its tab."""
    found: dict[str, Any] = {"warnings": []}
    if view.buildings is not None:
        survey, _, warnings = surveyed(view)
        found = {"buildings": survey.to_dict(view.options(Buildings)), "warnings": list(warnings)}
    if chosen := classes(view):
        found["classes"] = {key: one.to_dict() for key, one in chosen.items()}
    if _shows_footprint(view):
        try:
            found["footprint"] = footprint.numbers(footprint.above_canopy(view))
        except InputError as error:
            found |= {"footprint": None, "warnings": [*found["warnings"], str(error)]}
    return found


def survey_methods(view: View) -> list[str]:
    """How the buildings' figures were measured, for a page that names the methods itself."""
    return methods_paragraph.methods((), survey_of(view))


def methods(view: View) -> list[str]:
    """The surroundings' part of the methods paragraph."""
    said = methods_paragraph.class_methods(classes(view))
    with suppress(InputError, PendingError):
        said = [*methods_paragraph.methods(lengths_by_method(view), survey_of(view)), *said]
    with suppress(InputError):
        said += (
            footprint.PAGE.methods(footprint.above_canopy(view)) if _shows_footprint(view) else ()
        )
    return said


def reasons(view: View) -> list[Doubt]:
    """What the buildings give cause to doubt, where their z0 and d are used."""
    with suppress(InputError, PendingError):
        if survey := survey_of(view):
            return [*_far(view), *doubts(survey, view.options(Buildings))]
    return []


def idle(view: View) -> dict[str, str]:
    """The options about the surroundings that are set and have no effect, each with the reason."""
    if view.buildings is None:
        found = dict.fromkeys(view.options(Site).to_query(), "there is no file of buildings")
    else:
        typed = [k for k in view.options(Buildings).to_query() if k.replace("-", "_") in FIGURES]
        found = dict.fromkeys(typed, "the file of buildings gives the figures")
    figures = view.options(Buildings)
    if view.buildings is None and figures.mean_height is None:
        found |= dict.fromkeys(figures.to_query(), "the building methods need a mean height")
    return found | (idle_options(view.options(FootprintOptions)) if _shows_footprint(view) else {})


def only_for_footprint(view: View) -> Iterator[str]:
    """Warnings for a report, which holds no footprint. On the page these options have a tab."""
    if _shows_footprint(view) or view.options(Site).weighting == "footprint":
        return
    for key in (key for kind in footprint_case.OPTIONS for key in view.options(kind).to_query()):
        instead = " Give fixed-d for the estimate." * (key == "displacement")
        yield f"The option {key} has no effect: only a footprint uses it.{instead}"


OPTIONS: tuple[type[Options], ...] = (TerrainClasses, *footprint_case.OPTIONS)
"""The Roughness page's options, beyond `Site`, for what is said of the surroundings."""

FILES = footprint.FILES

EXHIBITS = {
    "map": Exhibit("Buildings and wedges", _map, "buildings#files", "none"),
    "wedges": Exhibit("The buildings in each sector", _sectors, "buildings#sectors", "none"),
    "densities": Exhibit(
        "The methods against plan density", _densities, "buildings#methods", "none"
    ),
    "calculator": Exhibit("z₀ and d of the site", _methods, "buildings#methods", "none"),
    **footprint.EXHIBITS,
}
