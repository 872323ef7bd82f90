import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pytest
import shapely
from blocks import SITE, Blocks, write_footprints, write_geojson, write_raster, write_zip
from hypothesis import given, settings
from hypothesis import strategies as st
from pyogrio import raw

from windprofile import InputError, morphometry
from windprofile.analysis.buildings.wedges import Site
from windprofile.analysis.physics.directions import Compass
from windprofile.data.buildings import (
    BuildingData,
    load_buildings,
    looks_like_buildings,
    model,
    place,
    read_buildings,
)
from windprofile.data.buildings.request import read_paths

UTM = "EPSG:32633"
SQUARE = shapely.box(10, 50, 10.001, 50.001)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    for kind in ("shp", "gpkg", "geojson"):
        write_footprints(folder / f"town.{kind}", Blocks().polygons(40), UTM, height=10.0)
    write_raster(folder / "town.tif", Blocks().heights, UTM, 40)
    parts = [folder / f"town.{suffix}" for suffix in ("shp", "shx", "dbf", "prj", "cpg")]
    members = {f"data/{part.name}": part.read_bytes() for part in parts}
    write_zip(folder / "town.zip", members | {"__MACOSX/._town.shp": b"\0", "README": b"Hello"})
    return {path.suffix[1:]: path for path in folder.iterdir()}


def slope(x, y):
    return 30 + 0.05 * x - 0.02 * y


def uploaded(folder, paths):
    return [(shutil.copy(path, folder / str(i)), path.name) for i, path in enumerate(paths)]


def test_a_shapefile_is_the_same_by_its_parts_zipped_or_from_disk(files, tmp_path):
    parts = uploaded(tmp_path, [files[suffix] for suffix in ("prj", "dbf", "shx", "cpg", "shp")])
    assert all(looks_like_buildings(*part) for part in parts)
    ways = [read_buildings(parts), read_paths([files["zip"]]), read_paths([files["shp"]])]
    assert len({data.content_hash for data in ways}) == 1
    assert {(data.name, data.attributes, data.warnings) for data in ways} == {
        ("town.shp", ("height",), ())
    }


@pytest.mark.parametrize("kind", ["geojson", "gpkg", "tif", "zip"])
def test_a_file_is_known_by_content_and_survives_storage(files, tmp_path, kind):
    assert looks_like_buildings(files[kind], "upload.csv")
    data = read_buildings([(files[kind], "upload.csv")])
    data.save(tmp_path / "stored")
    again = load_buildings(tmp_path / "stored")
    assert (again.name, again.kind, again.content_hash) == (data.name, data.kind, data.content_hash)
    assert place(again, Site()).survey(Compass.equal(4)).whole.max_height == 10


def test_another_version_or_a_pickle_is_not_loaded(files, tmp_path, monkeypatch):
    read_paths([files["tif"]]).save(tmp_path / "stored")
    monkeypatch.setattr(model, "VERSION", 2)
    with pytest.raises(InputError, match="another version"):
        load_buildings(tmp_path / "stored")
    np.savez(tmp_path / "pickled.npz", facts=np.array({"version": 2}))
    with pytest.raises(InputError, match="damaged"):
        load_buildings(tmp_path / "pickled.npz")


def test_tables_do_not_look_like_buildings(tmp_path):
    for name, text in {"a.csv": "time,ws_10m", "a.json": '{"time": []}', "a.prj": "x"}.items():
        (tmp_path / name).write_text(text)
    write_zip(tmp_path / "a.xlsx", {"xl/workbook.xml": "<a/>"})
    assert not any(looks_like_buildings(path, path.name) for path in tmp_path.iterdir())


@pytest.mark.parametrize(
    ("kinds", "message"),
    [
        (["shp", "dbf"], r"lacks its \.shx"),
        (["dbf", "prj"], r"lacks its \.shp"),
        (["gpkg", "geojson"], "do not belong together"),
        (["tif", "gpkg"], "do not belong together"),
        (["tif"] * 3, "3 GeoTIFFs"),
    ],
)
def test_an_incomplete_or_mixed_set_is_explained(files, tmp_path, kinds, message):
    with pytest.raises(InputError, match=message):
        read_buildings(uploaded(tmp_path, [files[kind] for kind in kinds]))


