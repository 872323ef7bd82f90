"""`windprofile footprint`."""

from functools import wraps
from pathlib import Path
from typing import Any

import click

from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.footprint.models import MODELS
from ..analysis.footprint.options import Case
from ..analysis.text import listed, quoted
from ..components.export.paper import IMAGE_FORMATS, Paper
from ..components.footprint.figures import case_figure
from ..components.footprint.tables import case_table
from ..data.files import write_whole
from ..views import footprint
from ..views.footprint_case import typed_case
from . import analysing, flags
from .morphometry import save_texts


def _one_case(options: dict[str, Any]) -> None:
    given = {key: value for key, value in options.items() if value not in (None, (), False)}
    as_json, path = given.pop("as_json", False), given.pop("figure", None)
    paper = Paper.checked({key: given.pop(key) for key in list(given) if Paper.owns(key)})
    texts = {name: given.pop(name, None) for name in ("methods", "bibtex")}
    case, report = typed_case({key.removeprefix("import_"): v for key, v in given.items()})
    save_texts(report, **texts)
    if path:
        from ..components.export.drawing import on_paper

        if (format := path.suffix[1:].lower()) not in IMAGE_FORMATS:
            formats = listed(IMAGE_FORMATS, "or")
            raise InputError(f"One case is saved as {formats}, not as {quoted(format)}.")
        write_whole(path, on_paper(case_figure({case.model: case}), paper, format, simulated=False))
    if as_json:
        flags.print_json(report)
    else:
        click.echo(case_table({case.model: case}))
        flags.print_warnings(report["warnings"])


def _or_one_case(of_records: flags.Command) -> flags.Command:
    """With no dataset, the flags are the figures of one case."""

    @wraps(of_records)
    def either(model: str | None, **options: Any) -> None:
        options["footprint_model"] = model or options["footprint_model"]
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
    run.view = footprint.above_canopy(run.view)
    if records:
        write_whole(records, footprint.records_csv(run.view))
    run.finish(*["footprint-models"] * bool(run.view.options(Case).to_query()))
