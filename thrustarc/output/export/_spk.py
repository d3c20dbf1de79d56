"""A flight as a SPICE kernel."""

import tempfile
from numbers import Integral
from pathlib import Path
from typing import Any

from thrustarc._shared.text import PathLike
from thrustarc.dynamics import Date
from thrustarc.errors import InputError
from thrustarc.output._atomic import write_atomically
from thrustarc.output.export._sampling import (
    DEFAULT_TOLERANCE,
    DEGREE,
    Block,
    blocks,
    naif_code,
    printable,
)
from thrustarc.solution import Solution, title
from thrustarc.units import km

_FILE_NAME, _SEGMENT_NAME, _COMMENT = 60, 40, 200
"""The most characters in a kernel's internal name, a segment's name and a line of comment."""
_COMMENT_AREA = 1000
"""The characters that the kernel reserves for comments, which is enough for its three lines."""


def write_spk(
    solution: Solution,
    path: PathLike,
    *,
    epoch: Date | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    naif_id: int = -999,
) -> None:
    """Write a flight as a SPICE kernel, in ECLIPJ2000. It needs the extra `spice`.

    A segment starts at each event and engine switch. Each has its centre, which is that of the
    mission or the body that a spiral goes round.

    Args:
        solution: The flight.
        path: The file to write. An old one is replaced only once the new one is whole.
        epoch: The date of departure, for a mission without dates only.
        tolerance: How closely (m) the kernel follows the solution. It is at least 1.
        naif_id: The spacecraft's number, which is negative.

    Raises:
        InputError: SPICE is not installed, the flight has no date, a centre has no NAIF number, the
            tolerance cannot be met, or the file cannot be written.
    """
    try:
        import spiceypy
    except ImportError:
        raise InputError(
            "Writing an SPK kernel needs SPICE: pip install 'thrustarc[spice]'. "
            "write_oem needs nothing more."
        ) from None
    if not isinstance(naif_id, Integral) or not -(2**31) <= naif_id < 0:
        raise InputError(f"naif_id={naif_id!r} must be a negative whole number, such as -999.")
    tables = blocks(solution, epoch, tolerance)
    for centre in (each.centre for each in tables if naif_code(each.centre) is None):
        raise InputError(
            f"{centre.name} has no NAIF number to be a kernel's centre. Use write_oem."
        )
    try:
        kernel = _kernel(spiceypy, tables, int(naif_id), title(solution))
    except spiceypy.SpiceyError as error:
        raise InputError(f"SPICE cannot write the kernel: {error.long or error.short}") from error
    write_atomically(path, [kernel])


def _kernel(spice: Any, tables: list[Block], body: int, name: str) -> bytes:
    """The kernel's bytes.

    It is written in a temporary folder, because SPICE replaces no file and cuts a long path short.
    """
    names = printable(" and ".join(dict.fromkeys(each.centre.name for each in tables)), _COMMENT)
    comments = [
        f"Mission: {printable(name, _COMMENT)}",
        f"Written by thrustarc: body {body} about {names}.",
        "Patched conics: at each encounter the spacecraft is at the body's centre.",
    ]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "flight.bsp")
        handle = spice.spkopn(str(file), printable(name, _FILE_NAME) or "thrustarc", _COMMENT_AREA)
        try:
            spice.dafac(handle, comments)
            for label, dates, states, centre in tables:
                span = dates[0], dates[-1], printable(label, _SEGMENT_NAME)
                head = body, naif_code(centre), "ECLIPJ2000", *span
                spice.spkw09(handle, *head, DEGREE, len(dates), states / km, dates)
        finally:
            spice.dafcls(handle)  # Unlike `spkcls`, it does not hide an error behind its own.
        return file.read_bytes()
