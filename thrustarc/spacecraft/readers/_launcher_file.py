"""A launcher from a file, whose format is told by what it holds."""

import os
from collections.abc import Sequence
from typing import Any

from thrustarc._shared.messages import concerning
from thrustarc._shared.text import PathLike
from thrustarc.errors import InputError
from thrustarc.spacecraft.readers._launcher_csv import has_header, launcher_table
from thrustarc.spacecraft.readers._launcher_library import is_library, library_vehicle
from thrustarc.spacecraft.readers._rows import read_lines


def read_launcher(
    path: PathLike, name: str | None, units: Sequence[str] | None, keyword: str
) -> dict[str, Any]:
    """The fields of a `Launcher`. `keyword` is what the caller's user knows `name` by."""
    lines = read_lines(path)
    with concerning(path):
        named_so = ".emtg_launchvehicleopt" in os.fspath(path).casefold()
        if not named_so and (units or has_header(lines) or not is_library(lines)):
            return launcher_table(lines, name, units, keyword)
        if units is not None:
            raise InputError("An EMTG library has fixed units. Leave out units=.")
        return library_vehicle(lines, name)
