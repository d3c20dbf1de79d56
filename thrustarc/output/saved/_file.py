"""Saving a solution, and loading it again."""

import json
import re
from dataclasses import replace
from typing import Any

import numpy as np

from thrustarc._shared.json_text import Node, checksum, laid_out, parsed, plain
from thrustarc._shared.messages import concerning, warn
from thrustarc._shared.text import MB, PathLike, existing_file, read_json_text
from thrustarc.ephemeris import DE440_REMEDY
from thrustarc.errors import InputError
from thrustarc.output._atomic import write_atomically
from thrustarc.output.saved._mission import mission_data, read_mission
from thrustarc.phases import specification_of
from thrustarc.solution import (
    Record,
    Solution,
    Statistics,
    broken_constraints,
    caveats_of,
    current_record,
    flight_data,
    read_flight,
    record_of,
    verify,
)

FORMAT = "thrustarc-solution"
VERSION = 1
MAX_BYTES = 200 * MB
"""A saved solution is read whole into memory, so its size is limited."""

_METHODS = ("direct", "indirect", "hardened")
_COUNTS = ("intervals", "nlp_solves", "nlp_iterations", "shooting_iterations", "refinements")
_LEEWAY = 1.1
"""A loaded flight is verified to this multiple of its tolerance.

One that barely passed must pass again with resampled ephemerides, or on another processor.
"""
_REMEDY = "Restore it from a copy, or solve the mission again."


def save(solution: Solution, path: PathLike) -> None:
    """Write a solution as JSON, with its mission, its bodies and your own functions.

    Args:
        solution: The flight.
        path: The file to write. An old one is replaced only once the new one is whole.

    Raises:
        InputError: A function of yours cannot be saved or has changed since the solve, the flight
            is a spiral's own, or the file cannot be written.
    """
    record_of(solution)
    with concerning("The solution cannot be saved"):
        current_record(solution)
        content = {
            "method": solution.method,
            "tolerance": plain(solution.verification.tolerance),
            "statistics": {"seconds": plain(solution.statistics.seconds)}
            | {name: int(getattr(solution.statistics, name)) for name in _COUNTS},
            "caveats": solution.caveats,
            **mission_data(record_of(solution)),
            "flight": flight_data(record_of(solution)),
        }
        values = parsed(json.dumps(content))
        head = {"format": FORMAT, "version": VERSION, "checksum": checksum(values)}
        if len(text := laid_out(head | {"solution": content})) >= MAX_BYTES:
            raise InputError(f"it is over {MAX_BYTES // MB} MB. Use ephemerides with longer steps.")
        try:
            _verified(Node(values, "solution"))
        except InputError as error:
            raise InputError(
                f"{error} Has a function of yours, or a value that it reads, changed since the "
                "solve? Then solve again."
            ) from error
    write_atomically(path, [text.encode(), b"\n"])


def load(path: PathLike) -> Solution:
    """Read a solution that `save` wrote, and verify it again. No code from the file is run.

    Args:
        path: The file.

    Returns:
        The flight. Its warnings are issued again.

    Raises:
        InputError: The file is missing, damaged, edited, of another kind or from a newer release.
    """
    file = existing_file(path)
    with concerning(path):
        document = _document(read_json_text(file, MAX_BYTES))
        try:
            if document["checksum"].value != checksum(document["solution"].value):
                raise InputError("its values are not those that were saved.")
            solution = _verified(Node(document["solution"].value, "solution"))
        except (InputError, RecursionError) as error:
            if DE440_REMEDY in str(error):
                raise InputError(f"Its dates lie beyond DE421. {DE440_REMEDY}") from error
            raise InputError(f"It is damaged or has been edited: {error} {_REMEDY}") from error
    for text in solution.caveats:
        warn(text)
    return solution


def _document(text: str) -> Node:
    """The file's values, if it is a saved solution of a version that is known."""
    foreign = InputError("It is not a saved solution. Give a file that thrustarc.save wrote.")
    try:
        values = parsed(text)
    except (ValueError, RecursionError) as error:
        if not re.search(rf"""["']{FORMAT}["']""", text) and not _is_stub(text):
            raise foreign from None
        raise InputError(f"It is damaged or cut short ({error}). {_REMEDY}") from None
    if not isinstance(values, dict) or values.get("format") != FORMAT:
        raise foreign
    document = Node(values, "file")
    if (version := document["version"].integer(1)) > VERSION:
        raise InputError(
            f"It has format version {version}, which is newer than the {VERSION} that this "
            "thrustarc reads. Upgrade thrustarc."
        )
    return document


def _is_stub(text: str) -> bool:
    """Whether the text stops before the end of the line that names the format."""
    return f'{{\n "format": "{FORMAT}"'.startswith(text)


def _verified(node: Node) -> Solution:
    method, tolerance = node["method"].choice(_METHODS), node["tolerance"].number(1)
    counts: dict[str, Any] = {name: node["statistics"][name].integer() for name in _COUNTS}
    statistics = Statistics(node["statistics"]["seconds"].number(0), **counts)
    try:
        with np.errstate(all="ignore"):
            record = read_flight(node["flight"], specification_of(read_mission(node)))
            verification = verify(record, _LEEWAY * tolerance)
            _ = record.totals
            caveats, excused = _caveats(node, record)
    except InputError:
        raise
    except (ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError) as e:
        # Values of the right form can still contradict each other in any number of ways.
        raise InputError(f"its parts do not fit together ({type(e).__name__}).") from e
    if set(verification.faults) - set(excused):
        raise InputError(f"the flight fails its verification: {verification}.")
    return Solution(record, method, replace(verification, tolerance=tolerance), statistics, caveats)


def _caveats(node: Node, record: Record) -> tuple[list[str], list[str]]:
    """The flight's caveats, and the faults that do not stop it from being loaded.

    An older file has no list of caveats. Its flight was verified on samples of its constraints,
    which may have missed a peak, so a broken constraint is reported and not refused.
    """
    if "caveats" in node.fields():
        return [each.text() for each in node["caveats"].items()], []
    broken = list(broken_constraints(record))
    return caveats_of(record) + [f"{each}. Solve the mission again." for each in broken], broken
