"""Where does the flux come from? The footprint's results, figures and tables."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ..analysis.arrays import plain
from ..analysis.bibliography import written_out
from ..analysis.buildings.doubts import source_area_off_map
from ..analysis.buildings.wedges import Site
from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.footprint import verdict
from ..analysis.footprint.case import OneCase, one_case, typical_cases
from ..analysis.footprint.conditions import conditions, sensor_height
from ..analysis.footprint.doubts import doubts
from ..analysis.footprint.ground import Ground, WindEstimate, choose_ground, needs_estimate
from ..analysis.footprint.methods_paragraph import methods
from ..analysis.footprint.models import MODELS
from ..analysis.footprint.options import CaseWind, FootprintOptions, SurfaceLengths, idle_options
from ..analysis.footprint.result import Footprints, footprints
from ..analysis.footprint.source_area import SourceArea
from ..analysis.options import Options
from ..analysis.roughness.options import RoughnessOptions
from ..analysis.selection.doubts import Used
from ..analysis.selection.options import Binning
from ..analysis.selection.records import Records
from ..analysis.text import exact
from ..components.figure import Figure
from ..components.footprint import figures, tables
from ..data.buildings import covers, far_from, overview_map
from ..data.formats.native import comment_lines
from . import record_tables, site
from .advice import Advice, changed
from .estimate import estimates
from .footprint_case import typed_case, with_model
from .page import Exhibit, Page
from .view import View


def _wind_estimate(view: View) -> WindEstimate | None:
    """What the Roughness page's estimate says of the ground; None if it has no z0."""
    found = estimates(view)
    whole = found.whole
    if whole.lack:
        return None
    return WindEstimate(
        z0=whole.z0,
        d=whole.basis.d,
        d_origin=whole.basis.displacement,
        d_is_known=math.isfinite(whole.d),
        d_range=whole.d_range,
        compass=found.compass,
        sector_z0=np.array([sector.z0 for sector in found.sectors]),
        sector_d=np.array([sector.basis.d for sector in found.sectors]),
    )


def _ground(view: View, records: Records) -> Ground:
    typed = view.options(SurfaceLengths)
    estimate = _wind_estimate(view) if needs_estimate(typed) else None
    return choose_ground(typed, estimate, view.selection.canopy_height, records.direction)


def _inputs(view: View) -> list[Options]:
    return [view.options(kind) for kind in (FootprintOptions, SurfaceLengths, RoughnessOptions)]


def result(view: View) -> Footprints:
    def compute() -> Footprints:
        (filtered, records), options = PAGE.select(view), view.options(FootprintOptions)
        sensor_height(filtered.mast, options)
        air = conditions(filtered.mast, records, options, _ground(view, records))
        return footprints(options.footprint_model, air, records, view.options(Binning).compass)

    return view.held("footprints", compute, *_inputs(view))


def source_area(view: View) -> SourceArea:
    return view.cached("source-area", lambda: result(view).source_area(), *_inputs(view))


def share_on_map(view: View) -> float:
    """How much of the flux comes from ground that the buildings' file covers; NaN without one."""
    if (data := view.buildings) is None:
        return math.nan

    def compute() -> float:
        area, some = source_area(view), np.s_[:, ::4]
        east, north = area.cells()
        return 4 * float(area.flux[some][covers(data, at, east[some], north[some])].sum())

    at = view.options(Site)
    return min(view.cached("on-map", compute, *_inputs(view), data.content_hash, at), 1.0)


def site_of(dataset: Dataset) -> tuple[float | None, float | None]:
    """Its latitude, and its longitude if a file or the user has stated one."""
    files: Any = dataset.report.get("files", ()) if dataset.report else ()
    stated = (file.get("answers", {}).get("longitude") for file in files)
    return dataset.latitude, next((value for value in stated if value is not None), None)


def warnings(view: View) -> list[str]:
    """Of the buildings under the source area."""
    if view.buildings is None:
        return []
    try:
        far = far_from(view.buildings, view.options(Site), *site_of(view.dataset))
        return [str(finding) for finding in (*far, *source_area_off_map(share_on_map(view)))]
    except InputError as error:
        return [str(error)] if getattr(error, "keys", ()) else []


def _map(view: View) -> Figure:
    """Buildings that cannot be placed are left off, and `warnings` says why."""
    area, at, under = source_area(view), view.options(Site), None
    if (data := view.buildings) is not None:
        half = figures.map_half_width(area)
        with suppress(InputError):
            grid = view.cached(
                "under", lambda: overview_map(data, at, half), data.content_hash, at, half
            )
            under = figures.MappedBuildings(grid, at.min_building_height, share_on_map(view))
    return figures.map_figure(result(view), area, under)


def cases(view: View) -> dict[str, OneCase]:
    """One case by each model: what is typed, and for the rest the selected records' medians."""
    options, case = view.options(FootprintOptions), view.options(CaseWind)
    typed = view.options(SurfaceLengths)
    try:
        return typical_cases(result(view), options, case)
    except InputError:
        each = {key: options.model_copy(update={"footprint_model": key}) for key in MODELS}
        canopy = view.selection.canopy_height
        return {key: one_case(own, case, typed, canopy) for key, own in each.items()}