@pytest.mark.parametrize("kind", ["geojson", "gpkg", "tif", "zip", "shp", "shx", "dbf", "prj"])
@settings(max_examples=12)
@given(where=st.floats(0, 1), junk=st.none() | st.binary(min_size=1, max_size=8))
def test_a_damaged_file_is_read_or_refused_with_a_message(files, kind, where, junk):
    content = files[kind].read_bytes()
    cut = int(where**2 * len(content))
    damaged = files[kind].with_name("damaged")
    damaged.write_bytes(content[:cut] + (junk + content[cut + len(junk) :] if junk else b""))
    parts = ["shp", "shx", "dbf", "prj"]
    names = parts if kind in parts else [kind]
    try:
        data = read_buildings([(damaged if k == kind else files[k], f"town.{k}") for k in names])
        outcome = place(data, Site(radius=20)).survey(Compass.equal(4)).sectors
    except InputError as error:
        outcome = str(error)
    assert len(outcome) == 4 or outcome.endswith((".", "?"))


def test_invalid_polygons_are_repaired_and_other_shapes_left_out(tmp_path):
    bow_tie = {"type": "Polygon", "coordinates": [[[0, 0], [200, 200], [200, 0], [0, 200]]]}
    shapes = [bow_tie, None, shapely.Point(0, 0), {"type": "Polygon", "coordinates": "none"}]
    data = read_paths([write_geojson(tmp_path / "a.json", [(s, {"height": 9}) for s in shapes])])
    assert data.warnings[0] == "Repaired 1 invalid polygon."
    assert data.warnings[1].startswith("Left out 3 features")
    grid = place(data, Site(crs="local", radius=150)).grid
    assert (grid.heights == 9).sum() == pytest.approx(200**2 / 2, rel=0.01)


def test_heights_written_as_text_are_numbers(tmp_path):
    rows = [{"height": h, "name": "Hall", "new": True} for h in ("12 m", "7.5", 9, None, "tall")]
    data = read_paths([write_geojson(tmp_path / "a.json", [(SQUARE, row) for row in rows])])
    assert data.attributes == ("height",)
    np.testing.assert_array_equal(data.content.values, [[12, 7.5, 9, np.nan, np.nan]])


@pytest.mark.parametrize(
    ("names", "guess"),
    [
        (("min_height", "height"), "height"),
        (("ground_height", "HEIGHT_ROO"), "HEIGHT_ROO"),
        (("id", "HAUTEUR"), "HAUTEUR"),
        (("id", "levels", "elevation"), None),
    ],
)
def test_only_a_name_for_height_is_taken_as_one(names, guess):
    assert BuildingData("a", None, None, names).guessed_attribute == guess


def test_the_layer_of_a_geopackage_is_reported(files, tmp_path):
    path = shutil.copy(files["gpkg"], tmp_path / "a.gpkg")
    facts = {"layer": "buildings", "crs": "EPSG:4326", "geometry_type": "Polygon"}
    raw.write(path, shapely.to_wkb([SQUARE]), [np.array([5])], ["h"], **facts)
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA journal_mode = WAL")
    data = read_paths([path])
    assert data.attributes == ("h",)
    assert data.warnings == ("Of the 2 layers of polygons, “buildings” was read.",)


@pytest.mark.parametrize(("crs", "cell"), [(UTM, 1), (UTM, 5), ("EPSG:4326", 3)])
def test_the_ground_is_taken_from_the_surface_in_either_order(tmp_path, crs, cell):
    top = write_raster(tmp_path / "b.tif", lambda x, y: slope(x, y) + Blocks().heights(x, y), UTM)
    ground = write_raster(tmp_path / "a.tif", slope, crs, cell=cell)
    told = morphometry(buildings=top, ground=ground, at=SITE, radius=120)
    assert told["all_directions"]["mean_height_m"] == pytest.approx(10, abs=1e-3)
    assert told["all_directions"]["plan_density"] == pytest.approx(0.25, rel=0.02)
    assert any("interpolated" in note for note in told["warnings"]) == (cell != 1)
    for pair in ([top, ground], [ground, top]):
        found = morphometry(buildings=pair, at=SITE, radius=120)
        assert found["sectors"] == told["sectors"]
        assert found["warnings"][0].startswith("b.tif is the higher")
    with pytest.raises(InputError, match="wrong way round"):
        morphometry(buildings=ground, ground=top)
    assert "seems to include the terrain" in read_paths([top]).warnings[0]


@pytest.mark.parametrize("declared", [-9999, None])
def test_missing_cells_are_off_the_data(tmp_path, declared):
    def holed(x, y):
        return np.where(np.hypot(x, y) < 50, -9999, Blocks().heights(x, y))

    path = write_raster(tmp_path / "a.tif", holed, UTM, nodata=declared)
    result = morphometry(buildings=path, radius=100)
    assert result["all_directions"]["coverage"] == pytest.approx(0.75, abs=0.005)
    assert len(result["warnings"]) == (declared is None)
