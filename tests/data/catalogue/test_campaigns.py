import json
import tempfile

import numpy as np
import pytest
from instrument_files import HIGH, LOW
from mirror import add_made_up_campaign, mirror_of

from windprofile import InputError, compare, load, to_frame
from windprofile.data.catalogue.campaigns import CAMPAIGNS, fetch


@pytest.fixture
def served(tmp_path, monkeypatch):
    """The made-up campaign's file and its server. No test may leave a download behind."""
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    with mirror_of(tmp_path, monkeypatch) as server:
        yield add_made_up_campaign(tmp_path, monkeypatch), server
    assert not list(scratch.iterdir())


def test_a_campaign_is_downloaded_and_read_with_progress(served):
    shares = []
    dataset = fetch("made-up", lambda share, text: shares.append(share))
    assert dataset["ws"].values.tolist() == [LOW, HIGH]
    assert (dataset.name, dataset.campaign, dataset.latitude) == ("Made up", "made-up", 12)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (lambda path, server: path.write_text("changed"), "wrong SHA-256 sum"),
        (lambda path, server: path.write_bytes(path.read_bytes() * 9), "wrong SHA-256 sum"),
        (lambda path, server: path.unlink(), "answers 404"),
        (lambda path, server: (server.shutdown(), server.server_close()), "offline"),
    ],
)
def test_a_failed_download_says_why(served, fault, cause):
    fault(*served)
    with pytest.raises(InputError, match=f"long.csv.*{cause}"):
        fetch("made-up")


def test_progress_can_cancel(served):
    def cancel(share, text):
        if share:
            raise TimeoutError("cancelled")

    with pytest.raises(TimeoutError, match="cancelled"):
        fetch("made-up", cancel)


@pytest.mark.parametrize("name", ["cabauw", "cases99", "beijing"])
def test_real_campaigns_give_the_towers_values(real_data, monkeypatch, name):
    archives, campaign = real_data / "archives", CAMPAIGNS[name]
    pinned = json.loads((archives / "downloads.json").read_text())[name]
    assert {"base_url": campaign.base_url, "sha256": campaign.sha256} == pinned
    assert campaign.size == sum(path.stat().st_size for path in (archives / name).iterdir())
    with mirror_of(archives, monkeypatch):
        dataset = fetch(name)
    ours, theirs = to_frame(dataset), to_frame(load(*(real_data / "towers").glob(f"{name}*")))
    assert dataset.doubts == []
    assert ours.index.equals(theirs.index)
    assert list(ours) == list(theirs)
    for column in theirs:
        if column.startswith("wd"):
            # The towers' table writes a direction for a dead calm, which has none.
            theirs[column] = theirs[column].mask(
                (theirs[f"ws{column[2:]}"] == 0) & ours[column].isna()
            )
        np.testing.assert_allclose(
            ours[column], theirs[column], 1e-4, 1e-4 * (column[0] == "T"), err_msg=column
        )
    assert compare(dataset, models="log")["records"] > 100
