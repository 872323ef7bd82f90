import numpy as np
import pyproj
import pytest
import shapely
from blocks import SITE, Blocks, write_footprints, write_raster

from windprofile import morphometry
from windprofile.analysis.buildings.wedges import Site
from windprofile.analysis.errors import EmptySelectionError
from windprofile.analysis.physics.directions import Compass
from windprofile.data.buildings import overview_map, place, position
from windprofile.data.buildings.request import read_paths

PROJECTIONS = ["EPSG:4326", "EPSG:3857", "EPSG:32633", "EPSG:3035"]


def town(folder, kind, blocks, crs, reach):
    if kind == "tif":
        return write_raster(folder / "town.tif", blocks.heights, crs, reach)
    return write_footprints(folder / f"town.{kind}", blocks.polygons(reach), crs, height=10.0)


@pytest.fixture
def data(tmp_path):
    return read_paths([town(tmp_path, "gpkg", Blocks(), "EPSG:4326", 160)])


@pytest.mark.parametrize("crs", PROJECTIONS)
@pytest.mark.parametrize("kind", ["geojson", "shp", "gpkg"])
def test_aligned_cubes_give_a_quarter_from_footprints(tmp_path, kind, crs):
    result = morphometry(
        buildings=town(tmp_path, kind, Blocks(), crs, 320), at=SITE, radius=300, sectors=4
    )
    assert result["warnings"] == []
    frontal = Blocks().northern_frontal_density(300)
    for sector in result["sectors"]:
        assert sector["plan_density"] == pytest.approx(0.25, rel=0.01)
        assert sector["frontal_density"] == pytest.approx(frontal, rel=0.01)
        assert (sector["mean_height_m"], sector["flags"]) == (10, [])


@pytest.mark.parametrize(("crs", "turn"), [*((crs, 30) for crs in PROJECTIONS), ("EPSG:32633", 0)])
@pytest.mark.parametrize("kind", ["gpkg", "tif"])
def test_blocks_give_their_densities_for_every_wind(tmp_path, kind, turn, crs):
    blocks = Blocks(width=14, length=24, pitch=34, turn=turn)
    result = morphometry(buildings=town(tmp_path, kind, blocks, crs, 510), at=SITE, radius=480)
    assert result["all_directions"]["plan_density"] == pytest.approx(blocks.plan_density, rel=0.01)
    found = [sector["frontal_density"] for sector in result["sectors"]]
    # A cell is 7 % of the blocks' width.
    assert found == pytest.approx(blocks.frontal_density(np.arange(12) * 30), rel=0.07)


@pytest.mark.parametrize("crs", [*PROJECTIONS, "EPSG:2263"])
@pytest.mark.parametrize("kind", ["gpkg", "tif"])
def test_a_tower_stands_at_its_true_distance_and_bearing(tmp_path, kind, crs):
    if kind == "tif":
        path = tmp_path / "tower.tif"
        write_raster(path, lambda x, y: 30 * (np.hypot(x - 40, y - 120) < 10), crs, 200)
    else:
        tower = [shapely.Point(40, 120).buffer(10)]
        path = write_footprints(tmp_path / "tower.gpkg", tower, crs, height=30.0)
    grid = place(read_paths([path]), Site(at=SITE, radius=150, cell=1)).grid
    rows, columns = np.nonzero(grid.heights > 0)
    assert (grid.east[columns].mean(), grid.north[rows].mean()) == pytest.approx((40, 120), abs=0.2)
    assert rows.size == pytest.approx(np.pi * 10**2, rel=0.03)


def test_the_defaults_are_the_middle_and_the_widest_round_circle(data):
    placed = place(data, Site())
    assert placed.site.at == pytest.approx(SITE, abs=1e-6)
    # The outermost walls are 155 m away.
    assert (placed.site.radius, placed.site.cell, placed.site.height_attribute) == (
        150,
        1,
        "height",
    )
    assert placed.survey(Compass.equal(12)).whole.coverage == 1
    assert (
        place(data, placed.site).survey(Compass.equal(12)).sectors
        == placed.survey(Compass.equal(12)).sectors
    )


