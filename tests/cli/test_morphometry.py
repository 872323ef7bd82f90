import json

import pytest
from blocks import SITE, Blocks, write_footprints, write_raster
from click.testing import CliRunner

from windprofile import morphometry
from windprofile.cli import windprofile

AT = f"{SITE[0]},{SITE[1]}"


def run(*arguments):
    return CliRunner().invoke(windprofile, ["morphometry", *map(str, arguments)])


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    path = tmp_path_factory.mktemp("town") / "town.shp"
    return write_footprints(path, Blocks().polygons(320), "EPSG:3857", height=10.0)


def test_typed_figures_reproduce_rome():
    figures = ("--mean-height", 18, "--plan-density", 0.6)
    found = json.loads(run(*figures, "--json").stdout)["methods"]["kastner-klein-rotach"]
    assert (found["z0_m"], found["d_m"]) == pytest.approx((1.10, 16.9), abs=0.01)
    assert "16.9" in run(*figures).stdout


def test_a_shapefile_gives_the_numbers_of_the_api(town):
    done = run("--buildings", town, "--at", AT, "--radius", 300, "--sectors", 4, "--json")
    result = json.loads(done.stdout)
    assert result == morphometry(buildings=town, at=SITE, radius=300, sectors=4)
    assert [sector["direction_deg"] for sector in result["sectors"]] == [0, 90, 180, 270]
    # H λp^0.6, for 10 m cubes on a quarter of the ground.
    assert result["sectors"][0]["methods"]["bottema"]["d_m"] == pytest.approx(4.353, rel=0.01)


def test_the_table_gives_the_edges_figures_and_flags(town):
    text = run("--buildings", town, "--radius", 400, "--sectors", 4).stdout
    row = next(line for line in text.splitlines() if line.startswith("315–45"))
    assert row.split()[1:4] == ["10.0", "10.0", "0.0"]
    assert "runs off the data" in text
    assert "Kastner-Klein–Rotach" in text


def test_a_ground_model_is_subtracted_and_its_absence_is_warned_of(tmp_path):
    top = write_raster(tmp_path / "dsm.tif", lambda x, y: 40 + Blocks().heights(x, y), "EPSG:3857")
    ground = write_raster(tmp_path / "dem.tif", lambda x, y: 40 + 0 * x, "EPSG:3857")
    result = json.loads(run("--buildings", top, "--ground", ground, "--json").stdout)
    assert (result["all_directions"]["mean_height_m"], result["warnings"]) == (10, [])
    assert "include the terrain" in run("--buildings", top).stderr


def test_weighting_gives_the_same_keys_and_the_footprints_share(town, tmp_path):
    place = ("--buildings", town, "--sectors", 4, "--cell", 2, "--json")
    plain = json.loads(run(*place).stdout)["sectors"][0]
    weights = ("--weighting", "footprint", "--sensor-height", 25, "--methods", tmp_path / "m.txt")
    found = json.loads(run(*place, *weights).stdout)["sectors"][0]
    assert found.keys() - plain.keys() == {"footprint_share", "passes"}
    assert plain.keys() <= found.keys()
    assert found["plan_density"] == pytest.approx(0.25, rel=0.03)
    assert "Kent et al. (2017)" in (tmp_path / "m.txt").read_text("utf-8")


def test_a_class_alone_gives_its_z0():
    assert "0.71 (0.5 to 1)" in run("--climate-zone", 2).stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--buildings nowhere.shp", "no such file"),
        ("--buildings TOWN --at -33.9,151.2", "off the data"),
        ("--buildings TOWN --sectors 0", "for sectors"),
        ("--buildings TOWN --mean-height 9", "either a file of buildings or typed figures"),
        ("--buildings TOWN --ground TOWN", "not with footprints"),
        ("--buildings TOWN --weighting footprint", "give sensor-height"),
        ("--buildings TOWN --sensor-height 30", "unless weighting is footprint"),
        ("--ground TOWN", "needs a surface model"),
        ("--mean-height 9 --plan-density 0.3 --radius 50", "radius without a file"),
    ],
)
def test_bad_input_gives_one_message(town, arguments, message):
    done = run(*(town if word == "TOWN" else word for word in arguments.split()))
    assert (done.exit_code, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert message in done.stderr
