"""Telling the kind of an ephemeris file by its content."""

import json
from contextlib import closing
from numbers import Integral
from pathlib import Path
from typing import Any

from thrustarc._shared.messages import concerning
from thrustarc._shared.text import (
    MB,
    PathLike,
    existing_file,
    read_json_text,
    read_text,
    text_blocks,
)
from thrustarc.ephemeris._kernel import DE421, KernelFile
from thrustarc.ephemeris.readers._entry import Entry, key
from thrustarc.ephemeris.readers._horizons import is_horizons, read_horizons
from thrustarc.ephemeris.readers._mpc import is_mpc, read_mpc
from thrustarc.ephemeris.readers._sbdb import read_sbdb
from thrustarc.ephemeris.readers._spk import is_kernel, kernel_file, read_spk
from thrustarc.errors import InputError

MAX_CATALOGUE = 2000 * MB
"""MPC files are read a block at a time, so they may be large. The whole catalogue has 300 MB."""
MAX_DOCUMENT = 200 * MB
"""Horizons tables and JSON are read whole into memory, so their limit is lower."""


def read_body(path: PathLike, name: str | int | None, planets: PathLike | None) -> Entry:
    file = existing_file(path)
    centres = DE421 if planets is None else kernel_file(planets)
    if name is not None and not (isinstance(name, str | Integral) and key(str(name))):
        raise InputError(f"name={name!r} must be a body's name, number or designation.")
    with concerning(path):
        return _read(file, None if name is None else str(name), centres)


def _read(file: Path, name: str | None, planets: KernelFile) -> Entry:
    if is_kernel(file):
        return read_spk(KernelFile.at(file), name, planets)
    with closing(text_blocks(file, MAX_CATALOGUE)) as blocks:
        start = next(blocks, "")
    if start.lstrip().startswith("{"):
        document = _json(read_json_text(file, MAX_DOCUMENT))
        if isinstance(table := document.get("result"), str):  # How the Horizons API wraps one.
            return read_horizons(table, name, planets)
        return read_sbdb(document, name)
    if is_horizons(start):
        return read_horizons(read_text(file, MAX_DOCUMENT), name, planets)
    if is_mpc(start):
        with closing(text_blocks(file, MAX_CATALOGUE)) as blocks:
            return read_mpc(blocks, name)
    if start.startswith("DAFETF"):
        raise InputError("It is a kernel in transfer format. Convert it with NAIF's tobin.")
    raise InputError(
        "It is not a Horizons vector or element table with its header, an SBDB lookup in JSON, "
        "MPC orbit lines or an SPK kernel. For elements of your own, use Body.from_elements."
    )


def _json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_lower_keys, parse_float=str, parse_int=str)
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"Its JSON is damaged: {error}. Download it again.") from None


def _lower_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if fields.setdefault(name.strip().lower(), value) != value:
            raise InputError(f"Its JSON gives {name!r} two values. Keep one.")
    return fields
