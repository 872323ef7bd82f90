"""The Roughness page: its exhibits, and what it declares of its analysis."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from pydantic import Field

from ...analysis.buildings.morphometry import Buildings
from ...analysis.buildings.terrain_classes import TerrainClasses
from ...analysis.buildings.wedges import FIGURES, Site
from ...analysis.errors import InputError
from ...analysis.footprint.options import CaseWind, FootprintOptions, SurfaceLengths
from ...analysis.groups.options import Grouping
from ...analysis.groups.result import SideBySide
from ...analysis.options import Options, Setting, Situation, need
from ...analysis.robustness import Headline, Robustness
from ...analysis.roughness import advice, methods_paragraph
from ...analysis.roughness.doubts import checks, doubts
from ...analysis.roughness.estimator.estimate import Estimate
from ...analysis.roughness.options import RoughnessOptions
from ...analysis.roughness.result import WindRoughness, one_fit
from ...analysis.roughness.side_by_side import closeness, of_estimates
from ...analysis.roughness.verdict import ONE_HEIGHT, single_fits, verdict
from ...analysis.selection.doubts import Used
from ...analysis.selection.options import Selection
from ...components.figure import Axis, Figure
from ...components.roughness import changes, estimate, fits, side_by_side
from ...components.roughness.local_length import local_length_figure
from ...components.table import Table
from ..advice.report import with_advice
from ..advice.robustness import repetition
from ..buildings import results as buildings
from ..buildings.exhibits import EXHIBITS as BUILDING_EXHIBITS
from ..footprint import page as footprint
from ..footprint.results import above_canopy
from ..footprint.results import numbers as footprint_numbers
from ..frame.estimate import estimate_alone
from ..frame.options import record_option, tab_option
from ..frame.page import Analysis, Exhibit, Page, Probe
from ..frame.slow import PendingError, Slow, Work
from ..frame.view import View
from ..groups.page import with_groups
from ..groups.results import comparing
from . import results
from .groups import COMPARABLE
from .results import each_profile, estimates


class RoughnessDisplay(Options):
    length_axis: Literal["linear", "log"] = Field("linear", description="The scale of z₀L.")
    over_h: bool = Field(False, description="Draw z₀L against z/H, with H from the buildings.")
    tab: Literal[
        "estimate",
        "changes",
        "sonic",
        "fits",
        "statuses",
        "record",
        "local",
        "buildings",
        "footprint",
        "calculator",
    ] = tab_option("estimate")
    record: int = record_option("Which of the selected records, counted from 1.")


def _shows_footprint(view: View) -> bool:
    return view.options(RoughnessDisplay).tab == "footprint"


def _results(view: View) -> dict[str, Any]:
    """The wind's numbers, and those of the surroundings. The footprint's come with its tab."""
    report = results.numbers(view)
    if view.buildings is not None:
        found = buildings.surveyed(view)
        report["buildings"] = found.survey.to_dict(view.options(Buildings))
        report["warnings"] += dict.fromkeys([*found.warnings, *map(str, buildings.doubts_of(view))])
    classes = buildings.classes(view)
    if classes:
        report["classes"] = {key: one.to_dict() for key, one in classes.items()}
    if _shows_footprint(view):
        try:
            report["footprint"] = footprint_numbers(above_canopy(view))
        except InputError as error:
            report["footprint"] = None
            report["warnings"].append(str(error))
    return report


def has_profiles(view: View) -> bool:
    """Whether there are heights enough to fit the records one by one."""
    return PAGE.filtered(view).mast.heights.size > 1


def _single_fits(view: View) -> WindRoughness:
    """The fits to each profile, for an exhibit. One height has none."""
    if not has_profiles(view):
        raise InputError(ONE_HEIGHT)
    return each_profile(view)


def _record(view: View) -> Figure:
    if not has_profiles(view):
        raise InputError(ONE_HEIGHT)
    options = view.options(RoughnessOptions)
    _, records = PAGE.select(view)
    return fits.fit_figure(
        one_fit(records, options, view.options(RoughnessDisplay).record), options.kind
    )


def _by_direction(view: View) -> Figure:
    found = estimates(view)
    methods = {}
    with suppress(InputError, PendingError):
        methods = buildings.lengths_by_method(view)
    # One sector is worth a figure only beside the building methods.
    fewest_sectors = 1 if methods else 2
    if len(found.sector_z0) < fewest_sectors:
        raise InputError("Too few sectors have an estimate of their own.")
    return estimate.direction_figure(found, methods)


def shows_change(view: View) -> bool:
    """Whether the main figure is z0 by month or by speed, and so not by direction."""
    found = estimates(view)
    return bool(found.change or (found.sea and found.sea.classes))


def _main(view: View) -> Figure:
    """A z0 that changes; else z0 by direction where the data allow, or the most they can show."""
    found = estimates(view)
    if found.whole.lack and not has_profiles(view):
        raise InputError(str(found.whole.lack))
    if found.change and found.change.by == "month":
        return changes.month_figure(found)
    if shows_change(view):
        return changes.speed_figure(found)
    with suppress(InputError):
        return _by_direction(view)
    if len(found.whole.basis.heights) == 1:
        with suppress(InputError):
            return estimate.sonic_figure(found)
    return estimate.profile_figure(found) if found.profile else _record(view)


def _closest(view: View) -> Table:
    wind = of_estimates(estimates(view))
    return side_by_side.closeness_table(closeness(wind, buildings.lengths_by_method(view)))


def _distributions(view: View) -> Figure:
    found = _single_fits(view)
    if not found.accepted:
        raise InputError(single_fits(found))
    figure = fits.distribution_figure(found)
    return replace(figure, note=f"{single_fits(found)} {figure.note}")


def _status_counts(view: View) -> Table:
    return replace(fits.status_table(_single_fits(view)), note=single_fits(each_profile(view)))


def _lengths(view: View) -> Figure:
    display = view.options(RoughnessDisplay)
    height = None
    if display.over_h:
        height = buildings.site_figures(view).mean_height
        if not height:
            raise InputError(
                "z/H needs the buildings’ mean height H: type it, or upload buildings."
            )
    found = results.local_lengths(view)
    return local_length_figure(found, height, log=display.length_axis == "log")


def _methods(view: View) -> Iterator[str]:
    yield from methods_paragraph.sentences(estimates(view), each_profile(view))
    yield from buildings.methods(view)
    if _shows_footprint(view):
        with suppress(InputError):
            yield from list(footprint.ANALYSIS.methods(above_canopy(view)))


def _used(view: View) -> Used:
    whole = estimates(view).whole
    return Used(whole.rows, np.array(whole.basis.heights), whole.basis.flux_height)


def _estimate(view: View) -> Estimate:
    found = estimate_alone(view.case, view.options(RoughnessOptions))
    if found.lack:
        raise InputError(str(found.lack))
    return found


def _headline(view: View, original: View) -> Headline:
    return advice.headline(_estimate(view), _estimate(original))


@Slow
def compared(view: View) -> Work[SideBySide]:
    return comparing(PAGE, COMPARABLE, view)


@Slow
def robustness(view: View) -> Work[Robustness]:
    return repetition(PAGE, view)


def _figure_is_used(situation: Situation, setting: Setting) -> str | None:
    if situation.has_buildings:
        is_figure = setting.key.replace("-", "_") in FIGURES
        return "the file of buildings gives the figures" if is_figure else None
    if situation.options(Buildings).mean_height is not None:
        return None
    # The canopy's height stands in for a missing mean height.
    if situation.options(Selection).canopy_height:
        return None
    return "the building methods need a mean height"


def _on_footprint_tab(situation: Situation) -> bool:
    return situation.options(RoughnessDisplay).tab == "footprint"


def _makes_a_footprint(situation: Situation) -> bool:
    return _on_footprint_tab(situation) or buildings.is_weighted(situation)


_ONLY_A_FOOTPRINT = "only a footprint uses it"

_ANALYSIS = Analysis(
    verdict=lambda view: verdict(estimates(view)),
    doubts=lambda view: doubts(estimates(view)),
    methods=_methods,
    checks=lambda view: checks(estimates(view)),
    wanted=advice.WANTED,
    probe=Probe(
        headline=_headline,
        rule=advice.AGREEMENT,
        axis=Axis("z₀", "m", log=True),
        variations=lambda view: advice.other_estimates(view.case.surface.height),
        seconds_per_point=1e-7,
        result=robustness,
    ),
    used=_used,
    needs={
        Buildings: _figure_is_used,
        FootprintOptions: need(_makes_a_footprint, _ONLY_A_FOOTPRINT),
        "displacement": need(
            _on_footprint_tab, f"{_ONLY_A_FOOTPRINT}. The estimate has a fixed d of its own"
        ),
        SurfaceLengths: need(_on_footprint_tab, _ONLY_A_FOOTPRINT),
        CaseWind: need(_on_footprint_tab, _ONLY_A_FOOTPRINT),
    },
)

_ESTIMATE, _SONIC = "roughness#the-estimate", "roughness#one-sonic"
_CHANGES = "roughness#a-surface-that-changes"
_FITS, _SIDE = "roughness#each-profile", "roughness#side-by-side"

_WITHOUT_GROUPS = with_advice(
    Page(
        name="roughness",
        options=(
            RoughnessOptions,
            TerrainClasses,
            FootprintOptions,
            SurfaceLengths,
            CaseWind,
            Site,
            Grouping,
        ),
        display=RoughnessDisplay,
        results=_results,
        analysis=_ANALYSIS,
        needs_ustar=lambda view: view.options(RoughnessOptions).needs_ustar,
        fewest_heights=1,
        described=lambda view: methods_paragraph.caption(estimates(view).whole, each_profile(view)),
        files={"tables/fits.csv": results.fits_csv, **footprint.TAB_FILES},
        printed=("estimates", "one-sonic", "closest", "status-counts"),
        exhibits={
            "roughness": Exhibit("z₀ and d from the wind", _main, _ESTIMATE),
            "estimates": Exhibit(
                "The estimate, by sector",
                lambda view: estimate.estimate_table(estimates(view)),
                _ESTIMATE,
            ),
            "estimate-profile": Exhibit(
                "The profile behind the estimate",
                lambda view: estimate.profile_figure(estimates(view)),
                _ESTIMATE,
            ),
            "z0-by-direction": Exhibit("z₀ and d by direction", _by_direction, _ESTIMATE),
            "z0-by-month": Exhibit(
                "z₀ by month", lambda view: changes.month_figure(estimates(view)), _CHANGES
            ),
            "z0-by-speed": Exhibit(
                "z₀ by wind speed", lambda view: changes.speed_figure(estimates(view)), _CHANGES
            ),
            "months-and-speeds": Exhibit(
                "The estimate, by month and by speed",
                lambda view: changes.groups_table(estimates(view)),
                _CHANGES,
            ),
            "one-sonic": Exhibit(
                "d from one sonic", lambda view: estimate.sonic_table(estimates(view)), _SONIC
            ),
            "one-sonic-range": Exhibit(
                "The methods side by side",
                lambda view: estimate.sonic_figure(estimates(view)),
                _SONIC,
            ),
            "fits-by-direction": Exhibit(
                "The single fits by direction",
                lambda view: side_by_side.direction_figure(_single_fits(view)),
                _FITS,
            ),
            "closest": Exhibit("Which building method comes closest", _closest, _SIDE),
            "distributions": Exhibit(
                "Each profile’s own fit: Shibuya’s method", _distributions, _FITS
            ),
            "trade-off": Exhibit(
                "One quantity against another",
                lambda view: fits.trade_off_figure(_single_fits(view)),
                _FITS,
            ),
            "by-sector": Exhibit(
                "The single fits by sector",
                lambda view: side_by_side.sector_table(_single_fits(view)),
                _FITS,
            ),
            "statuses": Exhibit(
                "What became of each fit",
                lambda view: fits.status_figure(_single_fits(view)),
                "roughness#statuses",
            ),
            "status-counts": Exhibit("Statuses", _status_counts, "roughness#statuses"),
            "fit": Exhibit("One record’s fit", _record, _FITS),
            "local": Exhibit(
                "The local length scale z₀L", _lengths, "roughness#the-local-length-scale"
            ),
            **BUILDING_EXHIBITS,
            **footprint.TAB_EXHIBITS,
        },
    )
)
PAGE: Page = with_groups(_WITHOUT_GROUPS, COMPARABLE, compared, robustness)
