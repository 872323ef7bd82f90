"""How a dataset was read."""

from collections import defaultdict

from ...analysis.dataset import Dataset, ImportReport
from ...analysis.errors import InputError
from ...analysis.text import counted
from ...data.formats import TITLES
from ...data.quantities import QUANTITY_LABELS
from ...data.wording import some
from ..table import Cell, Column, Row, Table


def _report(dataset: Dataset) -> ImportReport:
    if dataset.report is None:
        raise InputError("This dataset is built in, so nothing was imported.")
    return dataset.report


def _table(titles: str, rows: list[list[str]], note: str = "") -> Table:
    columns = [Column(title, numeric=title in ("Records", "Count")) for title in titles.split("|")]
    return Table(
        columns, [Row([Cell(text, verbatim=True) for text in cells]) for cells in rows], note
    )


def files_table(dataset: Dataset) -> Table:
    report, rows = _report(dataset), []
    for file in report["files"][:50]:
        answers = file["answers"]
        facts = (
            answers.get("time_zone") or "UTC",
            answers.get("stamp") or "no times",
            f"{answers.get('offset') or 0:g} m",
        )
        rows.append(
            [
                file["name"],
                TITLES.get(file["format"], file["format"]),
                f"{file['records']:,}",
                *facts,
                file["quality_flags"],
            ]
        )
    note = f"The first 50 of {len(report['files'])} files." * (len(report["files"]) > 50)
    if (overlap := report["overlap"]) and overlap["records"]:
        note += (
            f" The files overlap in {counted(overlap['records'], 'record')}, from "
            f"{overlap['first_time']} to {overlap['last_time']}."
        )
    return _table(
        "File|Format|Records|Time zone|Stamp marks|Offset|Vendor’s flags", rows, note.strip()
    )


def columns_table(dataset: Dataset) -> Table:
    read: dict[tuple[str, ...], None] = {}
    left_out = defaultdict[str, dict[str, None]](dict)
    for column in (column for file in _report(dataset)["files"] for column in file["columns"]):
        if column["left_out"]:
            left_out[column["left_out"]][column["name"]] = None
        else:
            height = f"{column['height']:g} m" if column["height"] else ""
            read[
                column["name"], QUANTITY_LABELS[str(column["quantity"])], height, column["unit"]
            ] = None
    rows = [list(cells) for cells in read]
    rows += [
        [some(list(names), 4), f"left out, as {reason}", "", ""]
        for reason, names in left_out.items()
    ]
    return _table("Column|Read as|Height|Unit in the file", rows)


def dropped_table(dataset: Dataset) -> Table:
    report, counts = _report(dataset), defaultdict[tuple[str, str], int](int)
    for one in (*(one for file in report["files"] for one in file["dropped"]), *report["dropped"]):
        counts[one["column"] or "Whole rows", one["reason"]] += one["count"]
    if not counts:
        raise InputError("No row or value was dropped.")
    return _table(
        "From|Count|Why", [[column, f"{count:,}", why] for (column, why), count in counts.items()]
    )
