"""A view's footprints, their source area, and the buildings under it."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...analysis.arrays import plain
from ...analysis.buildings.doubts import source_area_off_map
from ...analysis.buildings.wedges import Site
from ...analysis.dataset import Dataset
from ...analysis.errors import EmptySelectionError, InputError
from ...analysis.footprint import verdict
from ...analysis.footprint.case import OneCase, one_case, typical_cases
from ...analysis.footprint.conditions import conditions, sensor_height
from ...analysis.footprint.ground import WindEstimate, choose_ground, needs_estimate
from ...analysis.footprint.models import MODELS
from ...analysis.footprint.options import CaseWind, FootprintOptions, SurfaceLengths
from ...analysis.footprint.result import Footprints, footprints
from ...analysis.footprint.source_area import SourceArea
from ...analysis.options import written
from ...analysis.roughness.options import RoughnessOptions
from ...analysis.selection.filters import Filtered
from ...analysis.selection.records import Records
from ...components.remedies import trust_report
from ...data.buildings import BuildingData, covers, far_from
from ..frame.case import Case
from ..frame.estimate import estimates
from ..frame.store import kept, kept_large
from ..frame.view import View

_EVERY_NTH_CELL = 4
"""Along the wind, one cell in so many is tried against the map."""


@dataclass(frozen=True)
class _FootprintRequest:
    """All that the footprints depend on, beside their case."""

    options: FootprintOptions
    typed: SurfaceLengths
    of_estimate: RoughnessOptions

    @classmethod
    def of(cls, view: View) -> "_FootprintRequest":
        return cls(
            view.options(FootprintOptions),
            view.options(SurfaceLengths),
            view.options(RoughnessOptions),
        )


def above_canopy(view: View) -> View:
    """The view with the lowest sonic that is clear of the canopy, unless the user chose one."""
    if view.selection.flux_height or view.selection.fluxes != "measured":
        return view
    surface = view.case.surface
    if not surface.sheltered or not surface.flux_height:
        return view
    return view.changed({"flux-height": written(surface.flux_height)})


def select(case: Case) -> tuple[Filtered, Records]:
    return case.select(needs_ustar=True, fewest_heights=1)


def _wind_estimate(case: Case, options: RoughnessOptions) -> WindEstimate | None:
    """What the Roughness page's estimate says of the ground; None if it has no z0."""
    found = estimates(case, options)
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


@kept_large
def _footprints(case: Case, request: _FootprintRequest) -> Footprints:
    filtered, records = select(case)
    # A mast without a sensor's height is refused here, before the work of the estimate.
    sensor_height(filtered.mast, request.options)
    estimate = None
    if needs_estimate(request.typed):
        estimate = _wind_estimate(case, request.of_estimate)
    ground = choose_ground(request.typed, estimate, case.selection.canopy_height, records.direction)
    air = conditions(filtered.mast, records, request.options, ground)
    return footprints(request.options.footprint_model, air, records, request.of_estimate.compass)


def result(view: View) -> Footprints:
    return _footprints(view.case, _FootprintRequest.of(view))


@kept
def _source_area(case: Case, request: _FootprintRequest) -> SourceArea:
    return _footprints(case, request).source_area()


def source_area(view: View) -> SourceArea:
    return _source_area(view.case, _FootprintRequest.of(view))


@kept
def _share_on_map(case: Case, request: _FootprintRequest, data: BuildingData, site: Site) -> float:
    area = _source_area(case, request)
    east, north = area.cells()
    some = np.s_[:, ::_EVERY_NTH_CELL]
    on_map = covers(data, site, east[some], north[some])
    return min(_EVERY_NTH_CELL * float(area.flux[some][on_map].sum()), 1.0)


def share_on_map(view: View) -> float:
    """How much of the flux comes from ground that the buildings' file covers; NaN without one."""
    if view.buildings is None:
        return math.nan
    return _share_on_map(view.case, _FootprintRequest.of(view), view.buildings, view.options(Site))


def site_of(dataset: Dataset) -> tuple[float | None, float | None]:
    """Its latitude, and its longitude if a file or the user has stated one."""
    files: Any = dataset.report.get("files", ()) if dataset.report else ()
    stated = (file.get("answers", {}).get("longitude") for file in files)
    return dataset.latitude, next((value for value in stated if value is not None), None)


def warnings(view: View) -> list[str]:
    """About the buildings under the source area."""
    if view.buildings is None:
        return []
    try:
        far = far_from(view.buildings, view.options(Site), *site_of(view.dataset))
        return [str(finding) for finding in (*far, *source_area_off_map(share_on_map(view)))]
    except EmptySelectionError as error:
        return [str(error)] if error.keys else []
    except InputError:
        return []


def one_case_by_model(view: View) -> dict[str, OneCase]:
    """One case by each model: what is typed, and for the rest the selected records' medians."""
    options, wind = view.options(FootprintOptions), view.options(CaseWind)
    with suppress(InputError):
        return typical_cases(result(view), options, wind, view.case.surface.height)
    typed, canopy = view.options(SurfaceLengths), view.selection.canopy_height
    return {
        key: one_case(options.model_copy(update={"footprint_model": key}), wind, typed, canopy)
        for key in MODELS
    }


def case_report(case: OneCase) -> dict[str, Any]:
    return case.to_dict() | {"trust": trust_report(case.trust)}


def numbers(view: View) -> dict[str, Any]:
    """The reach, the source area, and one case if that is typed."""
    found = result(view)
    report = found.to_dict() | {"source_area": None, "share_on_map": None}
    with suppress(InputError):
        report["source_area"] = {
            f"{100 * share:.0f}": {
                "area_m2": outline.area,
                "area_interval_m2": outline.interval,
                "reach_m": outline.reach,
            }
            for share, outline in source_area(view).outlines.items()
        }
    with suppress(InputError):
        report["share_on_map"] = share_on_map(view)
    if view.options(CaseWind).to_query():
        report["case"] = case_report(one_case_by_model(view)[found.model])
    return plain(report | {"verdict": str(verdict.verdict(found))})
