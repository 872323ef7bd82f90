"""Tables with a row for every record of a dataset, and the stability columns that they share."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np
import pandas as pd

from ..analysis.arrays import Array, Index, ratio
from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.physics.profile_method import estimated_fluxes, layer_of
from ..analysis.physics.stability import richardson_of
from ..analysis.selection.mast import Mast
from ..data.formats.native import comment_lines, time_index


def richardson_columns(mast: Mast) -> dict[str, Array]:
    """Ri and Rb of all of the dataset's records, as far as its thermometers allow."""
    with suppress(InputError):
        found = richardson_of(mast.dataset, mast.heights)
        bulk = {} if found.bulk is None else {"bulk_richardson": found.bulk}
        return {"richardson": found.gradient, **bulk}
    return {}


def flux_columns(mast: Mast, canopy_height: float | None) -> dict[str, Array]:
    """The profile method's fluxes of all of the dataset's records, if it can run."""
    with suppress(InputError):
        found = estimated_fluxes(mast.dataset, layer_of(mast.dataset, mast.heights, canopy_height))
        return {
            "estimated_ustar_m_s": found.ustar,
            "estimated_wt_K_m_s": found.wt,
            "estimated_L_m": np.where(found.inverse_l == 0, np.inf, ratio(1.0, found.inverse_l)),
        }
    return {}


def records_csv(dataset: Dataset, rows: Index, columns: Mapping[str, Array], method: str) -> bytes:
    """`columns` are of the selected `rows`. The other records keep their rows, and are empty."""
    frame = pd.DataFrame(dict(columns), rows).reindex(range(len(dataset)))
    frame.insert(0, "selected", frame.index.isin(rows).astype(int))
    index = time_index(dataset)
    frame = frame.rename_axis("record") if index is None else frame.set_axis(index)
    facts = {"name": dataset.name, "credit": dataset.credit, "simulated": "yes" * dataset.simulated}
    table = frame.to_csv(lineterminator="\n", date_format="%Y-%m-%dT%H:%M:%SZ", float_format="%.6g")
    return (comment_lines(facts | {"method": method}) + table).encode()
