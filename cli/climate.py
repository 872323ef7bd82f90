"""`windprofile climate`."""

from pathlib import Path
from typing import Any

import click

from ..analysis.climate.options import ClimateOptions
from ..analysis.dataset import Dataset
from ..data.files import write_whole
from ..views.climate.page import PAGE
from ..views.climate.results import climate_csv
from ..views.climate.target import series_csv
from . import analysing

_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command("climate")
@analysing.page_flags(PAGE)
@click.option(
    "--records",
    type=_FILE,
    help="Write every record’s shear, veer, jet, Ri and estimated fluxes to this CSV.",
)
@click.option(
    "--series", type=_FILE, help="Write every record’s speed at the target height to this CSV."
)
def command(dataset: Dataset, records: Path | None, series: Path | None, **options: Any) -> None:
    """Shear, veer and low-level jets in the selected records of FILEs, and the speed at another
    height.
    """
    run = analysing.Run.of(PAGE, dataset, options)
    if series:
        write_whole(series, series_csv(run.view))
    if records:
        write_whole(records, climate_csv(run.view))
    if run.view.options(ClimateOptions).target_height:
        run.finish("target-speed", "top-check")
    else:
        run.finish()
