"""What are z0 and d here? The results, figures and tables of the Roughness page."""

from contextlib import suppress
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from ..analysis.arrays import plain
from ..analysis.errors import InputError
from ..analysis.options import Options
from ..analysis.roughness.local_length import LocalLength, local_length
from ..analysis.roughness.options import RoughnessOptions
from ..analysis.roughness.profile_fits import KINDS, STATUSES
from ..analysis.roughness.result import WindRoughness, fit_profiles, one_fit, wind_roughness
from ..analysis.roughness.side_by_side import closeness
from ..analysis.roughness.verdict import verdict
from ..analysis.selection.records import select
from ..components.figure import Figure
from ..components.roughness import fits, side_by_side
from ..components.roughness.local_length import local_length_figure
from ..components.table import Table
from ..data.formats.native import comment_lines, time_index
from . import buildings
from .page import Exhibit, Page
from .view import PendingError, View


class Display(Options):
    length_axis: Literal["linear", "log"] = Field("linear", description="The scale of z₀L.")
    over_h: bool = Field(False, description="Draw z₀L against z/H, with H from the buildings.")
    tab: Literal["fits", "statuses", "record", "local", "buildings", "footprint", "calculator"] = (
        "fits"
    )
    record: int = Field(1, ge=1, description="Which of the selected records, counted from 1.")


def result(view: View) -> WindRoughness:
    options = view.options(RoughnessOptions)
    return view.cached(
        "roughness", lambda: wind_roughness(view.dataset, view.selection, options), options
    )


def _local(view: View) -> LocalLength:
    options = view.options(RoughnessOptions)
    return view.cached("z0l", lambda: local_length(view.dataset, view.selection, options), options)


def _results(view: View) -> dict[str, Any]:
    found, methods = result(view), buildings.lengths_by_method(view)
    report = found.to_dict() | {
        "verdict": str(verdict(found)),
        "local_length": None,
        "closest": None,
    }
    with suppress(InputError):
        report["local_length"] = _local(view).to_dict()
    with suppress(InputError):
        report["closest"] = plain(
            {k: one._asdict() for k, one in closeness(found, methods).items()}
        )
    around = buildings.results(view)
    return report | around | {"warnings": [*found.warnings, *around["warnings"]]}


def fits_frame(view: View) -> pd.DataFrame:
    """A row for every record of the dataset, whatever became of it."""
    options = view.options(RoughnessOptions)
    records = select(view.dataset, view.selection, needs_ustar=options.needs_ustar)[1]
    found = fit_profiles(records, options)
    columns = {
        "status": np.array(list(STATUSES))[found.status],
        **found.values,
        "r2": found.lines.r2,
        "heights": found.lines.points,
        "direction_deg": records.direction,
        "measured_ustar_m_s": records.ustar,
    }
    frame = pd.DataFrame(columns, records.rows).reindex(range(len(view.dataset)))
    frame = frame.fillna({"status": "not-selected"}).astype({"heights": "Int64"})
    index = time_index(view.dataset)
    return frame.rename_axis("record") if index is None else frame.set_axis(index)


def fits_csv(view: View) -> bytes:
    """Every record's fit, under a line that says whose they are."""
    dataset = view.dataset
    facts = {"name": dataset.name, "credit": dataset.credit, "simulated": "yes" * dataset.simulated}
    table = fits_frame(view).to_csv(lineterminator="\n", date_format="%Y-%m-%dT%H:%M:%SZ")
    return (comment_lines(facts) + table).encode()


def _record(view: View) -> Figure:
    options = view.options(RoughnessOptions)
    records = select(view.dataset, view.selection, needs_ustar=options.needs_ustar)[1]
    return fits.fit_figure(one_fit(records, options, view.options(Display).record), options.kind)


def _main(view: View) -> Figure:
    """By direction where the data allow; else the most that they can show."""
    found, methods = result(view), {}
    with suppress(InputError, PendingError):
        methods = buildings.lengths_by_method(view)
    if side_by_side.has_directions(found):
        return side_by_side.direction_figure(found, methods)
    if found.accepted > 1:
        return fits.distribution_figure(found)
    return fits.status_figure(found) if found.records > 1 and found.statuses_by else _record(view)


def _closest(view: View) -> Table:
    return side_by_side.closeness_table(closeness(result(view), buildings.lengths_by_method(view)))


def _lengths(view: View) -> Figure:
    display, height = view.options(Display), None
    if display.over_h and not (height := buildings.site_figures(view).mean_height):
        raise InputError("z/H needs the buildings’ mean height H: type it, or upload buildings.")
    return local_length_figure(_local(view), height, log=display.length_axis == "log")


def _described(view: View) -> str:
    found = result(view)
    fitted = f"Fit to each profile: {KINDS[found.options.kind].equation}"
    fitted += f" with d = {found.options.fixed_d or 0:g} m" * (found.options.kind == "fixed-d")
    return f"{fitted}; {found.accepted:,} accepted"


_FITS, _SIDE = "roughness#each-profile", "roughness#side-by-side"

PAGE = Page(
    name="roughness",
    options=RoughnessOptions,
    display=Display,
    results=_results,
    needs_ustar=lambda view: view.options(RoughnessOptions).needs_ustar,
    uses_buildings=True,
    settings=_described,
    more_options=buildings.OPTIONS,
    files={"tables/fits.csv": fits_csv},
    printed=("status-counts", "by-sector", "closest"),
    exhibits={
        "roughness": Exhibit("Roughness from each profile", _main, _SIDE),
        "closest": Exhibit("Which building method comes closest", _closest, _SIDE),
        "distributions": Exhibit(
            "Distributions", lambda view: fits.distribution_figure(result(view)), _FITS
        ),
        "trade-off": Exhibit(
            "One quantity against another", lambda view: fits.trade_off_figure(result(view)), _FITS
        ),
        "by-sector": Exhibit(
            "By sector", lambda view: side_by_side.sector_table(result(view)), _FITS
        ),
        "statuses": Exhibit(
            "What became of each fit",
            lambda view: fits.status_figure(result(view)),
            "roughness#statuses",
        ),
        "status-counts": Exhibit(
            "Statuses", lambda view: fits.status_table(result(view)), "roughness#statuses"
        ),
        "fit": Exhibit("One record’s fit", _record, _FITS),
        "local": Exhibit(
            "The local length scale z₀L", _lengths, "roughness#the-local-length-scale"
        ),
        **buildings.EXHIBITS,
    },
)
