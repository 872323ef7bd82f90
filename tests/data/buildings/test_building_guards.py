"""A file must not make the reader open another file or an address, nor fill the memory."""

import shutil
import sqlite3
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, HTTPServer

import pyproj
import pytest
import rasterio
import shapely
from blocks import Blocks, write_footprints, write_geojson, write_raster, write_zip

from windprofile import InputError
from windprofile.analysis.buildings.wedges import Site
from windprofile.data.buildings import limits, looks_like_buildings, place, read_buildings
from windprofile.data.buildings.projection import UNUSABLE, vetted
from windprofile.data.buildings.request import read_paths
from windprofile.data.limits import Limits

UTM = "EPSG:32633"


@pytest.fixture
def address():
    """A listener on the loopback interface. The test fails if anything calls it."""
    calls = []

    class Handler(BaseHTTPRequestHandler):
        def handle(self):
            calls.append(self.client_address)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/a"
        server.shutdown()
    assert calls == []


def town(path):
    return write_footprints(path, Blocks().polygons(40), UTM, height=10.0)


def test_a_linked_projection_is_not_fetched(tmp_path, address):
    link = {"type": "link", "properties": {"href": address, "type": "proj4"}}
    path = write_geojson(tmp_path / "a.json", [(shapely.box(0, 0, 1, 1), {})], crs=link)
    data = read_paths([path])
    assert (data.crs, data.warnings) == (None, (UNUSABLE,))


@pytest.mark.parametrize("name", ["a.tif", "a.shp", "a.gpkg", "a.geojson", "a.vrt"])
def test_a_virtual_dataset_is_refused_under_any_name(tmp_path, address, name):
    source = f"<SimpleSource><SourceFilename>/vsicurl/{address}</SourceFilename></SimpleSource>"
    band = f'<VRTRasterBand dataType="Float32" band="1">{source}</VRTRasterBand>'
    (path := tmp_path / name).write_text(
        f'<VRTDataset rasterXSize="9" rasterYSize="9">{band}</VRTDataset>'
    )
    assert not looks_like_buildings(path, name)
    with pytest.raises(InputError, match="it is not GeoJSON"):
        read_paths([path])


def test_neither_a_path_nor_a_name_is_an_address(tmp_path, address):
    with pytest.raises(InputError, match="no such file"):
        read_buildings([(tmp_path / f"/vsicurl/{address}", "a.tif")])
    assert read_buildings([(town(tmp_path / "a.gpkg"), f"/vsicurl/{address}")]).crs == UTM


def test_files_beside_an_upload_are_not_read(tmp_path):
    shapes = town(tmp_path / "a.shp")
    data = read_buildings([(shapes, "a.shp"), (shapes.with_suffix(".shx"), "a.shx")])
    assert (data.crs, data.attributes) == (None, ())
    raster = write_raster(tmp_path / "a.tif", Blocks().heights, None, 20)
    (tmp_path / "a.tif.aux.xml").write_text(f"<PAMDataset><SRS>{UTM}</SRS></PAMDataset>")
    with rasterio.open(raster) as unguarded:
        assert unguarded.crs == UTM
    assert read_paths([raster]).crs is None


def test_a_geotiff_that_names_its_overviews_is_refused(tmp_path, address):
    path = write_raster(tmp_path / "a.tif", Blocks().heights, UTM, 20)
    with rasterio.open(path, "r+") as file:
        file.update_tags(ns="OVERVIEWS", OVERVIEW_FILX=f"/vsicurl/{address}")
    path.write_bytes(path.read_bytes().replace(b"OVERVIEW_FILX", b"OVERVIEW_FILE"))
    with pytest.raises(InputError, match="refer to another file"):
        read_paths([path])


def test_a_projection_that_names_a_file_is_not_used(tmp_path, address):
    wkt = pyproj.CRS(UTM).to_wkt("WKT1_GDAL")
    extended = f'{wkt[:-1]},EXTENSION["PROJ4","+proj=utm +zone=33 +nadgrids={address}"]]'
    (tmp_path / "init").write_text("<1> +proj=utm +zone=33 <>")
    assert vetted(wkt) == wkt
    assert vetted(pyproj.CRS(3857).to_wkt("WKT1_GDAL"))
    shapes = town(tmp_path / "a.shp")
    for text in (extended, f"+init={tmp_path}/init:1", address):
        shapes.with_suffix(".prj").write_text(text)
        assert vetted(text) is None
        assert read_paths([shapes]).crs is None


