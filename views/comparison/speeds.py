"""The fitted models' speeds for every record, as a DataFrame."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from ...analysis.comparison import curves
from ...analysis.dataset import Dataset
from ...analysis.options import Options, Several
from ...analysis.selection.options import Height, Selection
from ...analysis.text import metres
from ...data.formats.native import time_index
from ..advice.report import view_of
from .page import PAGE
from .results import comparison, select

_FAR = 2
"""A height over this many times the top one is far above the mast."""


class Targets(Options):
    at_heights: Several[Height] = Field((), description="Heights in m, measured or not.")


def modelled_speeds(dataset: Dataset, keywords: Mapping[str, Any]) -> pd.DataFrame:
    """Each model's speeds, with a row for every record of the dataset.

    They stand at `at_heights`, or else at `heights`. Those of `heights` that were measured are
    fitted, or the default ones if they are under two. `attrs["flags"]` has what to beware of.
    """
    options = {key: value for key, value in keywords.items() if value is not None}
    wanted = Targets.taken_from(options).at_heights
    named = Selection.checked({"heights": options.get("heights", ())}).heights
    measured = [height for height in named if height in dataset["ws"]]
    if len(measured) < len(named):
        options["heights"] = measured if len(measured) > 1 else None
        wanted = wanted or named

    view = view_of(PAGE, dataset, options)
    _, records = select(view)
    heights = np.sort(wanted) if wanted else records.heights
    speeds = curves.modelled_speeds(records, curves.fitted_models(comparison(view)), heights)
    values = np.full((len(speeds) * heights.size, len(dataset)), np.nan)
    values[:, records.rows] = np.reshape(list(speeds.values()), (-1, len(records)))
    columns = pd.MultiIndex.from_product(
        [list(speeds), heights.tolist()], names=["model", "height_m"]
    )
    frame = pd.DataFrame(values.T, time_index(dataset), columns)

    top = records.heights[-1]
    far = heights[heights > _FAR * top]
    frame.attrs["flags"] = []
    if far.size:
        frame.attrs["flags"] = [f"Far above the top height of the fit, {top:g} m: {metres(far)}."]
    return frame
