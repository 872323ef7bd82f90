"""`windprofile inspect`."""

import click

from ..analysis.dataset import Dataset
from ..analysis.summary import summarise
from ..analysis.text import counted, percent
from ..components.table import Cell, Column, Row, Table, number
from . import flags


@click.command("inspect")
@flags.dataset_flags
@flags.json_flag
def command(dataset: Dataset, as_json: bool) -> None:
    """Say what FILEs hold, and what reading them warned of."""
    summary = summarise(dataset)
    if as_json:
        flags.print_json(summary)
        return
    extent = f"{counted(summary['records'], 'record')}, format: {summary['format']}"
    if summary["first_time"]:
        extent += f", {summary['first_time']} to {summary['last_time']}"
    held = [f"{q} at {', '.join(f'{z:g}' for z in zs)} m" for q, zs in summary["heights_m"].items()]
    stability = f"Stability: {summary['stability_source'] or 'none'}"
    rows = [
        Row([Cell(height), number(mean, 3), Cell(percent(summary["availability"][height]))])
        for height, mean in summary["mean_speed_m_s"].items()
    ]
    speeds = Table([Column("Height", "m"), Column("Mean speed", "m/s"), Column("Present")], rows)
    paragraphs = [dataset.description, "\n".join([extent, *held, stability]), rows and speeds]
    flags.print_report(dataset, filter(None, paragraphs), summary["warnings"])
