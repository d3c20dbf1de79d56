"""Telling the kind of an ephemeris file by its content."""

import re
from contextlib import closing
from pathlib import Path

from thrustarc._shared.messages import concerning
from thrustarc._shared.text import (
    MB,
    PathLike,
    existing_file,
    read_json_text,
    read_text,
    text_blocks,
)
from thrustarc.ephemeris._kernel_file import KernelFile, is_kernel
from thrustarc.ephemeris._wrapped_kernel import WRAPPED_START
from thrustarc.ephemeris.readers._entry import Entry
from thrustarc.ephemeris.readers._headings import EXAMPLE
from thrustarc.ephemeris.readers._horizons import is_horizons, read_horizons
from thrustarc.ephemeris.readers._mpc import is_mpc, read_mpc
from thrustarc.ephemeris.readers._oem import read_oem
from thrustarc.ephemeris.readers._oem_syntax import is_ccsds
from thrustarc.ephemeris.readers._orbit_list import read_orbit_list
from thrustarc.ephemeris.readers._records import (
    csv_records,
    document_records,
    flat_records,
    is_flat_list,
    is_list,
    list_header,
    parse_json,
)
from thrustarc.ephemeris.readers._request import Request
from thrustarc.ephemeris.readers._sbdb import read_sbdb
from thrustarc.ephemeris.readers._spk import read_spk
from thrustarc.ephemeris.readers._state_table import read_state_table, state_header
from thrustarc.errors import InputError

MAX_CATALOGUE = 2000 * MB
"""Catalogues are read a block at a time, so they may be large. The MPC's lines have 300 MB."""
MAX_DOCUMENT = 200 * MB
"""Tables and other JSON are read whole into memory, so their limit is lower."""
_REPORT = r"(?i)\$\$SOE|Target body name"
"""These show Horizons' own output, whose headings are much like those of any table of states."""
_JSON = r"\s*(\{|\[\s*[{\]])"


def read_body(path: PathLike, request: Request) -> Entry:
    file = existing_file(path)
    with concerning(path):
        start = "" if is_kernel(file) else _start(file)
        reported = re.match(_JSON, start) or is_ccsds(start) or re.search(_REPORT, start)
        if not reported and (header := state_header(start)):
            title = file.name.partition(".")[0].strip() or file.name
            return read_state_table(read_text(file, MAX_DOCUMENT), header, request, title)
        entry = _self_described(file, start, request)
        if request.centre or request.frame:
            raise InputError("It states its own centre and frame. Leave out centre= and frame=.")
        return entry


def _start(file: Path) -> str:
    with closing(text_blocks(file, MAX_CATALOGUE)) as blocks:
        return next(blocks, "")


def _self_described(file: Path, start: str, request: Request) -> Entry:
    """The body of a file whose format fixes or states its centre and frame."""
    if is_kernel(file) or WRAPPED_START in start:
        return read_spk(KernelFile.at(file), request.name, request.planets)
    if re.match(_JSON, start) and not is_flat_list(start):
        return _from_document(file, request)
    if is_ccsds(start):
        return read_oem(read_text(file, MAX_DOCUMENT), request)
    if is_horizons(start):
        return read_horizons(read_text(file, MAX_DOCUMENT), request)
    with closing(text_blocks(file, MAX_CATALOGUE)) as blocks:
        if is_flat_list(start):
            return read_orbit_list(flat_records(blocks, request.name), request.name)
        if is_mpc(start):
            return read_mpc(blocks, request.name)
        if header := list_header(start):
            return read_orbit_list(csv_records(blocks, header, request.name), request.name)
    if start.startswith("DAFETF"):
        raise InputError("It is a kernel in transfer format. Convert it with NAIF's tobin.")
    raise InputError(
        "It is not a Horizons table with its header, an SBDB lookup or query, MPC orbits, an SPK "
        f"kernel, a CCSDS OEM, or a table with headings such as {EXAMPLE!r}. For numbers of your "
        "own, use Body.from_elements or Body.from_states."
    )


def _from_document(file: Path, request: Request) -> Entry:
    document = parse_json(read_json_text(file, MAX_DOCUMENT))
    if is_list(document):
        return read_orbit_list(document_records(document, request.name), request.name)
    if isinstance(table := document.get("result"), str):  # How the Horizons API wraps one.
        return read_horizons(table, request)
    return read_sbdb(document, request.name)
