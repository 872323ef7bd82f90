import os
import stat

import pytest

from windprofile import InputError
from windprofile.data.files import whole_file, write_whole


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    def fail():
        with whole_file(tmp_path / "a.csv") as file:
            file.write(b"half")
            raise KeyboardInterrupt

    write_whole(tmp_path / "a.csv", "old")
    with pytest.raises(KeyboardInterrupt):
        fail()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_folder_is_made_only_on_request(tmp_path):
    with pytest.raises(InputError, match=r"Cannot write .*a\.csv: no such file"):
        write_whole(tmp_path / "new" / "a.csv", "x")
    write_whole(tmp_path / "new" / "a.csv", "φ", make_folder=True)
    assert (tmp_path / "new" / "a.csv").read_text("utf-8") == "φ"


def test_a_pipe_and_a_link_are_written_through(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with os.fdopen(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_whole(tmp_path / "pipe", "through")
        assert reader.read() == b"through"
    assert stat.S_ISFIFO((tmp_path / "pipe").stat().st_mode)
    (tmp_path / "link").symlink_to(tmp_path / "target")
    write_whole(tmp_path / "link", "through")
    assert (tmp_path / "target").read_text() == "through"
