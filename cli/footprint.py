"""`windprofile footprint`."""

from functools import wraps
from pathlib import Path
from typing import Any

import click

from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.footprint.case import OneCase
from ..analysis.footprint.models import MODELS
from ..analysis.footprint.options import CaseWind
from ..analysis.text import listed, quoted
from ..components.export.paper import IMAGE_FORMATS, Paper
from ..components.footprint.figures import case_figure
from ..components.footprint.tables import case_table
from ..data.files import write_whole
from ..views.footprint import page as footprint
from ..views.footprint.results import above_canopy
from ..views.footprint.typed_case import typed_case
from . import analysing, flags
from .morphometry import save_texts


def _save_figure(case: OneCase, path: Path, paper: Paper) -> None:
    from ..components.export.drawing import on_paper

    format = path.suffix.removeprefix(".").lower()
    if format not in IMAGE_FORMATS:
        formats = listed(IMAGE_FORMATS, "or")
        raise InputError(f"One case is saved as {formats}, not as {quoted(format)}.")
    write_whole(path, on_paper(case_figure({case.model: case}), paper, format, simulated=False))


def _one_case(options: dict[str, Any]) -> None:
    """Prints the footprint of the case that the flags give, and saves what they ask for."""
    given = {key: value for key, value in options.items() if value not in (None, (), False)}
    as_json = given.pop("as_json", False)
    figure = given.pop("figure", None)
    methods = given.pop("methods", None)
    bibtex = given.pop("bibtex", None)
    paper = Paper.taken_from(given)
    case, report = typed_case({key.removeprefix("import_"): value for key, value in given.items()})
    save_texts(report, methods, bibtex)
    if figure:
        _save_figure(case, figure, paper)
    if as_json:
        flags.print_json(report)
    else:
        click.echo(case_table({case.model: case}))
        flags.print_warnings(report["warnings"])


def _or_one_case(of_records: flags.Command) -> flags.Command:
    """With no dataset, the flags are the figures of one case."""

    @wraps(of_records)
    def either(model: str | None, **options: Any) -> None:
        if model:
            options["footprint_model"] = model
        if options["paths"] or options["example_name"]:
            of_records(**options)
        else:
            _one_case(options)

    return either


@click.command("footprint")
@click.option("--model", metavar="|".join(MODELS), help="The same as --footprint-model.")
@_or_one_case
@analysing.page_flags(footprint.PAGE)
@click.option(
    "--records",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write every record’s distances and flags to this CSV.",
)
def command(dataset: Dataset, records: Path | None, **options: Any) -> None:
    """How far upwind a flux comes from: by sector and stability for the records of FILEs.

    With no FILE, for one case: give --sensor-height, --friction-velocity and --speed.
    """
    run = analysing.Run.of(footprint.PAGE, dataset, options)
    run.view = above_canopy(run.view)
    if records:
        write_whole(records, footprint.records_csv(run.view))
    if run.view.options(CaseWind).to_query():
        run.finish("footprint-models")
    else:
        run.finish()
