"""`windprofile similarity`."""

from typing import Any

import click

from ..analysis.dataset import Dataset
from ..pages.views.similarity import PAGE, result, verdicts
from . import analysing


@click.command("similarity")
@analysing.page_flags(PAGE)
@click.option("--tables", is_flag=True, help="Also test every flux level × sector.")
def command(dataset: Dataset, tables: bool, **options: Any) -> None:
    """Relate φm to z/Λ in the selected records of FILEs, and test it for self-correlation."""
    run = analysing.Run(PAGE, dataset, options)
    names = ["functions", *(("significance", "correlations") if tables else ())]
    run.finish(result(run.view).funnel, lambda: verdicts(run.view), names)
