"""What does the wind do here? The results, figures and tables of the Climate page."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, Literal, TypeVar

import numpy as np
from pydantic import Field

from ..analysis.arrays import plain
from ..analysis.climate import doubts, jets, shear, sonic, stability, veer, verdict
from ..analysis.climate.options import ClimateOptions
from ..analysis.climate.result import Climate
from ..analysis.comparison.models import MODELS
from ..analysis.comparison.options import CompareOptions
from ..analysis.dataset import Dataset, Levels
from ..analysis.errors import InputError
from ..analysis.findings import Doubt
from ..analysis.instruments.coverage import in_time
from ..analysis.options import Options, written
from ..analysis.selection.mast import Mast
from ..analysis.selection.options import Binning
from ..analysis.selection.records import Records
from ..analysis.selection.suggestion import Choice
from ..analysis.text import metres
from ..analysis.trust import Reason
from ..components.climate import jets as jet_exhibits
from ..components.climate import shear as shear_exhibits
from ..components.climate import stability as stability_exhibits
from ..components.climate import veer as veer_exhibits
from ..components.figure import Figure
from ..components.table import Table
from . import extrapolation, site
from .advice import Advice
from .page import Exhibit, Page
from .record_tables import Columns, records_csv, stability_columns
from .view import View

T = TypeVar("T")

_TIMES_DRAWN = 750
_RECORDS_SHOWN = 8


class Display(Options):
    tab: Literal["shear", "stability", "fluxes", "veer", "jets", "height"] = "shear"
    record: int = Field(1, ge=1, description="The first of the selected records in their table.")


def _mast(view: View) -> Mast:
    return PAGE.filtered(view).mast


def _records(view: View) -> Records:
    return PAGE.select(view)[1]


def _speeds(view: View) -> shear.Speeds:
    return view.cached("mean-speeds", lambda: shear.speeds(_records(view)))


def _shear(view: View) -> shear.Shear:
    binning = view.options(Binning)
    return view.cached("exponents", lambda: shear.shear(_records(view), binning.compass), binning)


def _veer(view: View) -> veer.Veer:
    return view.cached("veer", lambda: veer.veer(_mast(view).dataset, _records(view)))


def _rules(view: View) -> dict[str, jets.Jets]:
    minutes = view.options(ClimateOptions).jet_minutes
    return view.cached(
        "jets", lambda: jets.jets(_records(view), minutes, view.dataset.time), minutes
    )


def _jets(view: View) -> jets.Jets:
    return _rules(view)[view.options(ClimateOptions).jet_rule]


def _classes(view: View) -> stability.Stabilities:
    return view.cached(
        "classes-by-hour", lambda: stability.stabilities(_mast(view), _records(view))
    )


def _richardson(view: View) -> stability.RichardsonNumbers:
    return view.cached(
        "richardson", lambda: stability.richardson_numbers(_mast(view), _records(view))
    )


def _sonic(view: View) -> sonic.BesideSonic:
    return view.cached(
        "beside-sonic", lambda: sonic.beside_sonic(_mast(view), view.selection, _records(view))
    )


def _if_possible(part: Callable[[View], T], view: View) -> T | None:
    with suppress(InputError):
        return part(view)
    return None


def climate(view: View) -> Climate:
    """What the verdict is made of. A height that cannot be answered is an error."""
    speeds, asked = _speeds(view), view.options(ClimateOptions).target_height
    return Climate(
        speeds,
        _if_possible(_shear, view),
        _if_possible(_veer, view),
        _if_possible(_jets, view),
        extrapolation.target(view) if asked else None,
    )


def _results(view: View) -> dict[str, Any]:
    filtered, records = PAGE.select(view)
    parts: dict[str, Callable[[View], Any]] = {
        "shear": _shear,
        "veer": _veer,
        "jets": _jets,
        "stability": _classes,
        "richardson": _richardson,
        "profile_method": _sonic,
    }
    report: dict[str, Any] = {
        "records": len(records),
        "heights_m": records.heights,
        "options": view.selection.to_query() | view.options(ClimateOptions).to_query(),
        "funnel": [{"filter": step.label, "records": step.records} for step in filtered.funnel()],
        "verdict": str(verdict.verdict(climate(view), records)),
        "speed": _speeds(view).to_dict(),
    }
    for key, part in parts.items():
        try:
            report[key] = part(view).to_dict()
        except InputError as error:
            report[key] = {"records": None, "needs": str(error)}
    with suppress(InputError):
        report["jets"]["by_rule"] = {key: len(one) for key, one in _rules(view).items()}
    return plain(report | extrapolation.results(view) | {"warnings": filtered.notes})


def _reasons(view: View) -> Iterator[Reason | Doubt]:
    found, surface = climate(view), site.surface(view)
    filtered, records = PAGE.select(view)
    if found.target:
        yield from extrapolation.reasons(view)
    yield from doubts.of_site(found, filtered, records, surface)
    yield from doubts.of_climate(found, filtered, records, surface)


def _above_canopy(view: View) -> Iterator[Choice]:
    surface = site.surface(view)
    clear = shear.heights_above_canopy(_mast(view).heights, surface)
    if clear is not None:
        reason = f"Shear and veer inside a canopy are the obstacles’ doing: {surface.evidence}."
        yield Choice("heights", written(tuple(clear.tolist())), reason)


def _methods(view: View) -> Iterator[str]:
    found, options = climate(view), view.options(ClimateOptions)
    if found.shear:
        yield (
            "The shear exponent was the least-squares slope of ln U against ln z for the mean "
            f"speeds at {metres(found.shear.heights)}."
        )
    if found.veer:
        yield (
            f"Veer was summed over neighbouring vanes at {metres(found.veer.heights)}, in records "
            f"with at least {veer.WEAK_WIND:g} m/s at each."
        )
    if found.jets is not None:
        rule, lasts = jets.JET_RULES[options.jet_rule], options.jet_minutes
        yield (
            f"A profile up to {found.jets.heights[-1]:g} m counted as a low-level jet if it had "
            f"{rule.needs}{f', for at least {lasts:g} min' * bool(lasts)} [@{rule.source}]."
        )
    if beside := _if_possible(_sonic, view):
        yield (
            f"Fluxes estimated from {beside.layer} by the profile method [@bonan] were "
            f"compared with the sonic at {beside.height:g} m."
        )
    if (target := found.target) and not target.is_measured:
        model = MODELS[target.model]
        yield (
            f"Each record’s speed at {metres(target.sources)} was carried to {target.height:g} m "
            f"along the fitted shape of the model “{model.name}”"
            f"{f' [@{model.source}]' * bool(model.source)}."
        )
        yield from ["This was checked by leaving out the top anemometer."] * bool(target.check)
    if target and (rotor := extrapolation.swept(view)):
        yield (
            f"The rotor-equivalent speed for a diameter of {rotor.diameter:g} m was formed from "
            f"the speeds at {metres(rotor.heights)} [@iec61400]."
        )


def _idle(view: View) -> dict[str, str]:
    options, models = view.options(ClimateOptions), view.options(CompareOptions).to_query()
    own = options.to_query()
    idle = {
        key: "each record’s speed is carried from the nearest anemometer"
        for key in extrapolation.OVERRIDDEN
        if key in models
    }
    if options.target_height is None:
        keys = [*models, *(key for key in own if key.startswith(("target-model", "rotor-")))]
        idle |= dict.fromkeys(keys, "no target height is given")
    if _mast(view).heights.size < 3:
        idle |= {key: "a jet needs three heights" for key in own if key.startswith("jet-")}
    if _mast(view).vane_height is None:
        idle |= {key: "the dataset has no direction" for key in own if key.startswith("sector")}
    return idle


def _in_time(view: View) -> Figure:
    records = _records(view)
    if records.time is None or len(records) < 2:
        return shear_exhibits.profile_figure(_speeds(view))
    selected = Dataset(records.time, {"ws": Levels(records.heights, records.speed)})
    found = view.cached("speed-in-time", lambda: in_time(selected, "ws", _TIMES_DRAWN))
    return shear_exhibits.time_figure(found)


def _stability_columns(view: View) -> tuple[Columns, str]:
    return stability_columns(_mast(view), _records(view).rows, view.selection.canopy_height)


def _some_records(view: View) -> Table:
    (columns, note), records = _stability_columns(view), _records(view)
    first = min(view.options(Display).record, len(records))
    shown = np.arange(first - 1, min(first - 1 + _RECORDS_SHOWN, len(records)))
    note = f"Records {first:,} to {shown[-1] + 1:,} of {len(records):,}. {note}"
    values = {key: series[shown] for key, series in columns.items()}
    return stability_exhibits.records_table(shown + 1, records.take(shown).time, values, note)


def climate_csv(view: View) -> bytes:
    """Every record's exponent, veer, jet, Ri and estimated fluxes, as far as the data allow."""
    records, options, columns, notes = _records(view), view.options(ClimateOptions), {}, []
    if records.heights.size > 1:
        columns["alpha"] = shear.exponent(records.heights, records.speed)
    if (vanes := veer.vanes_of(_mast(view).dataset, records)).heights.size > 1:
        columns["veer_deg"] = veer.turning(vanes.values)[-1]
        notes.append(f"Veer is from {vanes.heights[0]:g} to {vanes.heights[-1]:g} m.")
    with suppress(InputError):
        noses = jets.noses_of(records, options.jet_rule, options.jet_minutes, view.dataset.time)
        columns |= dict(
            zip(("jet_height_m", "jet_speed_m_s", "jet_fall_off_m_s"), noses, strict=True)
        )
        notes.append(f"Jets are by the rule {options.jet_rule}, up to {records.heights[-1]:g} m.")
    more, note = _if_possible(_stability_columns, view) or ({}, "")
    return records_csv(view.dataset, records.rows, columns | more, " ".join([*notes, note]))


