import pytest
from click.testing import CliRunner
from mirror import add_made_up_campaign, mirror_of

from windprofile import load
from windprofile.cli import windprofile
from windprofile.server.store import Store, read_stored


@pytest.fixture
def served(tmp_path, monkeypatch):
    monkeypatch.setenv("WINDPROFILE_HOME", str(tmp_path / "home"))
    with mirror_of(tmp_path, monkeypatch):
        yield add_made_up_campaign(tmp_path, monkeypatch)


def fetch(*arguments):
    return CliRunner().invoke(windprofile, ["fetch", *map(str, arguments)], catch_exceptions=False)


def test_the_campaign_is_stored_and_written(tmp_path, served):
    result = fetch("made-up", "-o", tmp_path / "out.csv")
    store = Store(tmp_path / "home" / "campaigns")
    path = store.path(store.campaigns()["made-up"])
    assert f"Stored 6 records in {path}" in result.stdout
    assert read_stored(path).content_hash == load(tmp_path / "out.csv").content_hash


def test_a_wrong_sum_leaves_nothing(tmp_path, served):
    served.write_text("changed")
    result = fetch("made-up", "-o", tmp_path / "out.csv")
    assert result.exit_code == 1
    assert "SHA-256" in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["made-up"]


def test_an_unknown_name_lists_the_campaigns(served):
    assert "cabauw, cases99, beijing" in fetch("rome").stderr
