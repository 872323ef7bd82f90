"""Other people's files, against the figures of a second reader."""

import json

import numpy as np
import pyproj
import pytest

from windprofile import InputError, morphometry
from windprofile.analysis.buildings.wedges import Site
from windprofile.analysis.physics.directions import Compass
from windprofile.data.buildings import looks_like_buildings, place
from windprofile.data.buildings.request import read_paths

LAYERS = [
    "geojson/bd_demo.json",
    "shapefile/aij_niigata/BUILDINGS.shp",
    "shapefile/annedal/buildings.shp",
    "shapefile/urock_bigarea/buildings.shp",
]
SURFACES = [
    "dsm_dem/gothenburg_annedal/dsm.tif",
    "dsm_dem/gothenburg_kronenhuset/DSM_KRbig.tif",
    "dsm_dem/london_covent_garden/DSM_CG.tif",
]


@pytest.fixture(scope="module")
def folder(real_data):
    return real_data / "buildings"


@pytest.fixture(scope="module")
def expected(folder):
    return json.loads((folder / "expected.json").read_text())


def epsg(data):
    return data.crs and f"EPSG:{pyproj.CRS(data.crs).to_epsg()}"


def test_every_file_is_recognised_and_tested(folder, expected):
    assert set(expected) == {*LAYERS, *SURFACES, *(expected[name]["dem"] for name in SURFACES)}
    files = [path for path in folder.glob("*/**/*") if path.is_file()]
    assert len(files) > len(expected)
    assert all(looks_like_buildings(path, path.name) for path in files)


@pytest.mark.parametrize("name", LAYERS)
def test_footprints_are_read_as_they_are(folder, expected, name):
    data, facts = read_paths([folder / name]), expected[name]
    assert (epsg(data), data.guessed_attribute) == (facts["crs"], facts["height_attribute"])
    assert data.content.values.shape[1] == facts["buildings"]
    assert np.concatenate(data.content.extent) == pytest.approx(facts["bounds"], abs=1e-5)
    invalid = facts["invalid_or_null_geometries"]
    assert data.warnings == ((f"Repaired {invalid} invalid polygons.",) if invalid else ())
    if data.guessed_attribute:
        heights = data.content.values[data.attributes.index(data.guessed_attribute)]
        assert [heights.min(), heights.mean(), heights.max()] == pytest.approx(
            [facts["height_min"], facts["height_mean"], facts["height_max"]], abs=1e-4
        )
        result = morphometry(buildings=folder / name, crs=None if data.crs else "local")
        assert result["all_directions"]["methods"]["kanda"]["z0_m"] > 0


@pytest.mark.parametrize(
    ("name", "lack"), [(LAYERS[1], "does not state its projection"), (LAYERS[2], "no height")]
)
def test_footprints_say_what_they_lack(folder, name, lack):
    with pytest.raises(InputError, match=lack):
        morphometry(buildings=folder / name)


@pytest.mark.parametrize("name", SURFACES)
def test_surface_less_ground_matches_over_the_whole_raster(folder, expected, name):
    facts = expected[name]
    data = read_paths([folder / facts["dem"], folder / name])
    assert (data.name, epsg(data)) == ((folder / name).name, facts["crs"])
    heights = data.content.heights
    assert heights.shape == (facts["height"], facts["width"])
    assert [heights.min(), heights.max()] == pytest.approx(
        [facts["min_dsm_minus_dem_m"], facts["max_dsm_minus_dem_m"]], abs=1e-3
    )
    placed = place(data, Site(radius=330))
    assert placed.site.cell == facts["resolution_m"][0]
    whole = placed.survey(Compass.equal(12)).whole
    assert whole.plan_density == pytest.approx(facts["fraction_cells_over_2m"], rel=0.01)
    assert whole.mean_height == pytest.approx(facts["mean_height_of_cells_over_2m"], rel=0.01)


@pytest.mark.parametrize("name", SURFACES)
def test_a_surface_or_a_ground_model_alone_is_flagged(folder, expected, name):
    for alone in (name, expected[name]["dem"]):
        assert "include the terrain" in morphometry(buildings=folder / alone)["warnings"][0]
