"""`windprofile compare`."""

from typing import Any

import click

from ..analysis.dataset import Dataset
from ..views.comparison.page import PAGE
from . import analysing


@click.command("compare")
@analysing.page_flags(PAGE)
def command(dataset: Dataset, **options: Any) -> None:
    """Fit, score and rank profile models on the selected records of FILEs."""
    analysing.Run.of(PAGE, dataset, options).finish()
