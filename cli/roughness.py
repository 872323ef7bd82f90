"""`windprofile roughness`."""

from pathlib import Path
from typing import Any

import click

from ..analysis.dataset import Dataset
from ..data.files import write_whole
from ..views.roughness.page import PAGE, shows_change
from ..views.roughness.results import fits_csv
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
    run = analysing.Run.of(PAGE, dataset, options)
    if records:
        write_whole(records, fits_csv(run.view))
    if shows_change(run.view):
        run.finish("months-and-speeds")
    else:
        run.finish()
