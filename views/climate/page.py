"""The Climate page: its exhibits, and what it declares of its analysis."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from ...analysis.buildings.wedges import Site
from ...analysis.climate import doubts, findings, methods_paragraph, shear, verdict
from ...analysis.climate.options import TARGET_GIVEN, ClimateOptions
from ...analysis.comparison.options import CompareOptions
from ...analysis.findings import Doubt
from ...analysis.footprint.options import FootprintOptions
from ...analysis.groups.options import Grouping
from ...analysis.groups.result import SideBySide
from ...analysis.options import Options, Setting, Situation, need, written
from ...analysis.robustness import Robustness
from ...analysis.selection.options import Binning
from ...analysis.selection.suggestion import Choice
from ...components.climate import extrapolation as target_exhibits
from ...components.climate import jets as jet_exhibits
from ...components.climate import shear as shear_exhibits
from ...components.climate import stability as stability_exhibits
from ...components.climate import turbulence as turbulence_exhibits
from ...components.climate import veer as veer_exhibits
from ...components.figure import Figure
from ...components.table import Table
from ..advice.report import with_advice
from ..advice.robustness import repetition
from ..comparison.page import NEEDS as NEEDS_OF_MODELS
from ..frame.options import record_option, tab_option
from ..frame.page import Analysis, Exhibit, Page
from ..frame.slow import Slow, Work
from ..frame.view import View
from ..groups.page import with_groups
from ..groups.results import comparing
from . import results, target
from .groups import COMPARABLE
from .results import beside_sonic, chosen_jets, climate, exponents, intensities, speeds, turning

_RECORDS_SHOWN = 8


class ClimateDisplay(Options):
    tab: Literal[
        "shear", "turbulence", "seasons", "stability", "fluxes", "veer", "jets", "height"
    ] = tab_option("shear")
    record: int = record_option("The first of the selected records in their table.")


def _doubts(view: View) -> Iterator[Doubt]:
    found, surface = climate(view), view.case.surface
    filtered, records = target.select(view.case)
    if found.target:
        yield from target.doubts_of(view)
    yield from doubts.of_site(found, filtered, records, surface)
    for doubt in doubts.of_climate(found, filtered, records, surface):
        # A month or a season is meant to be part of a year.
        if not (isinstance(doubt, findings.PartOfYear) and view.split_by in ("month", "season")):
            yield doubt


def _above_canopy(view: View) -> Iterator[Choice]:
    surface = view.case.surface
    clear = shear.heights_above_canopy(PAGE.filtered(view).mast.heights, surface)
    if clear is not None:
        reason = findings.ShearOfObstacles(surface.evidence)
        yield Choice("heights", written(tuple(clear.tolist())), reason)


def _methods(view: View) -> Iterator[str]:
    found = climate(view)
    beside = results.if_possible(lambda: beside_sonic(view.case))
    rotor = target.swept(view) if found.target else None
    turbulence = results.if_possible(lambda: intensities(view.case))
    options = view.options(ClimateOptions)
    yield from methods_paragraph.sentences(found, options, beside, rotor, turbulence)
    if found.target:
        yield from target.methods(view)


_FITS_MODELS = need(
    lambda situation: situation.heights.size > 1, "no model is fitted to one height"
)


def _carries_speed(situation: Situation, setting: Setting) -> str | None:
    """The options of a comparison need a target. The sectors serve the shear too."""
    if Binning.owns(setting.key):
        return None
    if setting.key == "psi":
        return TARGET_GIVEN(situation, setting)
    return TARGET_GIVEN(situation, setting) or _FITS_MODELS(situation, setting)


_FROM_NEAREST = need(
    lambda situation: False, "each record’s speed is carried from the nearest anemometer"
)

_ANALYSIS = Analysis(
    verdict=lambda view: verdict.verdict(climate(view), results.records_of(view.case)),
    doubts=_doubts,
    methods=_methods,
    checks=lambda view: doubts.checks(climate(view)),
    choices=_above_canopy,
    needs={
        CompareOptions: _carries_speed,
        "target-model": _FITS_MODELS,
        "ustar": _FROM_NEAREST,
        "reference-height": _FROM_NEAREST,
        "fit-to": _FROM_NEAREST,
        **NEEDS_OF_MODELS,
    },
    situation=lambda view, situation: replace(situation, models=target.models_in_use(view)),
)


def _in_time(view: View) -> Figure:
    records = results.records_of(view.case)
    if records.time is None or len(records) < 2:
        return shear_exhibits.profile_figure(speeds(view.case))
    return shear_exhibits.time_figure(results.speed_in_time(view.case))


def _some_records(view: View) -> Table:
    columns, sources = results.stability_by_record(view.case)
    records = results.records_of(view.case)
    first = min(view.options(ClimateDisplay).record, len(records))
    last = min(first + _RECORDS_SHOWN - 1, len(records))
    shown = np.arange(first - 1, last)
    note = f"Records {first:,} to {last:,} of {len(records):,}. {sources}"
    values = {key: series[shown] for key, series in columns.items()}
    return stability_exhibits.records_table(shown + 1, records.take(shown).stamps, values, note)


def _rules_table(view: View) -> Table:
    minutes = view.options(ClimateOptions).jet_minutes
    return jet_exhibits.rules_table(results.jets_by_rule(view), minutes)


def _target_table(view: View) -> Table:
    found = target.target(view)
    return target_exhibits.target_table(found, target.swept(view), target.doubts_of(view))


@Slow
def compared(view: View) -> Work[SideBySide]:
    return comparing(PAGE, COMPARABLE, view)


@Slow
def robustness(view: View) -> Work[Robustness]:
    return repetition(PAGE, view)


_SHEAR = "climate#speed-and-shear"
_SEASONS = "climate#the-mean-of-monthly-means"
_TURBULENCE = "climate#turbulence-intensity"
_RI = "climate#the-richardson-number"
_FLUXES = "climate#fluxes-without-a-sonic"
_VEER = "climate#veer"
_JETS = "climate#low-level-jets"
_TARGET = "climate#the-speed-at-another-height"

_EXHIBITS = {
    "speed-time": Exhibit("Speed by time and height", _in_time, _SHEAR),
    "speed-hour": Exhibit(
        "Speed by hour and height",
        lambda view: shear_exhibits.daily_figure(speeds(view.case)),
        _SHEAR,
    ),
    "mean-speeds": Exhibit(
        "Mean speeds", lambda view: shear_exhibits.speeds_table(speeds(view.case)), _SHEAR
    ),
    "shear-month": Exhibit(
        "Shear by hour and month", lambda view: shear_exhibits.cells_figure(exponents(view)), _SHEAR
    ),
    "shear-hour": Exhibit(
        "Shear by hour", lambda view: shear_exhibits.hours_figure(exponents(view)), _SHEAR
    ),
    "shear-sector": Exhibit(
        "Shear by sector", lambda view: shear_exhibits.sectors_figure(exponents(view)), _SHEAR
    ),
    "shear-sectors": Exhibit(
        "The exponent in each sector",
        lambda view: shear_exhibits.sectors_table(exponents(view)),
        _SHEAR,
    ),
    "speed-month": Exhibit(
        "Mean speed by month",
        lambda view: shear_exhibits.months_figure(climate(view).headline),
        _SEASONS,
    ),
    "turbulence-height": Exhibit(
        "Turbulence intensity by height",
        lambda view: turbulence_exhibits.heights_figure(intensities(view.case)),
        _TURBULENCE,
    ),
    "turbulence-speed": Exhibit(
        "Turbulence intensity by wind speed",
        lambda view: turbulence_exhibits.speeds_figure(intensities(view.case)),
        _TURBULENCE,
    ),
    "turbulence": Exhibit(
        "Turbulence intensity",
        lambda view: turbulence_exhibits.turbulence_table(intensities(view.case)),
        _TURBULENCE,
    ),
    "stability-hour": Exhibit(
        "Stability by hour",
        lambda view: stability_exhibits.classes_figure(results.classes(view.case)),
        "climate#stability",
    ),
    "richardson-number": Exhibit(
        "The Richardson number",
        lambda view: stability_exhibits.richardson_figure(results.richardson(view.case)),
        _RI,
    ),
    "estimated-fluxes": Exhibit(
        "Estimated against measured fluxes",
        lambda view: stability_exhibits.sonic_figure(beside_sonic(view.case)),
        _FLUXES,
    ),
    "estimated-ustar": Exhibit(
        "The estimated u∗ beside the sonic’s",
        lambda view: stability_exhibits.sonic_table(beside_sonic(view.case)),
        _FLUXES,
    ),
    "stability-records": Exhibit("Record by record", _some_records, _RI),
    "veer": Exhibit(
        "Veer with height",
        lambda view: veer_exhibits.veer_figure(turning(view.case)),
        _VEER,
        by_stability=True,
    ),
    "veer-classes": Exhibit(
        "Veer by stability",
        lambda view: veer_exhibits.veer_table(turning(view.case)),
        _VEER,
        by_stability=True,
    ),
    "jet-rules": Exhibit("Jets by each rule", _rules_table, _JETS),
    "jet-hour": Exhibit(
        "Jets by hour", lambda view: jet_exhibits.hours_figure(chosen_jets(view)), _JETS
    ),
    "jet-noses": Exhibit(
        "The jets’ height and strength",
        lambda view: jet_exhibits.noses_figure(chosen_jets(view), speeds(view.case)),
        _JETS,
    ),
    "target-speed": Exhibit("The speed at your height", _target_table, _TARGET),
    "target-profile": Exhibit(
        "From the anemometers to your height",
        lambda view: target_exhibits.target_figure(target.target(view), target.swept(view)),
        _TARGET,
    ),
    "top-check": Exhibit(
        "With the top anemometer left out",
        lambda view: target_exhibits.check_table(target.top_check(view)),
        "climate#the-check",
    ),
}

_WITHOUT_GROUPS = with_advice(
    Page(
        name="climate",
        options=(ClimateOptions, CompareOptions, FootprintOptions, Site, Grouping),
        display=ClimateDisplay,
        results=results.numbers,
        exhibits=_EXHIBITS,
        analysis=_ANALYSIS,
        fewest_heights=1,
        files={
            "tables/climate.csv": results.climate_csv,
            "tables/target-series.csv": target.series_csv,
        },
        printed=("mean-speeds", "shear-sectors", "turbulence", "veer-classes", "jet-rules"),
    )
)
PAGE: Page = with_groups(_WITHOUT_GROUPS, COMPARABLE, compared, robustness)
