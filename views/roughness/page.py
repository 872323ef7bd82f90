"""What are z0 and d here? The results, figures and tables of the Roughness page."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from ..analysis.arrays import Array, plain
from ..analysis.errors import InputError
from ..analysis.options import Options
from ..analysis.physics.stability_functions import STABILITY_FUNCTIONS
from ..analysis.roughness import one_sonic
from ..analysis.roughness.local_length import LocalLength, local_length
from ..analysis.roughness.options import RoughnessOptions
from ..analysis.roughness.profile_fits import KINDS, STATUSES
from ..analysis.roughness.result import WindRoughness, fit_profiles, one_fit, wind_roughness
from ..analysis.roughness.side_by_side import closeness, of_estimates, of_single_fits
from ..analysis.roughness.site import RULE
from ..analysis.roughness.verdict import reasons, single_fits, verdict
from ..analysis.text import counted, listed, metres, percent
from ..components.figure import Figure
from ..components.roughness import estimate, fits, side_by_side
from ..components.roughness.local_length import local_length_figure
from ..components.table import Table
from ..data.formats.native import comment_lines, time_index
from . import buildings
from .advice.questions import ROUGHNESS
from .estimate import estimates
from .page import Exhibit, Page
from .record_tables import richardson_columns
from .view import PendingError, View


class Display(Options):
    length_axis: Literal["linear", "log"] = Field("linear", description="The scale of z₀L.")
    over_h: bool = Field(False, description="Draw z₀L against z/H, with H from the buildings.")
    tab: Literal[
        "estimate",
        "sonic",
        "fits",
        "statuses",
        "record",
        "local",
        "buildings",
        "footprint",
        "calculator",
    ] = "estimate"
    record: int = Field(1, ge=1, description="Which of the selected records, counted from 1.")


def result(view: View) -> WindRoughness:
    options = view.options(RoughnessOptions)
    return view.cached(
        "roughness", lambda: wind_roughness(view.dataset, view.selection, options), options
    )


def _local(view: View) -> LocalLength:
    options = view.options(RoughnessOptions)
    return view.cached("z0l", lambda: local_length(view.dataset, view.selection, options), options)


def _closeness(wind: Callable[[], Array], view: View) -> dict[str, Any] | None:
    with suppress(InputError):
        found = closeness(wind(), buildings.lengths_by_method(view))
        return plain({key: one._asdict() for key, one in found.items()})
    return None


def _results(view: View) -> dict[str, Any]:
    found, estimated, around = result(view), estimates(view), buildings.results(view)
    report = estimated.to_dict() | found.to_dict()
    for sector, own in zip(report["sectors"], estimated.sectors, strict=True):
        sector["estimate"] = own.to_dict()
    report |= {
        "single_fits": single_fits(found),
        "local_length": None,
        "closest": _closeness(lambda: of_single_fits(found), view),
        "closest_to_estimate": _closeness(lambda: of_estimates(estimated), view),
    }
    with suppress(InputError):
        report["local_length"] = _local(view).to_dict()
    warnings = [*report["warnings"], *around["warnings"], *buildings.only_for_footprint(view)]
    return report | around | {"warnings": warnings}


def fits_frame(view: View) -> pd.DataFrame:
    """A row for every record of the dataset, whatever became of it."""
    options = view.options(RoughnessOptions)
    records = PAGE.select(view)[1]
    found = fit_profiles(records, options)
    columns = {
        "status": np.array(list(STATUSES))[found.status],
        **found.values,
        "r2": found.lines.r2,
        "heights": found.lines.points,
        "direction_deg": records.direction,
        "estimated_ustar_m_s" if records.estimated else "measured_ustar_m_s": records.ustar,
        **{k: v[records.rows] for k, v in richardson_columns(PAGE.filtered(view).mast).items()},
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
    records = PAGE.select(view)[1]
    return fits.fit_figure(one_fit(records, options, view.options(Display).record), options.kind)


def _main(view: View) -> Figure:
    """By direction where the data allow; else the most that they can show."""
    found, methods = estimates(view), {}
    with suppress(InputError, PendingError):
        methods = buildings.lengths_by_method(view)
    if sum(not one.lack for one in found.sectors) > (not methods):
        return estimate.direction_figure(found, methods)
    if len(found.whole.basis.heights) == 1:
        with suppress(InputError):
            return estimate.sonic_figure(found)
    return estimate.profile_figure(found) if found.profile else _record(view)


def _closest(view: View) -> Table:
    wind = of_estimates(estimates(view))
    return side_by_side.closeness_table(closeness(wind, buildings.lengths_by_method(view)))


def _distributions(view: View) -> Figure:
    found = result(view)
    if not found.accepted:
        raise InputError(single_fits(found))
    figure = fits.distribution_figure(found)
    return replace(figure, note=f"{single_fits(found)} {figure.note}")


def _status_counts(view: View) -> Table:
    return replace(fits.status_table(result(view)), note=single_fits(result(view)))


def _lengths(view: View) -> Figure:
    display, height = view.options(Display), None
    if display.over_h and not (height := buildings.site_figures(view).mean_height):
        raise InputError("z/H needs the buildings’ mean height H: type it, or upload buildings.")
    return local_length_figure(_local(view), height, log=display.length_axis == "log")


def _described(view: View) -> str:
    options, whole = view.options(RoughnessOptions), estimates(view).whole
    fitted = f"Fit to each profile: {KINDS[options.kind].equation}"
    fitted += f" with d = {options.fixed_d or 0:g} m" * (options.kind == "fixed-d")
    used = f"{counted(whole.records, 'record')} at {metres(whole.basis.heights)}"
    return f"Estimate: {whole.method}, from {used}. {fitted}; {result(view).accepted:,} accepted"


def _methods(view: View) -> Iterator[str]:
    found, kind = estimates(view), KINDS[view.options(RoughnessOptions).kind]
    whole, basis = found.whole, found.whole.basis
    if not whole.lack:
        limits = f"the windiest {percent(basis.windiest)}" if basis.windiest < 1 else "any wind"
        if whole.corrected:
            limits += f", |z/L| < {basis.zeta_limit:g}" * bool(np.isfinite(basis.zeta_limit))
        yield (
            f"z₀ was estimated by {whole.method}, from {counted(whole.records, 'record')} "
            f"({limits}, no suspect sensor) at {metres(basis.heights)}."
        )
        if whole.corrected and basis.flux_height:
            function = STABILITY_FUNCTIONS[basis.psi]
            yield (
                f"Stability was corrected with the φₘ of @{function.source}, "
                "integrated as by @paulson1970."
            )
        yield (
            "The range holds the 95 % interval of a jackknife over five blocks of time, where the "
            "days allow one, the method’s known bias, and the results of other heights and limits. "
            "The terrain class is that of @wieringa1992."
        )
    ran = [key for key, one in found.sonic.items() if key in one_sonic.METHODS and one.d >= 0]
    if ran:
        sources = listed(f"@{one_sonic.METHODS[key].source}" for key in ran)
        yield f"d was also sought from the one sonic, after {sources}."
    if RULE in found.sonic:
        yield "The median of the records’ own z₀, with d = 0.7 H, follows @knauer2018."
    if result(view).accepted:
        after = f" [@{kind.source}]" * bool(kind.source)
        yield f"Beside this, {kind.equation} was fitted to each profile by least squares{after}."
    yield from buildings.methods(view)


def _idle(view: View) -> dict[str, str]:
    options, idle = view.options(RoughnessOptions), buildings.idle(view)
    given, whole = options.to_query(), estimates(view).whole
    if options.fixed_d is not None and options.given_d is None:
        idle["fixed-d"] = f"the fit “{KINDS[options.kind].name}” has no d"
    if not whole.corrected:
        idle |= {k: "the data have no stability" for k in ("psi", "neutral-limit") if k in given}
    elif "psi" in given and whole.basis.flux_height is None:
        idle["psi"] = "without a measured u∗ the estimate is not corrected for stability"
    if options.ustar_classes and not view.dataset["ustar"]:
        idle["ustar-classes"] = "the dataset has no u∗"
    return idle


_ESTIMATE, _SONIC = "roughness#the-estimate", "roughness#one-sonic"
_FITS, _SIDE = "roughness#each-profile", "roughness#side-by-side"

PAGE = Page(
    name="roughness",
    options=RoughnessOptions,
    display=Display,
    results=_results,
    needs_ustar=lambda view: view.options(RoughnessOptions).needs_ustar,
    uses_buildings=True,
    fewest_heights=1,
    verdict=lambda view: verdict(estimates(view)),
    reasons=lambda view: [*reasons(estimates(view)), *buildings.reasons(view)],
    methods=_methods,
    idle=_idle,
    advice=ROUGHNESS,
    settings=_described,
    more_options=buildings.OPTIONS,
    files={"tables/fits.csv": fits_csv, **buildings.FILES},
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
        "one-sonic": Exhibit(
            "d from one sonic", lambda view: estimate.sonic_table(estimates(view)), _SONIC
        ),
        "one-sonic-range": Exhibit(
            "The methods side by side", lambda view: estimate.sonic_figure(estimates(view)), _SONIC
        ),
        "fits-by-direction": Exhibit(
            "The single fits by direction",
            lambda view: side_by_side.direction_figure(result(view)),
            _FITS,
        ),
        "closest": Exhibit("Which building method comes closest", _closest, _SIDE),
        "distributions": Exhibit("Each profile’s own fit: Shibuya’s method", _distributions, _FITS),
        "trade-off": Exhibit(
            "One quantity against another", lambda view: fits.trade_off_figure(result(view)), _FITS
        ),
        "by-sector": Exhibit(
            "The single fits by sector", lambda view: side_by_side.sector_table(result(view)), _FITS
        ),
        "statuses": Exhibit(
            "What became of each fit",
            lambda view: fits.status_figure(result(view)),
            "roughness#statuses",
        ),
        "status-counts": Exhibit("Statuses", _status_counts, "roughness#statuses"),
        "fit": Exhibit("One record’s fit", _record, _FITS),
        "local": Exhibit(
            "The local length scale z₀L", _lengths, "roughness#the-local-length-scale"
        ),
        **buildings.EXHIBITS,
    },
)
