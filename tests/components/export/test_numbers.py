import csv
import io
import re
import shutil
import subprocess
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

import windprofile
from windprofile.components.export.latex import table_latex
from windprofile.components.export.numbers import table_csv
from windprofile.components.export.paper import Paper
from windprofile.components.table import Cell, Column, Row, Table
from windprofile.views.frame.view import View
from windprofile.views.registry import page_with

TABLE = Table(
    [Column("Name", numeric=False), Column("z₀", "m", group="Fit"), Column("N")],
    [
        Row([Cell("=1+1 & 50%_$x"), Cell("−1.5×10⁻⁷", "1 to 2"), Cell("2,585")], ["@flag"]),
        Row([Cell(r"\input{x}", verbatim=True), Cell("–"), Cell("−3")]),
    ],
)


def test_a_table_as_csv_has_plain_numbers_and_no_formula():
    assert list(csv.reader(io.StringIO(table_csv(TABLE)))) == [
        ["Name", "Fit: z₀ (m)", "Fit: z₀ (m), note", "N", "Flags"],
        ["'=1+1 & 50%_$x", "-1.5e-7", "1 to 2", "2585", "'@flag"],
        [r"\input{x}", "", "", "-3", ""],
    ]


def test_a_table_as_latex_is_ascii_with_its_text_escaped():
    latex = table_latex(TABLE, "φₘ of #1.")
    assert latex.isascii()
    assert r"=1+1 \& 50\%\_\$x & $-$1.5$\times$10$^{-7}$ (1 to 2) & 2,585 \\" in latex
    assert r"\textbackslash{}input\{x\} & --" in latex
    assert r"\caption{$\phi$\textsubscript{m} of \#1." in latex


def test_the_plotted_numbers_and_the_caption(tmp_path):
    name = "=cmd|x,=HYPERLINK(1);@x\n+1"
    rome = replace(windprofile.example("rome"), name=name)
    windprofile.export(
        rome, "profile", tmp_path / "p.csv", models="log", fix={"log.z0_m": 2}, min_speed=1
    )
    text = (tmp_path / "p.csv").read_text("utf-8-sig")
    caption = text.splitlines()[0]
    for part in (
        "Villa Pamphili",
        "1 of 1 record",
        "U ≥ 1 m/s",
        "(u∗ measured at 10 m, z₀ = 2.00 m)",
    ):
        assert part in caption
    for separator in ",;":
        cells = next(csv.reader([caption], delimiter=separator))
        assert not any(cell.strip().startswith(tuple("=+-@")) for cell in cells)
    points = pd.read_csv(io.StringIO(text), comment="#")
    line = points[points.series == "Log law"]
    assert line.x.to_numpy() == pytest.approx(0.443 / 0.4 * np.log(line.y.to_numpy() / 2))
    assert points[points.series == "Observed"].x.tolist()[::9] == [1.44, 7.23]


def too_wide(latex, width, folder):
    """What pdfLaTeX finds wrong with tables in a text of that width in mm."""
    sizes = rf"\textwidth={width}mm \textheight=240mm"
    start = rf"\documentclass{{article}}\usepackage{{booktabs}}{sizes}\begin{{document}}"
    (folder / "tables.tex").write_text(rf"{start}{latex}\end{{document}}", "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-draftmode", "tables.tex"]
    log = subprocess.run(command, cwd=folder, capture_output=True).stdout.decode("latin-1")
    return re.findall(r"^(?:!|Overfull \\hbox|LaTeX Warning: Float too large).*", log, re.M)


@cache
def wide_tables():
    view = View(windprofile.example("polar"), {"sectors": "4", "draws": "100", "fixed-d": "0"})
    wordy = Cell("W" * 90 + " a_b" * 40, verbatim=True)
    number = Cell("−1,234.5", "−1,000.0 to 2,000.0", tone="strong")
    columns = [Column("Name", numeric=False), *[Column("Mean speed", "m/s", group="Held out")] * 14]
    tables = [Table(columns, [Row([name, *[number] * 14]) for name in [wordy, *[Cell("a")] * 70]])]
    for name in ("ranking", "scores", "breakdown", "lesson-ny-alesund-cases"):
        tables.append(page_with(name).exhibit(name, view))
    return tables


@pytest.mark.parametrize("width", [50, 84, 174])
def test_a_table_compiles_within_its_width_and_loses_no_cell(width, tmp_path):
    if not shutil.which("pdflatex"):
        pytest.skip("pdfLaTeX is not installed")
    written = [table_latex(table, "A caption.", Paper(width=width)) for table in wide_tables()]
    assert too_wide("\n\\clearpage\n".join(written), width, tmp_path) == []
    assert written[0].count("1,234.5") == 71 * 14
    assert too_wide(written[1], width - 5, tmp_path) != []


@pytest.mark.parametrize("width", [84, 174])
def test_an_exported_table_has_the_chosen_width(width, tmp_path):
    windprofile.export(windprofile.example("rome"), "ranking", tmp_path / "t.tex", width=width)
    assert rf"\begin{{minipage}}{{{width}mm}}" in (tmp_path / "t.tex").read_text("utf-8")
