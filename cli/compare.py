"""`windprofile compare`."""

from typing import Any

import click

from ..analysis.dataset import Dataset
from ..pages.views.profiles import PAGE, comparison
from . import analysing


@click.command("compare")
@analysing.page_flags(PAGE)
def command(dataset: Dataset, **options: Any) -> None:
    """Fit, score and rank profile models on the selected records of FILEs."""
    run = analysing.Run(PAGE, dataset, options)
    result = comparison(run.view)
    run.finish(result.funnel, lambda: [result.verdict], ["ranking"])
