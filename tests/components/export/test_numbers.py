import csv
import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import windprofile
from windprofile.components.export.numbers import table_csv, table_latex
from windprofile.components.table import Cell, Column, Row, Table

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
    for part in ("Villa Pamphili", "1 of 1 record", "U ≥ 1 m/s", "(u∗ measured at 10 m, z₀ = 2.00 m)"):
        assert part in caption
    for separator in ",;":
        cells = next(csv.reader([caption], delimiter=separator))
        assert not any(cell.strip().startswith(tuple("=+-@")) for cell in cells)
    points = pd.read_csv(io.StringIO(text), comment="#")
    line = points[points.series == "Log law"]
    assert line.x.to_numpy() == pytest.approx(0.443 / 0.4 * np.log(line.y.to_numpy() / 2))
    assert points[points.series == "Observed"].x.tolist()[::9] == [1.44, 7.23]
