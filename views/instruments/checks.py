"""Can the instruments be trusted? The checks on the Data page."""

from typing import Annotated

from pydantic import AfterValidator

from ...analysis.errors import InputError
from ...analysis.instruments import lag, vector
from ...analysis.instruments.faults.screening import fully_cleaned
from ...analysis.instruments.inspection import Inspection, inspect_instruments, readings
from ...analysis.options import Options, Scope, option
from ...analysis.selection.mast import Mast, mast_of
from ...analysis.selection.options import Height
from ...analysis.selection.sensors import Sensor
from ...components.figure import Figure
from ...components.instruments import checks
from ..frame.case import Case
from ..frame.page import Exhibit
from ..frame.store import kept
from ..frame.view import View

SensorName = Annotated[str, AfterValidator(lambda name: str(Sensor.named(name)))]


class CheckDisplay(Options):
    sensor: Height | None = option(
        None,
        "The anemometer to show, by height in m. By default the most suspect.",
        of=Scope.PAGE | Scope.DATASET,
        told=None,
    )
    lag_of: SensorName | None = option(
        None, "The sensor whose clock is in question.", of=Scope.PAGE | Scope.DATASET, told=None
    )
    lag_against: SensorName | None = option(
        None, "The sensor whose clock is trusted.", of=Scope.PAGE | Scope.DATASET, told=None
    )


def _mast(view: View, fewest_heights: int = 2) -> Mast:
    """Without the faults that have a tab of their own, which would be blamed on neighbours."""
    return mast_of(fully_cleaned(view.dataset), view.selection, fewest_heights)


@kept
def _inspection(case: Case) -> Inspection:
    return inspect_instruments(mast_of(fully_cleaned(case.loaded), case.selection, 1))


def inspection(view: View) -> Inspection:
    """No filter changes it."""
    return _inspection(view.case.unfiltered)


def shown_anemometer(view: View) -> float:
    found, wanted = inspection(view), view.options(CheckDisplay).sensor
    if found.lacks:
        raise InputError(str(found.lacks))
    return found.anemometer_to_show(wanted)


def _anemometer(view: View) -> Figure:
    found, height = inspection(view), shown_anemometer(view)
    return checks.anemometer_figure(found, height, readings(_mast(view), found, height))


def lag_pair(view: View) -> tuple[Sensor, Sensor]:
    """The chosen sensors; by default one that is out of step, and an anemometer in step."""
    display, late = view.options(CheckDisplay), inspection(view).lags
    sensors = {str(one): one for one in lag.sensors_of(view.dataset)}
    sensor, reference = sensors.get(display.lag_of or ""), sensors.get(display.lag_against or "")
    return lag.pair_to_compare(_mast(view).heights, late, sensor, reference)


def cross_correlation(view: View) -> lag.Lag:
    return lag.cross_correlation(_mast(view).dataset, *lag_pair(view))


_NEIGHBOURS = "instruments#against-the-neighbours"

EXHIBITS = {
    "findings": Exhibit(
        "Findings",
        lambda view: checks.findings_table(
            inspection(view), view.selection, _mast(view, 1).heights
        ),
        "instruments#findings",
        "dataset",
    ),
    "neighbours": Exhibit(
        "Each anemometer against its neighbours",
        lambda view: checks.neighbours_figure(inspection(view)),
        _NEIGHBOURS,
        "dataset",
    ),
    "anemometer": Exhibit("One anemometer", _anemometer, _NEIGHBOURS, "dataset"),
    "lag": Exhibit(
        "Time lag",
        lambda view: checks.lag_figure(cross_correlation(view)),
        "instruments#time-lag",
        "dataset",
    ),
    "vector": Exhibit(
        "Scalar against vector speed",
        lambda view: checks.vector_figure(vector.vector_deficits(view.case.dataset)),
        "instruments#scalar-and-vector-speed",
        "dataset",
    ),
}
