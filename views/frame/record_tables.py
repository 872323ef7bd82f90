"""Tables with a row for every record of a dataset, and the stability columns that they share."""

from contextlib import suppress

import numpy as np
import pandas as pd

from ...analysis.arrays import Index
from ...analysis.dataset import Dataset
from ...analysis.errors import InputError
from ...analysis.physics.profile_method import Layer, estimated_fluxes, layer_of
from ...analysis.physics.stability import richardson_of
from ...analysis.selection.mast import Mast
from ...data.formats.native import comment_lines, time_index

Columns = dict[str, np.ndarray]


def richardson_columns(mast: Mast) -> Columns:
    """Ri and Rb of all of the dataset's records, as far as its thermometers allow."""
    with suppress(InputError):
        found = richardson_of(mast.dataset, mast.heights)
        bulk = {} if found.bulk is None else {"bulk_richardson": found.bulk}
        return {"richardson": found.gradient, **bulk}
    return {}


def _flux_columns(dataset: Dataset, layer: Layer) -> Columns:
    found = estimated_fluxes(dataset, layer)
    return {
        "estimated_ustar_m_s": found.ustar,
        "estimated_wt_K_m_s": found.wt,
        "estimated_L_m": found.obukhov_length,
        "estimated_flag": found.flags,
    }


def stability_columns(mast: Mast, rows: Index, canopy_height: float | None) -> tuple[Columns, str]:
    """Ri and the fluxes of some records, with a sentence on where they come from."""
    pair = richardson_of(mast.dataset, mast.heights).layer
    columns, note = richardson_columns(mast), f"Ri is from {pair}"
    with suppress(InputError):
        layer = layer_of(mast.dataset, mast.heights, canopy_height)
        columns |= _flux_columns(mast.dataset, layer)
        note += f", and the estimated fluxes {'too' if layer == pair else f'from {layer}'}"
    if mast.has_measured_ustar:
        columns["measured_ustar_m_s"] = mast.ustar
    return {key: series[rows] for key, series in columns.items()}, f"{note}."


def whose(dataset: Dataset, **more: str) -> str:
    """The comment lines above a table, which say what data it is from."""
    simulated = "yes" if dataset.simulated else ""
    facts = {"name": dataset.name, "credit": dataset.credit, "simulated": simulated}
    return comment_lines(facts | more)


def records_csv(dataset: Dataset, rows: Index, columns: Columns, method: str) -> bytes:
    """`columns` are of the selected `rows`. The other records keep their rows, and are empty."""
    frame = pd.DataFrame(dict(columns), rows).reindex(range(len(dataset)))
    frame.insert(0, "selected", frame.index.isin(rows).astype(int))
    index = time_index(dataset)
    frame = frame.rename_axis("record") if index is None else frame.set_axis(index)
    table = frame.to_csv(lineterminator="\n", date_format="%Y-%m-%dT%H:%M:%SZ", float_format="%.6g")
    return (whose(dataset, method=method) + table).encode()
