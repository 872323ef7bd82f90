"""A view's shear, veer, jets and stability, and their tables by record."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from ...analysis.arrays import plain
from ...analysis.climate import jets, shear, sonic, stability, turbulence, veer, verdict
from ...analysis.climate.options import ClimateOptions
from ...analysis.climate.result import Climate
from ...analysis.comparison.doubts import of_humidity
from ...analysis.dataset import Dataset, Levels
from ...analysis.errors import InputError
from ...analysis.instruments.coverage import InTime, in_time
from ...analysis.selection.options import Binning
from ...analysis.selection.records import Records
from ..frame.case import Case
from ..frame.record_tables import Columns, records_csv, stability_columns
from ..frame.store import kept
from ..frame.view import View
from . import target
from .target import select

T = TypeVar("T")

_TIMES_DRAWN = 750


def records_of(case: Case) -> Records:
    _, records = select(case)
    return records


@kept
def speeds(case: Case) -> shear.Speeds:
    return shear.speeds(records_of(case))


@kept
def speed_in_time(case: Case) -> InTime:
    records = records_of(case)
    selected = Dataset(records.time, {"ws": Levels(records.heights, records.speed)})
    return in_time(selected, "ws", _TIMES_DRAWN)


@kept
def _exponents(case: Case, binning: Binning) -> shear.Shear:
    return shear.shear(records_of(case), binning.compass)


def exponents(view: View) -> shear.Shear:
    return _exponents(view.case, view.options(Binning))


@kept
def turning(case: Case) -> veer.Veer:
    filtered, records = select(case)
    return veer.veer(filtered.mast.dataset, records)


@kept
def intensities(case: Case) -> turbulence.Intensities:
    filtered, records = select(case)
    return turbulence.turbulence(filtered.mast.dataset, records)


@kept
def _jets_by_rule(case: Case, minutes: float) -> dict[str, jets.Jets]:
    return jets.jets(records_of(case), minutes)


def jets_by_rule(view: View) -> dict[str, jets.Jets]:
    return _jets_by_rule(view.case, view.options(ClimateOptions).jet_minutes)


def chosen_jets(view: View) -> jets.Jets:
    return jets_by_rule(view)[view.options(ClimateOptions).jet_rule]


@kept
def classes(case: Case) -> stability.Stabilities:
    filtered, records = select(case)
    return stability.stabilities(filtered.mast, records)


@kept
def richardson(case: Case) -> stability.RichardsonNumbers:
    filtered, records = select(case)
    return stability.richardson_numbers(filtered.mast, records)


@kept
def beside_sonic(case: Case) -> sonic.BesideSonic:
    filtered, records = select(case)
    return sonic.beside_sonic(filtered.mast, case.selection, records)


def if_possible(part: Callable[[], T]) -> T | None:
    """A part of the climate, or None if the data lack what it needs."""
    try:
        return part()
    except InputError:
        return None


def climate(view: View) -> Climate:
    """What the verdict is made of. A height that cannot be answered is an error."""
    return Climate(
        speeds(view.case),
        if_possible(lambda: exponents(view)),
        if_possible(lambda: turning(view.case)),
        if_possible(lambda: chosen_jets(view)),
        target.target(view) if target.is_asked(view) else None,
    )


def warnings(case: Case) -> list[str]:
    filtered, _ = select(case)
    return [*filtered.notes, *map(str, of_humidity(filtered))]


def numbers(view: View) -> dict[str, Any]:
    filtered, records = select(view.case)
    report: dict[str, Any] = {
        "records": len(records),
        "heights_m": records.heights,
        "options": view.selection.to_query() | view.options(ClimateOptions).to_query(),
        "funnel": [step.to_dict() for step in filtered.funnel()],
        "verdict": str(verdict.verdict(climate(view), records)),
        "speed": speeds(view.case).to_dict(),
    }
    parts: dict[str, Callable[[], Any]] = {
        "shear": lambda: exponents(view),
        "veer": lambda: turning(view.case),
        "jets": lambda: chosen_jets(view),
        "turbulence": lambda: intensities(view.case),
        "stability": lambda: classes(view.case),
        "richardson": lambda: richardson(view.case),
        "profile_method": lambda: beside_sonic(view.case),
    }
    for key, part in parts.items():
        try:
            report[key] = part().to_dict()
        except InputError as error:
            report[key] = {"records": None, "needs": str(error)}
    with suppress(InputError):
        report["jets"]["by_rule"] = {key: len(one) for key, one in jets_by_rule(view).items()}
    return plain(report | {"target": target.numbers(view), "warnings": warnings(view.case)})


def stability_by_record(case: Case) -> tuple[Columns, str]:
    """Ri and the estimated fluxes, with a sentence on where they come from."""
    filtered, records = select(case)
    return stability_columns(filtered.mast, records.rows, case.selection.canopy_height)


def climate_csv(view: View) -> bytes:
    """Every record's exponent, veer, jet, Ri and estimated fluxes, as far as the data allow."""
    filtered, records = select(view.case)
    options = view.options(ClimateOptions)
    columns: Columns = {}
    notes = []
    if records.heights.size > 1:
        columns["alpha"] = shear.exponent(records.heights, records.speed)
    vanes = veer.vanes_of(filtered.mast.dataset, records)
    if vanes.heights.size > 1:
        columns["veer_deg"] = veer.turning(vanes.values)[-1]
        notes.append(f"Veer is from {vanes.heights[0]:g} to {vanes.heights[-1]:g} m.")
    with suppress(InputError):
        noses = jets.noses_of(records, options.jet_rule, options.jet_minutes)
        names = ("jet_height_m", "jet_speed_m_s", "jet_fall_off_m_s")
        columns |= dict(zip(names, noses, strict=True))
        top = jets.JET_RULES[options.jet_rule].highest_of(records.heights)
        notes.append(f"Jets are by the rule {options.jet_rule}, up to {top:g} m.")
    with suppress(InputError):
        of_stability, note = stability_by_record(view.case)
        columns |= of_stability
        notes.append(note)
    return records_csv(view.dataset, records.rows, columns, " ".join(notes))
