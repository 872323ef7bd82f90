"""Exported figures, measured."""

import io
import re

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

import windprofile
from windprofile import InputError
from windprofile.components.export import drawing
from windprofile.components.export.paper import Paper
from windprofile.components.figure import Axis, Figure, Panel, Series, Style


def pdf(figure, simulated=False, **paper):
    content = drawing.on_paper(figure, Paper(**paper), "pdf", simulated=simulated)
    return PdfReader(io.BytesIO(content)).pages[0], content


def exported(tmp_path, name, ending, **options):
    windprofile.export(windprofile.example("polar"), name, tmp_path / f"out.{ending}", **options)
    return tmp_path / f"out.{ending}"


def simple(label="φₘ and u∗", kind="line", count=5):
    x, y = np.random.default_rng(0).lognormal(0, 3, (2, count))
    series = [Series(kind, label, x, y, Style("#d55e00"))]
    return Panel(Axis("z₀L", "m²", log=True), Axis("(z/Λ)^⅓", log=True), series)


@pytest.mark.parametrize("width", [84, 174, 254, 123.4])
def test_a_pdf_has_its_width_embedded_fonts_and_no_text_under_7_pt(width):
    page, _ = pdf(Figure([simple(), simple()]), width=width)
    assert float(page.mediabox.width) / 72 * 25.4 == pytest.approx(width, abs=0.05)
    fonts = [font.get_object() for font in page["/Resources"]["/Font"].values()]
    assert fonts
    for font in fonts:
        assert font["/Subtype"] == "/Type0"
        assert "/FontFile2" in font["/DescendantFonts"][0]["/FontDescriptor"]
    sizes = [float(size) for size in re.findall(rb"([\d.]+) Tf", page.get_contents().get_data())]
    assert 7 <= min(sizes) < max(sizes)
    assert {"(a)", "(b)"} <= set(page.extract_text().split())


def test_a_dense_cloud_is_rasterised_inside_a_small_vector_file():
    page, content = pdf(Figure([simple(kind="cloud", count=200_000)]), width=174)
    assert len(page.images) == 1
    assert len(content) < 2e6


def test_simulated_data_is_marked():
    marks = [
        "Simulated data" in pdf(Figure([simple()]), s)[0].extract_text() for s in (True, False)
    ]
    assert marks == [True, False]


@pytest.mark.parametrize("label", [r"$\frac{a}{$", "50% #1 & a_b^c", "$x$ u∗\\", r"\input{x}$"])
def test_tex_in_a_name_stays_text(label):
    text = pdf(Figure([simple(label)]))[0].extract_text()
    assert [text.count(c) for c in "${%#&_^"] == [label.count(c) for c in "${%#&_^"]


@pytest.mark.parametrize("width", [84, 174])
def test_the_legend_is_whole_and_covers_no_panel(width):
    series = [simple(f"Model with a long name {i}" * (1 + i % 4)).series[0] for i in range(9)]
    figure = Figure([Panel(Axis("x"), Axis("y"), series)] * 2)
    with drawing._house_style(1):
        sheet = drawing._sheet(figure, Paper(width=width), 1, simulated=False)
        sheet.canvas.draw()
        boxes = [legend.get_window_extent() for legend in sheet.legends]
        assert max(box.y1 for box in boxes) <= min(axes.get_tightbbox().y0 for axes in sheet.axes)
    assert sum(len(legend.texts) for legend in sheet.legends) == 9
    assert all(0 <= box.x0 < box.x1 <= sheet.bbox.x1 for box in boxes)


def test_a_png_has_its_resolution_and_can_be_grey(tmp_path):
    pixels = {}
    for grey in (False, True):
        with Image.open(
            exported(tmp_path, "profile", "png", width=127, dpi=100, grey=grey)
        ) as image:
            pixels[grey] = np.asarray(image.convert("RGB"), int)
    assert pixels[True].shape[1] == 500
    assert [np.ptp(pixels[grey], axis=2).any() for grey in (False, True)] == [True, False]


def test_an_svg_needs_no_font_and_repeats_exactly(tmp_path):
    first, second = (exported(tmp_path, "phi", "svg", width="column").read_text() for _ in range(2))
    assert first == second
    assert "<text" not in first
    assert float(re.search(r'width="([\d.]+)pt"', first)[1]) == pytest.approx(84 / 25.4 * 72)


def test_the_export_has_the_zoom_the_scale_and_the_hidden_curves_of_the_screen(tmp_path):
    view = {"axis": "linear", "hide": {"profile": "NM"}, "zoom": {"profile.0y": "700:900"}}
    words = PdfReader(exported(tmp_path, "profile", "pdf", **view)).pages[0].extract_text()
    assert all(text in words for text in ("Gryning", "700", "800", "900"))
    assert "NM" not in words


@pytest.mark.parametrize(
    ("name", "ending", "options", "cause"),
    [
        ("profile", "doc", {}, "saved as pdf, svg, png or csv"),
        ("ranking", "pdf", {}, "saved as csv or tex"),
        ("profile", "pdf", {"width": 5}, "for width"),
        ("errors", "png", {"width": 400, "dpi": 1200}, "Lower the dpi"),
        ("nothing", "pdf", {}, "no figure or table"),
    ],
)
def test_a_bad_request_writes_nothing(tmp_path, name, ending, options, cause):
    with pytest.raises(InputError, match=cause):
        exported(tmp_path, name, ending, **options)
    assert not list(tmp_path.iterdir())
