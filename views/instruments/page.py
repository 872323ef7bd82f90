"""The Data page: what a dataset holds, its import report, and its instrument checks."""

from contextlib import suppress
from typing import Any, Literal

from pydantic import Field

from ...analysis.dataset import nearest_height
from ...analysis.errors import InputError
from ...analysis.instruments import coverage
from ...analysis.instruments.faults import account
from ...analysis.instruments.faults.examination import examination
from ...analysis.instruments.verdict import verdict as dataset_verdict
from ...analysis.selection.options import Binning
from ...analysis.verdict import Verdict
from ...components.figure import Figure
from ...components.instruments import contents, report
from ..frame.case import Case
from ..frame.options import tab_option
from ..frame.page import Exhibit, Page
from ..frame.store import kept
from ..frame.view import View
from . import checks, faults

_AVAILABILITY_BLOCKS = 365
_SERIES_BLOCKS = 2000


class DataDisplay(checks.CheckDisplay, faults.FaultDisplay):
    tab: Literal["series", "faults", "checks", "clocks", "report"] = tab_option("series")
    quantity: Literal[
        "ws", "wd", "T", "ustar", "wt", "inverse_l", "sigu", "sigw", "sigv", "sigT", "sigwd", "zi"
    ] = Field("ws", description="Which quantity’s availability and time series to show.")


def shown_quantity(view: View) -> str:
    wanted = view.options(DataDisplay).quantity
    return wanted if view.dataset[wanted] else next(iter(view.dataset.quantities))


@kept
def _in_time(case: Case, quantity: str, blocks: int) -> coverage.InTime:
    return coverage.in_time(case.dataset, quantity, blocks)


def verdict(view: View) -> Verdict:
    inspection = None
    with suppress(InputError):
        inspection = checks.inspection(view)
    return dataset_verdict(view.dataset, inspection)


def _availability(view: View) -> Figure:
    quantity = shown_quantity(view)
    found = _in_time(view.case.whole, quantity, _AVAILABILITY_BLOCKS)
    return contents.availability_figure(found, quantity)


def _series(view: View) -> Figure:
    quantity = shown_quantity(view)
    return contents.series_figure(_in_time(view.case.whole, quantity, _SERIES_BLOCKS), quantity)


def _rose(view: View) -> Figure:
    filtered, records = PAGE.select(view)
    height = nearest_height(records.heights, filtered.mast.vane_height or 0)
    compass = view.options(Binning).compass
    return contents.rose_figure(coverage.wind_rose(records, height, compass), compass, height)


def _results(view: View) -> dict[str, Any]:
    found = checks.inspection(view).to_dict(examination(view.dataset).faults)
    return found | {"set_aside": account.report(view.dataset)}


_LOOK, _REPORT = "importing#the-data-page", "importing#the-import-report"

PAGE = Page(
    name="check",
    options=(Binning,),
    display=DataDisplay,
    results=_results,
    printed=("faults", "findings"),
    files=faults.FILES,
    exhibits={
        "availability": Exhibit("Availability by height and time", _availability, _LOOK, "dataset"),
        "series": Exhibit("Time series", _series, _LOOK, "dataset"),
        "rose": Exhibit("Wind rose", _rose, _LOOK),
        "files": Exhibit(
            "Files", lambda view: report.files_table(view.dataset), _REPORT, "dataset"
        ),
        "dropped": Exhibit(
            "What was dropped, and why",
            lambda view: report.dropped_table(view.dataset),
            _REPORT,
            "dataset",
        ),
        "columns": Exhibit(
            "What was read as what",
            lambda view: report.columns_table(view.dataset),
            _REPORT,
            "dataset",
        ),
        **faults.EXHIBITS,
        **checks.EXHIBITS,
    },
)
