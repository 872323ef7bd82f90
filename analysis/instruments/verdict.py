"""What a dataset holds, and what its checks found, in a sentence."""

import numpy as np

from ..dataset import Dataset
from ..text import counted, percent
from ..verdict import Verdict
from .inspection import Inspection


def verdict(dataset: Dataset, inspection: Inspection | None) -> Verdict:
    """The Data page's verdict. `inspection` is None where the checks could not run."""
    headline = counted(len(dataset), "record")
    if dataset.time is not None:
        first, last = dataset.time[[0, -1]].astype("datetime64[D]")
        headline += f" from {first} to {last}"

    speeds = dataset["ws"]
    if speeds:
        present = percent(float(np.isfinite(speeds.values).mean()))
        evidence = (
            f"{present} of the speeds at {counted(speeds.heights.size, 'height')} are present"
        )
    else:
        evidence = "there is no wind speed, so these records can only be joined with others"
    if inspection is not None:
        count = len(inspection.lags) + len(inspection.disturbances)
        if count:
            evidence += f", and the instrument checks have {counted(count, 'finding')}"
        elif inspection.lacks is None:
            evidence += ", and the instrument checks have no finding"

    cautions = []
    if dataset.warnings:
        cautions.append(f"The import report has {counted(len(dataset.warnings), 'warning')}.")
    return Verdict(headline, evidence, tuple(cautions))
