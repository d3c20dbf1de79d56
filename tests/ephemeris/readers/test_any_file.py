"""What every reader refuses before it looks at a format."""

import gzip
import os

import pytest

from thrustarc.ephemeris._bodies import Body
from thrustarc.errors import InputError
from thrustarc.spacecraft._launchers import Launcher


@pytest.mark.parametrize("read", [Body.from_file, Launcher.from_csv])
def test_what_is_no_text_file_is_refused_by_its_path(read, write, tmp_path):
    for path, message in [
        (tmp_path / "absent", "cannot be read"),
        (tmp_path, "folder"),
        (write(""), "empty"),
        (write(b"PK\3\4\24\0\0\0 a spreadsheet"), "not text"),
        (write(gzip.compress(b"a line\n" * 99)[:-9]), "cut short"),
    ]:
        with pytest.raises(InputError, match=message) as refusal:
            read(path)
        assert str(refusal.value).startswith(str(path))


def test_an_unknown_format_is_answered_with_the_known_ones(write):
    with pytest.raises(InputError, match=r"Horizons.*SBDB.*MPC.*SPK.*OEM"):
        Body.from_file(write("a,b,c\n1,2,3\n"))


@pytest.mark.parametrize(
    ("read", "start", "megabytes"),
    [(Launcher.from_csv, "C3", 1), (Body.from_file, "$$SOE", 200), (Body.from_file, "1", 2000)],
)
def test_a_file_over_its_limit_is_refused_unread(write, read, start, megabytes):
    path = write(start + "\n" * 2_100_000)
    os.truncate(path, max(megabytes * 1_000_000 + 1, path.stat().st_size))
    with pytest.raises(InputError, match=f"limit of {megabytes:,} MB"):
        read(path)


def test_the_limit_counts_unpacked_bytes(write):
    with pytest.raises(InputError, match="limit of 1 MB"):
        Launcher.from_csv(write(gzip.compress(b"\n" * 2_000_000)))