def numbers(view: View) -> dict[str, Any]:
    """The reach, the source area, and a case if one is typed."""
    found, areas = result(view), None
    with suppress(InputError):
        areas = {
            f"{100 * share:.0f}": {
                "area_m2": one.area,
                "area_interval_m2": one.interval,
                "reach_m": one.reach,
            }
            for share, one in source_area(view).outlines.items()
        }
    report = found.to_dict() | {"source_area": areas, "share_on_map": None}
    with suppress(InputError):
        report["share_on_map"] = share_on_map(view)
    if view.options(CaseWind).to_query():
        report["case"] = cases(view)[found.model].to_dict()
    return plain(report | {"verdict": str(verdict.verdict(found))})


def _results(view: View) -> dict[str, Any]:
    funnel = [{"filter": one.label, "records": one.records} for one in PAGE.filtered(view).funnel()]
    flags = [str(flag) for flag in result(view).flags]
    return numbers(view) | {"funnel": funnel, "warnings": [*flags, *warnings(view)]}


def records_csv(view: View) -> bytes:
    """Each selected record's distances and flags; or else the reason why there are none."""
    import pandas as pd

    try:
        found, (filtered, records) = result(view), PAGE.select(view)
    except InputError as error:
        return comment_lines({"no footprints": str(error)}).encode()
    flags = np.full(len(records), "", object)
    for key, hit in found.broken.items():
        flags[hit] += f" {key}"
    richardson = record_tables.richardson_columns(filtered.mast)
    columns = {
        "direction_deg": found.direction,
        **{f"{name}_m": x for name, x in found.distances._asdict().items()},
        "used": found.used.astype(float),
        "flags": pd.Series(flags).str.strip().to_numpy(),
        **{name: values[records.rows] for name, values in richardson.items()},
    }
    method = written_out(_settings(view))
    return record_tables.records_csv(view.dataset, records.rows, columns, method)


def _settings(view: View) -> str:
    found = result(view)
    said = f"Footprints by @{MODELS[found.model].source}, for {verdict.surface(found.conditions)}."
    return " ".join([said, *map(str, found.conditions.stand_ins)])


def above_canopy(view: View) -> View:
    """Unless a flux height is chosen, the lowest sonic that is clear of the canopy."""
    selection = view.selection
    if selection.flux_height or selection.fluxes != "measured":
        return view
    if not (surface := site.surface(view)).sheltered or not surface.flux_height:
        return view
    return changed(view, {"flux-height": exact(surface.flux_height)})


def footprint(dataset: Dataset | None, options: Mapping[str, Any]) -> dict[str, Any]:
    """What `windprofile footprint` prints."""
    if dataset is None:
        return typed_case(options)[1]
    return PAGE.report(above_canopy(PAGE.view(dataset, with_model(options))))


def _idle(view: View) -> dict[str, str]:
    why = "the buildings are only drawn under the source area"
    unused = [k for k in view.options(Site).to_query() if k in ("radius", "cell", "weighting")]
    return idle_options(view.options(FootprintOptions)) | dict.fromkeys(unused, why)


def _used(view: View) -> Used:
    """Only the anemometers at or beside the sensor bear on a footprint."""
    found, (filtered, records) = result(view), PAGE.select(view)
    mast = filtered.mast
    heights = found.conditions.anemometers_used(view.dataset["ws"].heights)
    return Used(records.rows[found.used], heights, None if mast.estimated else mast.flux_height)


_REACH, _CASE = "footprint#reach", "footprint#one-case"

_EXHIBITS = {
    "source-area": Exhibit("Source area", _map, "footprint#the-source-area"),
    "reach": Exhibit("Reach by direction", lambda v: figures.reach_figure(result(v)), _REACH),
    "reach-by-sector": Exhibit("Reach by sector", lambda v: tables.sector_table(result(v)), _REACH),
    "reach-by-stability": Exhibit(
        "Reach by stability", lambda view: tables.stability_table(result(view)), _REACH
    ),
    "footprint-case": Exhibit("One case", lambda view: figures.case_figure(cases(view)), _CASE),
    "footprint-models": Exhibit(
        "One case, by each model", lambda view: tables.case_table(cases(view)), _CASE
    ),
}

PAGE = Page(
    name="footprint",
    options=FootprintOptions,
    more_options=(SurfaceLengths, CaseWind, Binning),
    display=Options,
    results=_results,
    exhibits=_EXHIBITS,
    needs_ustar=lambda view: True,
    uses_buildings=True,
    fewest_heights=1,
    printed=("reach-by-sector", "reach-by-stability"),
    settings=_settings,
    verdict=lambda view: verdict.verdict(result(view)),
    reasons=lambda view: doubts(result(view)),
    methods=lambda view: methods(result(view)),
    idle=_idle,
    advice=Advice(used=_used),
)
"""The command's. In the dashboard, it is a tab of the Roughness page."""


def _in_tab(exhibit: Exhibit) -> Exhibit:
    return exhibit._replace(
        build=lambda view: exhibit.build(above_canopy(view)),
        belongs_to=lambda view: (PAGE, above_canopy(view)),
    )


EXHIBITS = {name: _in_tab(exhibit) for name, exhibit in _EXHIBITS.items()}
FILES = {"tables/footprints.csv": lambda view: records_csv(above_canopy(view))}