def test_placing_turns_off_the_fetching_of_datum_grids(tmp_path):
    data = read_paths([town(tmp_path / "a.gpkg")])
    pyproj.network.set_network_enabled(True)
    try:
        place(data, Site())
        assert not pyproj.network.is_network_enabled()
    finally:
        pyproj.network.set_network_enabled(False)


@pytest.mark.parametrize(
    "statement",
    [
        "CREATE VIEW {0} AS SELECT * FROM kept",
        "CREATE VIRTUAL TABLE {0} USING rtree(id, low, high)",
        "CREATE TABLE {0} (id, geom AS (zeroblob(100)))",
    ],
)
@pytest.mark.parametrize("table", ["a", "gpkg_geometry_columns"])
def test_only_stored_tables_of_a_geopackage_are_read(tmp_path, table, statement):
    path = town(tmp_path / "a.gpkg")
    with closing(sqlite3.connect(path)) as database:
        database.execute(f"CREATE TABLE kept AS SELECT * FROM {table}")
        database.execute(f"DROP TABLE {table}")
        database.execute(statement.format(table))
    with pytest.raises(InputError, match=r"are not read|not a GeoPackage"):
        read_paths([path])


def test_the_paths_in_a_zip_lead_nowhere(tmp_path):
    (inner := tmp_path / "inner").mkdir()
    town(inner / "a.shp")
    members = {f"{tmp_path}/inner/../{part.name}": part.read_bytes() for part in inner.iterdir()}
    shutil.rmtree(inner)
    assert read_paths([write_zip(tmp_path / "a.zip", members)]).name == "a.shp"
    assert [path.name for path in tmp_path.iterdir()] == ["a.zip"]


def test_a_zip_is_refused_by_its_stated_size(tmp_path, monkeypatch):
    path = write_zip(tmp_path / "a.zip", {"a.shp": bytes(2_000_000)})
    with pytest.raises(InputError, match=r"unpacked, it is over the limit of 1\.5 MB"):
        read_buildings([(path, "a.zip")], limits=Limits(unpacked_bytes=1_500_000))
    monkeypatch.setenv("WINDPROFILE_MAX_UPLOAD_MB", "1")
    with pytest.raises(InputError, match=r"limit of 1 MB\. Set WINDPROFILE_MAX_UPLOAD_MB"):
        read_paths([path])


def test_a_vast_raster_in_a_small_file_is_refused(tmp_path):
    profile = {"count": 1, "dtype": "float32", "crs": UTM, "sparse_ok": True, "tiled": True}
    transform = rasterio.Affine(1, 0, 0, 0, -1, 5)
    rasterio.open(
        tmp_path / "a.tif", "w", "GTiff", 100_000, 100_000, transform=transform, **profile
    ).close()
    with pytest.raises(InputError, match="10,000,000,000 cells, and the limit is 25,000,000"):
        read_paths([tmp_path / "a.tif"])


@pytest.mark.parametrize("kind", ["shp", "gpkg", "geojson"])
def test_too_many_features_are_refused(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(limits, "FEATURES", 15)
    with pytest.raises(InputError, match="16 features, and the limit is 15"):
        read_paths([town(tmp_path / f"a.{kind}")])


def test_deeply_nested_geometry_is_left_out_and_a_multipolygon_is_kept(tmp_path):
    path = town(tmp_path / "a.gpkg")
    header, one_more = b"GP\0\1" + bytes(4), b"\1\6\0\0\0\1\0\0\0"
    pair = shapely.force_3d(shapely.multipolygons(Blocks().polygons(20)[:2]))
    blobs = [one_more * 200_000, shapely.to_wkb(pair, flavor="iso", byte_order=0)]
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("DROP TABLE a")
        database.execute("CREATE TABLE a (geom)")
        database.executemany("INSERT INTO a VALUES (?)", [(header + blob,) for blob in blobs])
    data = read_paths([path])
    assert data.content.feature.tolist() == [0, 0]
    assert data.warnings[0].startswith("Left out 1 feature")
