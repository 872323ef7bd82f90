"""How a dataset was read."""

from collections import Counter, defaultdict

from ...analysis.dataset import Dataset, ImportReport
from ...analysis.errors import InputError
from ...analysis.text import counted
from ...data.formats import TITLES
from ...data.quantities import QUANTITY_LABELS
from ...data.wording import some
from ..table import Cell, Column, Row, Table

_MOST_FILES = 50
_MOST_NAMES = 4


def _report(dataset: Dataset) -> ImportReport:
    if dataset.report is None:
        raise InputError("This dataset is built in, so nothing was imported.")
    return dataset.report


def _table(titles: list[str], rows: list[list[str]], note: str = "") -> Table:
    columns = [Column(title, numeric=title in ("Records", "Count")) for title in titles]
    return Table(
        columns, [Row([Cell(text, verbatim=True) for text in cells]) for cells in rows], note
    )


def files_table(dataset: Dataset) -> Table:
    report = _report(dataset)
    files = report["files"]
    rows = []
    for file in files[:_MOST_FILES]:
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
    notes = []
    if len(files) > _MOST_FILES:
        notes.append(f"The first {_MOST_FILES} of {len(files)} files.")
    overlap = report["overlap"]
    if overlap and overlap["records"]:
        notes.append(
            f"The files overlap in {counted(overlap['records'], 'record')}, from "
            f"{overlap['first_time']} to {overlap['last_time']}."
        )
    titles = ["File", "Format", "Records", "Time zone", "Stamp marks", "Offset", "Vendor’s flags"]
    return _table(titles, rows, " ".join(notes))


def columns_table(dataset: Dataset) -> Table:
    """What each column was read as. A column that several files have is listed once."""
    read = []
    left_out = defaultdict(list)
    for file in _report(dataset)["files"]:
        for column in file["columns"]:
            if column["left_out"]:
                left_out[column["left_out"]].append(column["name"])
            else:
                quantity = QUANTITY_LABELS[str(column["quantity"])]
                height = f"{column['height']:g} m" if column["height"] else ""
                read.append((column["name"], quantity, height, column["unit"]))
    rows = [list(cells) for cells in dict.fromkeys(read)]
    for reason, names in left_out.items():
        distinct = list(dict.fromkeys(names))
        rows.append([some(distinct, _MOST_NAMES), f"left out, as {reason}", "", ""])
    return _table(["Column", "Read as", "Height", "Unit in the file"], rows)


def dropped_table(dataset: Dataset) -> Table:
    """How many rows and values were dropped for each reason, summed over the files."""
    report = _report(dataset)
    while_reading = [one for file in report["files"] for one in file["dropped"]]
    counts: Counter[tuple[str, str]] = Counter()
    for one in while_reading + report["dropped"]:
        counts[one["column"] or "Whole rows", one["reason"]] += one["count"]
    if not counts:
        raise InputError("No row or value was dropped.")
    rows = [[column, f"{count:,}", why] for (column, why), count in counts.items()]
    return _table(["From", "Count", "Why"], rows)
