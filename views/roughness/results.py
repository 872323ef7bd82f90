"""A view's z0 and d: the estimate, the fit to each profile, and the local length scale."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ...analysis.arrays import Array, plain
from ...analysis.errors import InputError
from ...analysis.roughness.local_length import LocalLength, local_length
from ...analysis.roughness.options import RoughnessOptions
from ...analysis.roughness.profile_fits import STATUSES
from ...analysis.roughness.result import WindRoughness, fit_profiles, wind_roughness
from ...analysis.roughness.side_by_side import closeness, of_estimates, of_single_fits
from ...analysis.roughness.site import Estimates
from ...analysis.roughness.verdict import single_fits
from ...analysis.selection.filters import Filtered
from ...analysis.selection.records import Records
from ...data.formats.native import time_index
from ..buildings.results import lengths_by_method
from ..frame import estimate, record_tables
from ..frame.case import Case
from ..frame.store import kept
from ..frame.view import View


def _select(case: Case, options: RoughnessOptions) -> tuple[Filtered, Records]:
    return case.select(needs_ustar=options.needs_ustar, fewest_heights=1)


def estimates(view: View) -> Estimates:
    return estimate.estimates(view.case, view.options(RoughnessOptions), is_brief=view.is_brief)


@kept
def _each_profile(case: Case, options: RoughnessOptions) -> WindRoughness:
    return wind_roughness(*_select(case, options), options)


def each_profile(view: View) -> WindRoughness:
    return _each_profile(view.case, view.options(RoughnessOptions))


@kept
def _local_lengths(case: Case, options: RoughnessOptions) -> LocalLength:
    if not case.dataset["ustar"] or case.selection.fluxes != "measured":
        raise InputError("The local length scale needs a measured u∗, and this view has none.")
    return local_length(*case.select(needs_ustar=True, fewest_heights=2), options)


def local_lengths(view: View) -> LocalLength:
    return _local_lengths(view.case, view.options(RoughnessOptions))


def _closeness(view: View, of_wind: Callable[[], Array]) -> dict[str, Any] | None:
    try:
        found = closeness(of_wind(), lengths_by_method(view))
    except InputError:
        return None
    return plain({key: one._asdict() for key, one in found.items()})


def numbers(view: View) -> dict[str, Any]:
    """All that the wind gives, as JSON holds it."""
    fits, estimated = each_profile(view), estimates(view)
    report = estimated.to_dict() | fits.to_dict()
    for sector, own in zip(report["sectors"], estimated.sectors, strict=True):
        sector["estimate"] = own.to_dict()
    try:
        local = local_lengths(view).to_dict()
    except InputError:
        local = None
    return report | {
        "single_fits": single_fits(fits),
        "local_length": local,
        "closest": _closeness(view, lambda: of_single_fits(fits)),
        "closest_to_estimate": _closeness(view, lambda: of_estimates(estimated)),
    }


def fits_frame(view: View) -> pd.DataFrame:
    """A row for every record of the dataset, whatever became of it."""
    options = view.options(RoughnessOptions)
    filtered, records = _select(view.case, options)
    found = fit_profiles(records, options)
    richardson = record_tables.richardson_columns(filtered.mast)
    columns = {
        "status": np.array(list(STATUSES))[found.status],
        **found.values,
        "r2": found.lines.r2,
        "heights": found.lines.points,
        "direction_deg": records.direction,
        "estimated_ustar_m_s" if records.estimated else "measured_ustar_m_s": records.ustar,
        **{name: values[records.rows] for name, values in richardson.items()},
    }
    frame = pd.DataFrame(columns, records.rows).reindex(range(len(view.dataset)))
    frame = frame.fillna({"status": "not-selected"}).astype({"heights": "Int64"})
    index = time_index(view.dataset)
    return frame.rename_axis("record") if index is None else frame.set_axis(index)


def fits_csv(view: View) -> bytes:
    """Every record's fit, under a line that says whose they are."""
    table = fits_frame(view).to_csv(lineterminator="\n", date_format="%Y-%m-%dT%H:%M:%SZ")
    return (record_tables.whose(view.dataset) + table).encode()
