"""Every file is written whole or not at all."""

import errno
import os

import pytest

from thrustarc import InputError, load, save
from thrustarc.output import write_csv, write_oem, write_spk


@pytest.fixture(scope="module")
def small(version_1):
    return load(version_1)


@pytest.fixture(params=[save, write_csv, write_oem, write_spk])
def write(request):
    return request.param


def test_a_full_disk_leaves_the_old_file_and_no_other(write, small, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "file").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="cannot be written: No space left"):
        write(small, tmp_path / "file")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_an_interruption_leaves_the_old_file_and_no_other(small, tmp_path, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    (tmp_path / "file").write_text("old")
    monkeypatch.setattr(type(small), "thrust", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write_csv(small, tmp_path / "file")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_a_replaced_file_keeps_its_permissions_and_its_links(write, small, tmp_path):
    file, link = tmp_path / "file", tmp_path / "link"
    file.write_text("old")
    file.chmod(0o600)
    link.symlink_to(file)
    write(small, link)
    assert link.is_symlink()
    assert file.stat().st_size > 1000
    assert file.stat().st_mode & 0o777 == 0o600


def test_a_long_path_in_any_alphabet_is_made_as_needed(write, small, tmp_path):
    path = tmp_path / ("полёт " * 15) / ("x" * 250)
    write(small, str(path))
    assert list(path.parent.iterdir()) == [path]


def test_a_folder_or_a_pipe_is_not_replaced(small, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path in tmp_path, tmp_path / "pipe", f"{tmp_path}/new/":
        with pytest.raises(InputError, match="is a folder or a device"):
            save(small, path)


def test_swapped_arguments_and_missions_are_refused(write, small, tmp_path):
    for arguments in (tmp_path / "file", small), (small.mission, tmp_path / "file"):
        with pytest.raises(InputError, match="expected a Solution"):
            write(*arguments)
    with pytest.raises(InputError, match="Give the path of a file"):
        write(small, None)
