"""`windprofile compare`."""

from typing import Any

import click

from ..analysis.dataset import Dataset
from ..analysis.selection import Selection
from ..pages.views.profiles import PAGE, comparison
from . import flags


@click.command("compare")
@flags.dataset_flags
@flags.option_flags(Selection, PAGE.options)
@flags.json_flag
def command(dataset: Dataset, as_json: bool, **options: Any) -> None:
    """Fit, score and rank profile models on the selected records of FILEs."""
    view = PAGE.view(dataset, flags.given(options, Selection, PAGE.options))
    report = PAGE.report(view)
    if as_json:
        flags.print_json(report)
        return
    result = comparison(view)
    funnel = " → ".join(f"{step.records:,} {step.label}" for step in result.funnel)
    tables = [PAGE.exhibit("ranking", view)] if result.models else []
    flags.print_report(dataset, [funnel, result.verdict, *tables], report["warnings"])