def series_csv(view: View) -> bytes:
    """Every record's speed at the target height, and the rotor's."""
    (records, columns), found = extrapolation.series(view), extrapolation.target(view)
    how = f"Carried from {metres(found.sources)} by {MODELS[found.model].name}." * (
        not found.is_measured
    )
    flags = [str(doubt) for doubt in extrapolation.reasons(view)]
    return records_csv(view.dataset, records.rows, columns, " ".join([how, *flags]))


def _exhibit(
    title: str, draw: Callable[[T], Figure | Table], part: Callable[[View], T], heading: str
) -> Exhibit:
    method = f"climate#{heading}"
    return Exhibit(title, lambda view: draw(part(view)), method, by_stability=part is _veer)


def _rules_table(view: View) -> Table:
    return jet_exhibits.rules_table(_rules(view), view.options(ClimateOptions).jet_minutes)


def _noses(view: View) -> Figure:
    return jet_exhibits.noses_figure(_jets(view), _speeds(view))


_SHEAR, _JETS, _FLUXES, _RI = (
    "speed-and-shear",
    "low-level-jets",
    "fluxes-without-a-sonic",
    "the-richardson-number",
)

PAGE = Page(
    name="climate",
    options=ClimateOptions,
    display=Display,
    more_options=(CompareOptions,),
    uses_buildings=True,
    fewest_heights=1,
    results=_results,
    verdict=lambda view: verdict.verdict(climate(view), _records(view)),
    reasons=_reasons,
    methods=_methods,
    idle=_idle,
    advice=Advice(choices=_above_canopy),
    files={"tables/climate.csv": climate_csv, "tables/target-series.csv": series_csv},
    printed=("mean-speeds", "shear-sectors", "veer-classes", "jet-rules"),
    exhibits={
        "speed-time": Exhibit("Speed by time and height", _in_time, f"climate#{_SHEAR}"),
        "speed-hour": _exhibit(
            "Speed by hour and height", shear_exhibits.daily_figure, _speeds, _SHEAR
        ),
        "mean-speeds": _exhibit("Mean speeds", shear_exhibits.speeds_table, _speeds, _SHEAR),
        "shear-month": _exhibit(
            "Shear by hour and month", shear_exhibits.cells_figure, _shear, _SHEAR
        ),
        "shear-hour": _exhibit("Shear by hour", shear_exhibits.hours_figure, _shear, _SHEAR),
        "shear-sector": _exhibit("Shear by sector", shear_exhibits.sectors_figure, _shear, _SHEAR),
        "shear-sectors": _exhibit(
            "The exponent in each sector", shear_exhibits.sectors_table, _shear, _SHEAR
        ),
        "stability-hour": _exhibit(
            "Stability by hour", stability_exhibits.classes_figure, _classes, "stability"
        ),
        "richardson-number": _exhibit(
            "The Richardson number", stability_exhibits.richardson_figure, _richardson, _RI
        ),
        "estimated-fluxes": _exhibit(
            "Estimated against measured fluxes", stability_exhibits.sonic_figure, _sonic, _FLUXES
        ),
        "estimated-ustar": _exhibit(
            "The estimated u∗ beside the sonic’s", stability_exhibits.sonic_table, _sonic, _FLUXES
        ),
        "stability-records": Exhibit("Record by record", _some_records, f"climate#{_RI}"),
        "veer": _exhibit("Veer with height", veer_exhibits.veer_figure, _veer, "veer"),
        "veer-classes": _exhibit("Veer by stability", veer_exhibits.veer_table, _veer, "veer"),
        "jet-rules": Exhibit("Jets by each rule", _rules_table, f"climate#{_JETS}"),
        "jet-hour": _exhibit("Jets by hour", jet_exhibits.hours_figure, _jets, _JETS),
        "jet-noses": Exhibit("The jets’ height and strength", _noses, f"climate#{_JETS}"),
        **extrapolation.EXHIBITS,
    },
)
