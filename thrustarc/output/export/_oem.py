"""A flight as a CCSDS Orbit Ephemeris Message (502.0-B-2), in keyword-value notation."""

import datetime
from collections.abc import Iterator

from jplephem.names import target_name_pairs

from thrustarc._shared.text import PathLike
from thrustarc.dynamics import EQUATOR_TO_ECLIPTIC, Date, Epoch
from thrustarc.ephemeris import Centre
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

_LONGEST = 200
"""The most characters in a value. The standard allows 254 in a whole line, with its keyword."""


def write_oem(
    solution: Solution,
    path: PathLike,
    *,
    epoch: Date | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    name: str | None = None,
    object_id: str = "UNKNOWN",
    originator: str = "THRUSTARC",
) -> None:
    """Write a flight as a CCSDS Orbit Ephemeris Message, in ICRF and TDB.

    A segment starts at each event and engine switch. Each names its centre, which is that of the
    mission or the body that a spiral goes round.

    Args:
        solution: The flight.
        path: The file to write. An old one is replaced only once the new one is whole.
        epoch: The date of departure, for a mission without dates only.
        tolerance: How closely (m) the declared interpolation follows the solution, from 1 up.
        name: The spacecraft's name. With None it is the mission's.
        object_id: Its international designator, such as `"2030-001A"`.
        originator: Who made the file.

    Raises:
        InputError: The flight has no date, the tolerance cannot be met, or the file cannot be
            written.
    """
    tables = blocks(solution, epoch, tolerance)
    craft = [
        f"OBJECT_NAME = {_value(title(solution) if name is None else name, 'name')}",
        f"OBJECT_ID = {_value(object_id, 'object_id')}",
    ]
    lines = [
        "CCSDS_OEM_VERS = 2.0",
        "COMMENT Patched conics: at each encounter the spacecraft is at the body's centre.",
        f"CREATION_DATE = {datetime.datetime.now(datetime.UTC):%Y-%m-%dT%H:%M:%S}",
        f"ORIGINATOR = {_value(originator, 'originator')}",
        *(line for block in tables for line in _segment(block, craft)),
    ]
    write_atomically(path, (f"{line}\n".encode("ascii") for line in lines))


def _value(text: str, name: str) -> str:
    if not isinstance(text, str):
        raise InputError(f"{name}= takes text, not {text!r}.")
    line = printable(text, _LONGEST) or "UNKNOWN"
    return line if line.islower() else line.upper()  # The standard forbids mixed case.


def _centre_name(centre: Centre) -> str:
    """NAIF's name, which the CCSDS registry follows, or else the body's own."""
    names = dict(target_name_pairs)
    return (
        _value(str(names.get(naif_code(centre), centre.body.name)), "name")
        .upper()
        .replace("_", " ")
    )


def _segment(block: Block, craft: list[str]) -> Iterator[str]:
    dates = [Epoch(each).iso("TDB", 6) for each in block.dates]
    yield from (
        "",
        "META_START",
        f"COMMENT {printable(block.title, _LONGEST)}",
        *craft,
        f"CENTER_NAME = {_centre_name(block.centre)}",
        "REF_FRAME = ICRF",
        "TIME_SYSTEM = TDB",
        f"START_TIME = {dates[0]}",
        f"STOP_TIME = {dates[-1]}",
        "INTERPOLATION = LAGRANGE",
        f"INTERPOLATION_DEGREE = {DEGREE}",
        "META_STOP",
        "",
    )
    for date, state in zip(dates, block.states @ EQUATOR_TO_ECLIPTIC / km, strict=True):
        # The standard allows no more than 16 digits.
        yield " ".join([date, *(f"{each: .15e}" for each in state)])
