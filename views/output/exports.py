"""An exhibit as a file, with its draft caption."""

from ...analysis.bibliography import written_out
from ...analysis.errors import InputError
from ...analysis.text import closed, counted, listed, quoted, says_simulated
from ...components.export import latex, numbers
from ...components.export.paper import IMAGE_FORMATS, Paper
from ...components.figure import Figure
from ...components.table import Table
from ...data.formats.native import comment_lines
from ..advice.methods_paragraph import selection_sentences
from ..advice.settings import effects_in
from ..advice.trust import trust
from ..frame.page import Page
from ..frame.view import View


def caption(page: Page, name: str, view: View, built: Figure | Table) -> str:
    """What is shown, of which data, for which records, and by which models."""
    exhibit, dataset = page.exhibits[name], view.dataset
    if exhibit.belongs_to:
        page, view = exhibit.belongs_to(view)
    parts = [exhibit.title, built.note]
    if exhibit.made_from in ("selection", "dataset"):
        kind = "Simulated data" if dataset.simulated else "Data"
        parts += [f"{kind}: {dataset.name}", dataset.credit]
    if exhibit.made_from == "selection":
        parts += [
            selection_sentences(page, view, effects_in(page, view)),
            written_out(page.described(view)),
            page.further(view),
        ]
        if page.analysis:
            parts.append(str(trust(page, view)))
    elif exhibit.made_from == "dataset":
        parts.append(f"All {counted(len(dataset), 'record')}")
    elif exhibit.made_from == "simulation":
        parts.append("Simulated data")
    if view.buildings and page.uses_buildings:
        parts.append(f"Buildings: {view.buildings.name}")
    return " ".join(closed(" ".join(part.split())) for part in parts if part)


def _edited(text: str, *, simulated: bool) -> str:
    """A user's caption on one line. Simulated data keep their label."""
    words = text.split()
    if simulated and not says_simulated(text):
        words.append("Simulated data.")
    return " ".join(words)


def formats_of(built: Figure | Table) -> tuple[str, ...]:
    return (*IMAGE_FORMATS, "csv") if isinstance(built, Figure) else ("csv", "tex")


def exported(
    page: Page, name: str, view: View, format: str, paper: Paper, own_caption: str | None = None
) -> bytes:
    """The exhibit as the reader has left it. A figure's CSV is its plotted numbers."""
    page = page.seen_in(view)
    if name not in page.exhibits:
        if page.grouped and name in page.grouped.exhibits:
            raise InputError(f"{quoted(name)} needs groups: give group-by, beside or pin.")
        raise InputError(
            f"There is no exhibit {quoted(name)}: choose {listed(page.exhibits, 'or')}."
        )
    return as_file(page, name, view, page.exhibit(name, view), format, paper, own_caption)


def as_file(
    page: Page,
    name: str,
    view: View,
    built: Figure | Table,
    format: str,
    paper: Paper,
    own_caption: str | None = None,
) -> bytes:
    """An exhibit that is built already. The user's `own_caption` replaces the draft."""
    if format not in formats_of(built):
        kind = "figure" if isinstance(built, Figure) else "table"
        raise InputError(
            f"A {kind} is saved as {listed(formats_of(built), 'or')}, not as {quoted(format)}."
        )
    simulated = page.exhibits[name].is_simulated(view)
    if isinstance(built, Figure) and format != "csv":
        from ...components.export.drawing import on_paper

        return on_paper(built, paper, format, simulated=simulated)
    if own_caption is None:
        text = caption(page, name, view, built)
    else:
        text = _edited(own_caption, simulated=simulated)
    if isinstance(built, Table) and format == "tex":
        return latex.table_latex(built, text, paper).encode()
    body = numbers.figure_csv(built) if isinstance(built, Figure) else numbers.table_csv(built)
    # The mark makes a spreadsheet read the symbols as UTF-8.
    return (comment_lines({"caption": text}) + body).encode("utf-8-sig")
