"""Ephemerides rebuilt from the plain data that their `to_data` gave, which may be damaged."""

from typing import Any

import numpy as np

from thrustarc._shared.quantities import finite
from thrustarc._shared.symbolic import Array
from thrustarc.ephemeris._ephemeris import Conic, Ephemeris, Origin
from thrustarc.ephemeris._kernel import Kernel
from thrustarc.ephemeris._planets import BUNDLED
from thrustarc.ephemeris._plausibility import check_orbits
from thrustarc.ephemeris._segments import Segmented, TableSegment
from thrustarc.ephemeris._table import MAX_ERROR, ROW_STATE, ROW_TIME, Table
from thrustarc.errors import InputError


def ephemeris_from_data(data: Any) -> Ephemeris:
    """The ephemeris that the data describe.

    They cannot name a file, so no user's file is opened.
    """
    match data:
        case {"kind": "DE421", "name": str(name)} if name in BUNDLED:
            return Kernel(BUNDLED[name].code)
        case {"kind": "Sun"}:
            return Origin()
        case {"kind": "conic", "epoch": epoch, "state": state}:
            return Conic(finite(epoch, "s", "epoch"), tuple(_rows([state], 6)[0].tolist()))
        case {"kind": "table", "rows": list()}:
            return _table(data)
        case {"kind": "segments", "segments": [_, *_] as segments}:
            return Segmented.of([_segment(each) for each in segments])
    raise InputError("its ephemeris is not a whole DE421 planet, conic or table.")


def _table(data: dict[str, Any]) -> Table:
    rows = _rows(data["rows"], ROW_STATE.stop)
    tolerance = finite(data.get("tolerance", MAX_ERROR), "m", "tolerance")
    return Table.of(rows[:, ROW_TIME], rows[:, ROW_STATE], tolerance)


def _segment(data: Any) -> TableSegment:
    match data:
        case {"start": start, "end": end, "rows": list()}:
            return TableSegment(finite(start, "s", "start"), finite(end, "s", "end"), _table(data))
    raise InputError("each segment of its ephemeris needs a start, an end and rows.")


def _rows(rows: list[Any], width: int) -> Array:
    """Rows of `width` numbers, of which the last six are a state."""
    if not all(isinstance(row, list) and len(row) == width for row in rows):
        raise InputError(f"each row of its ephemeris must have {width} numbers.")
    table = np.array([finite(item, "", "each number") for row in rows for item in row])
    table = table.reshape(-1, width)
    check_orbits(table[:, -6:])
    return table
