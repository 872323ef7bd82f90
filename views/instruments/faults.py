"""Which sensors fail, and the evidence: a tab of the Data page."""

from ...analysis.errors import InputError
from ...analysis.instruments.faults import account, evidence, screening
from ...analysis.instruments.faults.channels import channels_of, named
from ...analysis.instruments.faults.examination import NOT_CHECKED, can_be_checked, examination
from ...analysis.options import Options, Scope, option
from ...analysis.selection.faults import Channel
from ...components.figure import Figure
from ...components.instruments import faults
from ...components.table import Table
from ...data.formats.native import native_text
from ..frame.page import Exhibit
from ..frame.view import View
from .cleaned import cleaned_copy, set_aside_text


class FaultDisplay(Options):
    finding: int = option(
        1,
        "The finding whose evidence is shown, counted from 1.",
        of=Scope.PAGE | Scope.DATASET,
        told=None,
        ge=1,
    )
    column: str | None = option(
        None,
        "The sensor to show and to mark by hand, by its column’s name.",
        of=Scope.PAGE | Scope.DATASET,
        told=None,
    )


def _shown_finding(view: View) -> int:
    found = examination(view.dataset)
    return min(view.options(FaultDisplay).finding, len(found.faults) + len(found.wakes))


def _table(view: View) -> Table:
    wanted = view.case.cleaning
    if not can_be_checked(view.dataset) and not wanted.set_aside:
        raise InputError(NOT_CHECKED)
    fates, wakes = account.fates(view.dataset, wanted), examination(view.dataset).wakes
    return faults.faults_table(fates, wakes, wanted, _shown_finding(view))


def has_findings(view: View) -> bool:
    return _shown_finding(view) > 0


def _evidence(view: View) -> Figure:
    found, number = examination(view.dataset), _shown_finding(view)
    if found.clean is None:
        raise InputError("The checks have no finding to show.")
    if number <= len(found.faults):
        fault = found.faults[number - 1]
        return faults.fault_figure(fault, evidence.around(view.dataset, fault))
    wake = found.wakes[number - len(found.faults) - 1]
    return faults.wake_figure(wake, evidence.against_twin(wake, found.clean))


def sensors(view: View) -> list[Channel]:
    """Those whose periods can be marked."""
    has_period = view.dataset.time is not None and len(view.dataset) > 1
    return list(channels_of(view.dataset)) if has_period else []


def shown_sensor(view: View) -> Channel:
    wanted, known = view.options(FaultDisplay).column, sensors(view)
    if not known:
        raise InputError("Marking a sensor’s period needs records with times.")
    return [*named(known, wanted or ""), *known][0]


def _one_sensor(view: View) -> Figure:
    sensor = shown_sensor(view)
    result = screening.sifted(view.dataset, view.case.cleaning)
    return faults.sensor_figure(evidence.whole_series(view.dataset, sensor, result))


FILES = {
    "tables/cleaned.csv": lambda view: native_text(
        cleaned_copy(view.dataset, view.case.cleaning)
    ).encode(),
    "tables/set-aside.csv": lambda view: set_aside_text(view.dataset, view.case.cleaning).encode(),
}

_FAULTS = "instruments#faulty-sensors"

EXHIBITS = {
    "faults": Exhibit("Faulty sensors", _table, _FAULTS, "dataset"),
    "fault-evidence": Exhibit("The evidence", _evidence, _FAULTS, "dataset"),
    "one-sensor": Exhibit("One sensor", _one_sensor, "instruments#marking-by-hand", "dataset"),
}
