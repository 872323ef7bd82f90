"""Everything behind a view, as one zip file."""

import io
import json
import zipfile
from collections.abc import Iterator
from dataclasses import replace

from ...analysis.dataset import Dataset, Levels
from ...analysis.errors import InputError
from ...components.export.paper import Paper
from ...components.figure import Figure
from ...data.formats.native import native_text
from ...data.stored import write_stored
from ..advice.report import report
from ..frame.page import Page
from ..frame.view import View
from .exports import as_file, caption
from .recipe import data_sources, python_lines, recipe_of


def selected_records(page: Page, view: View) -> Dataset:
    """With every quantity, and with the view's corrections of clocks made."""
    filtered, records = page.select(view)
    dataset, kept = filtered.mast.dataset, records.rows
    quantities = {
        name: Levels(q.heights, q.values[:, kept]) for name, q in dataset.quantities.items()
    }
    return replace(
        dataset, time=None if dataset.time is None else dataset.time[kept], quantities=quantities
    )


def buildings_file(view: View) -> bytes:
    if view.buildings is None:
        raise InputError("The view has no buildings.")
    file = io.BytesIO()
    view.buildings.save(file)
    return file.getvalue()


def results(page: Page, view: View, paper: Paper) -> Iterator[tuple[str, bytes]]:
    """The numbers, and each exhibit with its caption. One that cannot be made says why there."""
    # With this, the exhibits find the groups that the report has made.
    view = replace(view, reports_groups=True)
    yield "results.json", json.dumps(report(page, view), indent=2).encode()
    page = page.seen_in(view)
    captions = []
    for name in page.exhibits:
        try:
            built = page.exhibit(name, view)
        except InputError as error:
            captions.append(f"{name}: not made. {error}")
            continue
        captions.append(f"{name}: {caption(page, name, view, built)}")
        folder, first = ("figures", "pdf") if isinstance(built, Figure) else ("tables", "tex")
        for format in (first, "csv"):
            yield f"{folder}/{name}.{format}", as_file(page, name, view, built, format, paper)
    for name, content in page.files.items():
        try:
            yield name, content(view)
        except InputError as error:
            captions.append(f"{name}: not made. {error}")
    yield "captions.txt", "\n\n".join(captions).encode()


def bundle(page: Page, view: View, paper: Paper) -> bytes:
    view = page.taken_apart(view) or view
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        archive.writestr("recipe.json", recipe_of(page, view).to_bytes())
        archive.writestr("repeat.py", python_lines(page, view, downloaded=True))
        if any(exhibit.made_from == "selection" for exhibit in page.exhibits.values()):
            archive.writestr("selected/records.csv", native_text(selected_records(page, view)))
        # A test set, a clock's correction and the hash all need more than the selected records.
        sources = data_sources(page, view, downloaded=True).values()
        for source in {one.file: one for one in sources if one.file}.values():
            archive.writestr(source.file, native_text(source.dataset))
            if source.whole_file:
                # The table has only the mean of twins, which are checked and cleaned one by one.
                stored = io.BytesIO()
                write_stored(source.dataset, stored)
                archive.writestr(source.whole_file, stored.getvalue(), zipfile.ZIP_STORED)
        if view.buildings and page.uses_buildings:
            archive.writestr("buildings.npz", buildings_file(view))
        for name, content in results(page, view, paper):
            archive.writestr(name, content)
    return file.getvalue()
