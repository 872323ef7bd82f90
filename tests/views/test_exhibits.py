"""Every figure and table of every page."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from plotly.io.json import to_json_plotly
from sites import SONIC

import windprofile
from windprofile import InputError
from windprofile.analysis.dataset import Levels
from windprofile.components.export.paper import Paper
from windprofile.components.figure import Figure
from windprofile.data.buildings import BuildingData
from windprofile.data.buildings.model import Raster
from windprofile.data.formats.native import native_text
from windprofile.pages.showing import cards
from windprofile.server.manual import manual
from windprofile.views.frame.view import View
from windprofile.views.output.exports import exported
from windprofile.views.registry import PAGES, page_with

NAMES = [name for page in PAGES.values() for name in page.exhibits]


@cache
def model_of_polar():
    """A week of it, 5 % too fast."""
    polar = windprofile.example("polar")
    speed, direction = polar["ws"], polar["wd"]
    quantities = {
        "ws": Levels(speed.heights, 1.05 * speed.values[:, :1008]),
        "wd": Levels(direction.heights, direction.values[:, :1008]),
    }
    return replace(polar, time=polar.time[:1008], quantities=quantities)


@pytest.fixture(scope="module")
def view(tmp_path_factory):
    """Imported, with a stall, a wake, a jet, a dropped value and buildings, for every exhibit."""
    polar = windprofile.example("polar")
    speed = polar["ws"].values.copy()
    speed[1, 500:700], speed[0, 0] = 0, 999
    speed[2, 800:803] = 3 + 2 * speed[3, 800:803]
    speed[2, np.abs(polar["wd"].values[0] - 120) < 15] *= 0.8
    path = tmp_path_factory.mktemp("exhibits") / "polar.csv"
    spoilt = {**polar.quantities, "ws": Levels(polar["ws"].heights, speed)}
    spoilt["sigu"] = Levels(polar["ws"].heights, 0.1 * polar["ws"].values)
    path.write_text(native_text(replace(polar, quantities=spoilt)), "utf-8")
    street = np.arange(200) % 20 < 10
    blocks = Raster(
        np.float32(10) * np.outer(street, street), np.array([[1.0, 0, 0], [0, -1, 200]])
    )
    query = {"crs": "local", "sectors": "4", "draws": "200", "fixed-d": "0"}
    query |= {"target-height": "40", "candidate.1": "model", "candidate.2": "model"}
    buildings = BuildingData("Blocks", blocks, None)
    return View(
        windprofile.load(path), query, buildings=buildings, others={"model": model_of_polar()}
    )


def test_no_two_exhibits_share_a_name():
    assert len(set(NAMES)) == len(NAMES)


@pytest.mark.parametrize("name", NAMES)
def test_it_exports_and_links_to_its_method(view, name):
    page = page_with(name)
    view = View(SONIC.dataset(0), {}) if name.startswith("one-sonic") else view
    document, anchor = page.exhibits[name].method.split("#")
    assert f'data-anchor="{anchor}"' in manual()[document]
    if isinstance(page.exhibit(name, view), Figure):
        content = exported(page, name, view, "pdf", Paper(width=84, grey=len(name) % 2))
        assert content.startswith(b"%PDF")
        assert len(content) < 2e6
    else:
        latex = exported(page, name, view, "tex", Paper()).decode()
        assert r"\end{tabular}" in latex
        assert not re.findall(r"[^\x00-\u017f]", latex), "pdfLaTeX cannot set these"
    assert exported(page, name, view, "csv", Paper()).count(b"\n") > 2
    assert len(to_json_plotly(cards(page, view, [name]))) < 1e6


@cache
def sparse(kind):
    polar = windprofile.example("polar")
    kept = {
        "speeds alone": lambda name, q: (
            Levels(q.heights, q.values[:, :300]) if name == "ws" else None
        ),
        "two heights": lambda name, q: Levels(q.heights[:2], q.values[:2, :300]),
        "fluxes alone": lambda name, q: (
            Levels(q.heights, q.values[:, :300]) if name in ("ustar", "wt") else None
        ),
        "one record": lambda name, q: Levels(q.heights, q.values[:, :1]),
        "all alike": lambda name, q: Levels(
            q.heights, np.full_like(q.values[:, :300], q.values[0, 0])
        ),
    }[kind]
    quantities = {name: own for name, q in polar.quantities.items() if (own := kept(name, q))}
    count = next(iter(quantities.values())).values.shape[1]
    dataset = replace(polar, time=polar.time[:count], quantities=quantities)
    return View(dataset, {"candidate.1": "model"}, others={"model": model_of_polar()})


@pytest.mark.parametrize(
    "kind", ["speeds alone", "two heights", "fluxes alone", "one record", "all alike"]
)
@pytest.mark.parametrize("page", [name for name in PAGES if name != "papers"])
def test_on_sparse_data_each_exhibit_draws_something_or_says_why_not(kind, page):
    for name in PAGES[page].exhibits:
        try:
            built = PAGES[page].exhibit(name, sparse(kind))
        except InputError as error:
            built = str(error)
        if isinstance(built, Figure):
            drawn = [
                np.isfinite(np.asarray(s.y, float)).any() for p in built.panels for s in p.series
            ]
            assert any(drawn) or any(p.image for p in built.panels), name
            sent = to_json_plotly(cards(PAGES[page], sparse(kind), [name]))
            # An image is sent in base64, which may spell anything.
            assert "NaN" not in re.sub(r'"bdata":"[^"]*"', "", sent)
        else:
            assert built.endswith(".") if isinstance(built, str) else built.rows, name