def test_a_raster_keeps_its_own_cell_in_true_metres(tmp_path):
    data = read_paths([write_raster(tmp_path / "a.tif", Blocks().heights, "EPSG:3857", cell=2)])
    assert place(data, Site()).site.cell == 2
    assert "λf is too high" in place(data, Site(cell=1)).notes[0]


def test_footprints_cover_their_extent(data):
    whole = place(data, Site(radius=400)).survey(Compass.equal(4)).whole
    assert whole.coverage == pytest.approx(310**2 / (np.pi * 400**2), rel=0.005)


def test_the_tallest_of_overlapping_parts_stands_and_a_courtyard_is_open(tmp_path):
    ring = shapely.box(-40, -40, 40, 40) - shapely.box(-20, -20, 20, 20)
    parts = [shapely.box(20, 20, 40, 40), ring, shapely.box(-40, -40, -20, -20)]
    path = write_footprints(tmp_path / "a.gpkg", parts, "EPSG:32633", height=[30, 10, np.nan])
    placed = place(read_paths([path]), Site(at=SITE, radius=60))
    assert [(placed.grid.heights == h).sum() for h in (10, 30)] == [80**2 - 40**2 - 20**2, 20**2]
    assert placed.grid.heightless is None


@pytest.mark.parametrize("code", [np.nan, 0, -9999])
def test_missing_heights_are_reported(tmp_path, code):
    polygons = Blocks().polygons(100)
    path = write_footprints(tmp_path / "a.shp", polygons, "EPSG:3857", height=[12.0, code])
    result = morphometry(buildings=path)
    assert result["warnings"] == ["“height” gives no height for 50 of the file’s 100 footprints."]
    assert result["all_directions"]["mean_height_m"] == 12
    assert "without a height" in result["all_directions"]["flags"][0]


def test_all_that_is_lacking_is_named_with_its_option(tmp_path):
    data = read_paths([write_footprints(tmp_path / "a.shp", Blocks().polygons(100), None, top=9)])
    with pytest.raises(EmptySelectionError, match=r"projection.*“top”") as caught:
        place(data, Site())
    assert caught.value.keys == ("crs", "height-attribute")
    assert overview_map(data, Site(crs="local")).heightless.any()
    site = Site(crs="local", height_attribute="top", at=(20, -20))
    assert place(data, site).survey(Compass.equal(4)).whole.mean_height == 9
    assert position(data, site, 5, 7.5) == "25,-12.5"


@pytest.mark.parametrize(
    ("options", "message", "keys"),
    [
        ({"at": (59.4, 19.9)}, r"11\.0 km off the data.*59\.3,19\.9", ("at",)),
        ({"at": SITE[::-1]}, "off the data", ("at",)),
        ({"at": (318490, 6398348)}, "latitude and longitude", ("at",)),
        ({"height_attribute": "roof"}, "no numeric attribute “roof”", ("height-attribute",)),
        ({"crs": "999999"}, "no map projection", ("crs",)),
        ({"crs": "5703"}, "no map projection", ("crs",)),
        ({"radius": 5000}, "limit is 17,000,000", ("radius", "cell")),
        ({"radius": 20, "cell": 10}, "fewer than five", ("radius", "cell")),
    ],
)
def test_a_site_that_cannot_be_used_names_its_option(data, options, message, keys):
    with pytest.raises(EmptySelectionError, match=message) as caught:
        place(data, Site(**options))
    assert caught.value.keys == keys


def test_a_click_on_the_map_moves_the_site_by_that_much(data):
    lat, lon = Site.checked({"at": position(data, Site(), 30, 40)}).at
    bearing, _, distance = pyproj.Geod(ellps="WGS84").inv(SITE[1], SITE[0], lon, lat)
    assert (bearing, distance) == pytest.approx((36.87, 50), abs=0.02)


@pytest.mark.parametrize(("radius", "half"), [(20, 23), (100, 155), (400, 460)])
def test_the_map_holds_the_circle_and_data_that_end_near_it(data, radius, half):
    grid = overview_map(data, Site(radius=radius), most=200)
    assert grid.heights.shape == (200, 200)
    assert 100 * grid.cell == pytest.approx(half, abs=0.1)
    assert np.nanmax(grid.heights) == 10
