"""The file of finished cases: a header, then one line of JSON for each case.

It is only ever appended to, a whole line in one write, so runs can share it without a lock.
"""

import json
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from io import FileIO
from pathlib import Path
from typing import Any

from thrustarc._shared.fingerprints import Fingerprint
from thrustarc.errors import InputError
from thrustarc.parallel._chain import Outcome, to_json

FORMAT = "thrustarc-sweep"
VERSION = 1
_HEADER_ROOM = 100_000
"""At most this many bytes are read beyond the expected header, in case the file is no store."""


class Store:
    """The outcomes of earlier runs, and the file to which this run adds its own."""

    def __init__(self, file: FileIO, verdicts: dict[str, Outcome]) -> None:
        self._file = file
        self._verdicts = verdicts

    def get(self, case: Any) -> Outcome | None:
        """The stored outcome of an equal case, unless that was left unsolved."""
        return self._verdicts.get(_key(case))

    def answered(self) -> list[Any]:
        """The cases that were solved or found infeasible."""
        return [json.loads(key) for key, each in self._verdicts.items() if each.status != "invalid"]

    def add(self, case: Any, outcome: Outcome) -> None:
        """Append the case without buffering, so that it is kept even if this process dies."""
        line = to_json({"case": case, **vars(outcome)}).encode() + b"\n"
        self._file.seek(-1, os.SEEK_END)
        torn = self._file.read(1) != b"\n"
        self._file.write(b"\n" + line if torn else line)


@contextmanager
def open_store(path: Path, fingerprint: Fingerprint | str) -> Iterator[Store]:
    """Open or create the store of this `fingerprint`; refuse any other file, unchanged."""
    fingerprint = Fingerprint(fingerprint) if isinstance(fingerprint, str) else fingerprint
    fields = {"format": FORMAT, "version": VERSION, "fingerprint": fingerprint.digest}
    header = to_json(fields) + "\n"
    with ExitStack() as stack:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            file = stack.enter_context(path.open("a+b", buffering=0))
            _complete_header(file, header.encode())
            # Read the header back: another run may have written its own first.
            with path.open("rb") as lines:
                _check_header(path, lines.readline(len(header) + _HEADER_ROOM), fingerprint)
                verdicts = dict(_verdicts(lines))
        except OSError as error:
            raise InputError(f"store {path}: {error.strerror}. Name a writable file.") from error
        yield Store(file, verdicts)


def _complete_header(file: FileIO, header: bytes) -> None:
    """Write as much of the header as an empty or barely begun store lacks."""
    file.seek(0)
    start = file.read(len(header))
    if header.startswith(start):
        file.write(header.removeprefix(start))


def _check_header(path: Path, line: bytes, fingerprint: Fingerprint) -> None:
    header = _parse(line)
    if header.get("format") != FORMAT:
        raise InputError(f"{path} is not a sweep's store. Name another file.")
    if header.get("version") != VERSION:
        raise InputError(
            f"store {path} has version {header.get('version')}, and this thrustarc reads "
            f"version {VERSION}. Upgrade thrustarc, or name another file."
        )
    fingerprint.check(header.get("fingerprint"), path)


def _verdicts(lines: Iterator[bytes]) -> Iterator[tuple[str, Outcome]]:
    for record in map(_parse, lines):
        if record.get("status") in ("solved", "infeasible", "invalid"):
            # A damaged line costs only its own case, which is solved again.
            with suppress(KeyError):
                outcome = Outcome(*(record[k] for k in ("status", "value", "message", "seconds")))
                yield _key(record["case"]), outcome


def _parse(line: bytes) -> dict[str, Any]:
    """The JSON object on a line; empty if there is none."""
    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        return {}
    return record if isinstance(record, dict) else {}


def _key(case: Any) -> str:
    """Text that is the same for equal cases: 2 or 2.0, tuple or list, keys in any order."""
    return json.dumps(json.loads(to_json(case), parse_float=_number), sort_keys=True)


def _number(text: str) -> float:
    number = float(text)
    return int(number) if number.is_integer() else number
