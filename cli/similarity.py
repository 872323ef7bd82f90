"""`windprofile similarity`."""

from typing import Any

import click

from ..analysis.dataset import Dataset
from ..views.similarity.page import PAGE
from . import analysing


@click.command("similarity")
@analysing.page_flags(PAGE)
@click.option("--tables", is_flag=True, help="Also test every flux level × sector.")
def command(dataset: Dataset, tables: bool, **options: Any) -> None:
    """Relate φm to z/Λ in the selected records of FILEs, and test it for self-correlation."""
    more = ("significance", "correlations", "variation") if tables else ()
    analysing.Run.of(PAGE, dataset, options).finish(*more)
