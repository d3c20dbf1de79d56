"""Ephemerides rebuilt from the plain data that their `to_data` gave, which may be damaged."""

from typing import Any

import numpy as np

from thrustarc._symbolic import Array
from thrustarc.dynamics._ephemeris import Conic, Ephemeris
from thrustarc.dynamics._kernel import PLANET_CODES, Kernel
from thrustarc.dynamics._quantities import finite
from thrustarc.dynamics._table import Table
from thrustarc.errors import InputError


def ephemeris_from_data(data: Any) -> Ephemeris:
    """No kind names a file, so reading data never opens one of the user's."""
    match data:
        case {"kind": "DE421", "name": str(name)} if name in PLANET_CODES:
            return Kernel(PLANET_CODES[name])
        case {"kind": "conic", "epoch": epoch, "state": state}:
            return Conic(finite(epoch, "s", "epoch"), tuple(_rows([state], 6)[0].tolist()))
        case {"kind": "table", "rows": list(rows)}:
            table = _rows(rows, 7)
            return Table.of(table[:, 0], table[:, 1:])
    raise InputError("its ephemeris is not a whole DE421 planet, conic or table.")


def _rows(rows: list[Any], width: int) -> Array:
    """Rows of `width` numbers, of which the last six are a state."""
    if not all(isinstance(row, list) and len(row) == width for row in rows):
        raise InputError(f"each row of its ephemeris must have {width} numbers.")
    table = np.array([finite(item, "", "each number") for row in rows for item in row])
    table = table.reshape(-1, width)
    if (abs(table) > 1e20).any() or not np.cross(table[:, -6:-3], table[:, -3:]).any(axis=1).all():
        raise InputError("a state in its ephemeris is on no orbit about the Sun.")
    return table
