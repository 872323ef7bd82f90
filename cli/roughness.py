"""`windprofile roughness`."""

from pathlib import Path
from typing import Any

import click

from ..analysis.dataset import Dataset
from ..analysis.roughness.verdict import verdict
from ..pages.views.roughness import PAGE, fits_frame, result
from . import analysing


@click.command("roughness")
@analysing.page_flags(PAGE)
@click.option(
    "--records",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write every record’s fit to this CSV.",
)
def command(dataset: Dataset, records: Path | None, **options: Any) -> None:
    """Fit u*, z0 and d to each selected profile of FILEs."""
    run = analysing.Run(PAGE, dataset, options)
    found = result(run.view)
    if records:
        analysing.write(records, fits_frame(run.view).to_csv().encode())
    statuses = ", ".join(f"{count:,} {status}" for status, count in found.statuses.items() if count)
    run.finish(found.funnel, lambda: [verdict(found), statuses], ["by-sector", "closest"])
