"""`windprofile morphometry`."""

import math
from typing import Any

import click

from .. import morphometry
from ..analysis.morphometry import METHODS, Buildings
from ..analysis.text import significant
from ..components.table import Cell, Column, Row, Table
from . import flags


@click.command("morphometry")
@flags.option_flags(Buildings)
@flags.json_flag
def command(as_json: bool, **options: Any) -> None:
    """Roughness length z0 and displacement height d by each building method."""
    result = morphometry(**flags.given(options, Buildings))
    if as_json:
        flags.print_json(result)
        return
    rows = []
    for key, found in result["methods"].items():
        lengths = [math.nan if found[name] is None else found[name] for name in ("z0_m", "d_m")]
        cells = [Cell(METHODS[key].name), *(Cell(significant(length)) for length in lengths)]
        rows.append(Row(cells, found["flags"]))
    click.echo(Table([Column("Method", numeric=False), Column("z₀", "m"), Column("d", "m")], rows))
