"""The commands' arguments and help. Times are given in days, and reach the commands in seconds."""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any, NoReturn

from thrustarc.errors import InputError
from thrustarc.solver import LEAST_TOLERANCE
from thrustarc.units import day, km

_ABOUT = "Interplanetary mission design: list the phases, get the optimal flight and the evidence."
_EXAMPLES = """examples:
  thrustarc solve jupiter --out out
  thrustarc compare my_mission.py
  thrustarc outage out/solution.json --propellant 490 --start 500 --duration 5
  thrustarc harden jupiter

exit status: 0 done, 1 no solution, 2 bad input"""
_COMMANDS = {
    "solve": "Find the optimal flight, verify it and draw it.",
    "compare": "Solve by collocation and by Pontryagin's principle, and compare the two.",
    "outage": "Analyse engine outages: by default, the margins.",
    "harden": "Design the flight that survives the longest outage.",
    "routes": "Rank the sequences of flybys between a mission's departure and its arrival.",
    "porkchop": "Map the ballistic transfers between two bodies, by launch date and duration.",
    "study": "Reproduce a paper, with published values beside computed ones.",
    "list": "Name the built-in missions and studies.",
}


class _Parser(ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options, allow_abbrev=False, formatter_class=RawDescriptionHelpFormatter)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def parse(words: list[str]) -> Namespace:
    """The options of one command. An option that is not given is None, or False if it is a flag."""
    parser = _Parser(prog="thrustarc", description=_ABOUT, epilog=_EXAMPLES)
    parser.add_argument("--version", action="version", version=f"thrustarc {version('thrustarc')}")
    parser.set_defaults(out=None, quiet=False, verbose=False, time_limit=None)
    choice = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")
    commands = {
        name: choice.add_parser(name, help=about, description=about)
        for name, about in _COMMANDS.items()
    }
    for name, command in commands.items():
        _add_common(command, name)
    _add_outage(commands["outage"])
    _add_harden(commands["harden"])
    _add_routes(commands["routes"])
    for name in ("solve", "compare", "outage"):
        _add_solver(commands[name])
    for name in ("outage", "harden", "routes", "study"):
        _add_sweep(commands[name])
    options, unknown = parser.parse_known_args(words)
    if unknown:
        commands.get(options.command, parser).error(f"unknown arguments: {' '.join(unknown)}")
    if not options.command:
        parser.error(f"give a command: {', '.join(commands)}")
    return options


def _add_common(command: ArgumentParser, name: str) -> None:
    add = command.add_argument
    add("--json", action="store_true", help="print one JSON object, in SI, and nothing else")
    if name == "list":
        return
    if name == "study":
        add("name", metavar="NAME", help="one of those in `thrustarc list`")
    elif name == "porkchop":
        _add_porkchop(command)
    else:
        kinds = (
            "a name from `thrustarc list`, a .py file that defines `mission`, or a saved solution"
        )
        add("mission", metavar="MISSION", help=kinds)
        command.usage = f"thrustarc {name} MISSION [options]"
    data = {"study": ", with each table as CSV, and data.json", "porkchop": ""}
    written = "write report.html and the figures" + data.get(name, ", with the flight's data files")
    add("--out", type=_path, metavar="DIR", help=written)
    add("--time-limit", type=_number(), metavar="SECONDS", help="give up after this long")
    add("-v", "--verbose", action="store_true", help="log each stage of a solve, and its outcome")
    add("--quiet", action="store_true", help="show no progress")


def _add_solver(command: ArgumentParser) -> None:
    add = command.add_argument_group("solver").add_argument
    add("--method", choices=["direct", "indirect"], help="collocation (the default) or shooting")
    add("--continuation", action="store_true", help="shoot with no collocation to start from")
    add("--warm-start", metavar="FILE", help="start from the saved solution of a similar mission")
    add(
        "--effort",
        type=_count(1),
        metavar="N",
        help="search longer, for a flight no worse (default: 1)",
    )
    closely = "how closely each leg must end when it is flown again (default: 150)"
    add("--tolerance", type=_number(km, least=LEAST_TOLERANCE / km), metavar="KM", help=closely)


def _add_sweep(command: ArgumentParser) -> None:
    group = command.add_argument_group("sweeps")
    add, either = group.add_argument, group.add_mutually_exclusive_group().add_argument
    either("--workers", type=_count(1), metavar="N", help="local processes (default: every core)")
    either("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at this address")
    add("--store", type=_path, metavar="FILE", help="keep finished cases here, and resume from it")
    add("--budget", type=_number(), metavar="SECONDS", help="the time allowed for each case")


def _add_tank(add: Callable[..., object]) -> None:
    tank = "the tank (default: the file's `propellant`, or 490 for the built-in Jupiter missions)"
    add("--propellant", type=_number(), metavar="KG", help=tank)


def _add_outage(command: ArgumentParser) -> None:
    days: dict[str, Any] = {"type": _number(day, least=0), "nargs": "+", "metavar": "DAYS"}
    _add_tank(command.add_argument)
    left = "the part of the thrust that is left in an outage (default: 0)"
    command.add_argument("--level", type=_number(least=0), metavar="FRACTION", help=left)
    late = "how late the next arrival may be, in a recovery, the margins or a scan"
    command.add_argument("--slip", type=_number(day, least=0), metavar="DAYS", help=late)
    keep = "in a recovery or the risk, each new plan keeps as much margin as the tank affords"
    command.add_argument("--keep-margin", action="store_true", help=keep)

    add = command.add_argument_group("one recovery").add_argument
    add("--start", **days, help="when the engine stops; several are outages in turn")
    add("--duration", **days, help="how long each outage lasts")

    add = command.add_argument_group("margins").add_argument
    add("--margins", action="store_true", help="the longest outage survived, against its start")
    add("--times", **days, help="the starts (default: every burn, refined around the worst)")

    add = command.add_argument_group("scan").add_argument
    add("--scan", action="store_true", help="the propellant over a grid of outages")
    add("--scan-starts", **days, help="(default: 20 in each burn)")
    add("--scan-durations", **days, help="(default: 0.5 to 5)")

    add = command.add_argument_group("risk").add_argument
    add("--risk", action="store_true", help="the chance of arriving through random outages")
    add("--samples", type=_count(1), metavar="N", help="random flights (default: 200)")
    add("--seed", type=_count(0), metavar="N", help="(default: 0)")
    add("--tanks", type=_number(), nargs="+", metavar="KG", help="further tanks to find it for")

    add = command.add_argument_group("coast search").add_argument
    add("--search-coasts", action="store_true", help="the planned coasts with the best margin")
    add("--final-coasts", **days, help="those to try (default: as the tank affords)")
    extra = "extra coasts to try, in days, such as: none 655-658"
    add("--coasts", type=_coast, nargs="+", metavar="FROM-TO", help=extra)


def _add_harden(command: ArgumentParser) -> None:
    either = command.add_mutually_exclusive_group().add_argument
    _add_tank(either)
    either(
        "--margin", type=_number(day), metavar="DAYS", help="find the least tank for this margin"
    )
    tanks = "the margin for each of these tanks"
    command.add_argument("--trade", type=_number(), nargs="+", metavar="KG", help=tanks)
    add, arcs = (
        command.add_argument,
        "only full thrust or none, in burns and coasts this long or more",
    )
    add("--shortest-arc", type=_number(day), metavar="DAYS", help=arcs)
    add("--final-mass", type=_number(), metavar="KG", help="no recovery may end lighter")


def _add_routes(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--via", nargs="+", metavar="BODY", help="names or files (default: the mission's flybys)")
    add("--most-flybys", type=_count(0), default=2, metavar="N", help="(default: 2)")
    add("--min-altitude", type=_number(km, least=0), metavar="KM", help="for --via (default: 300)")


def _add_porkchop(command: ArgumentParser) -> None:
    add, pair = command.add_argument, dict[str, Any](nargs=2, required=True)
    for end in "origin", "target":
        add(end, metavar=end.upper(), help="a planet's name, or a body's file")
    add("--launch", **pair, metavar=("FIRST", "LAST"), help="the window, as two dates")
    add("--duration", **pair, type=_number(day), metavar=("LEAST", "MOST"), help="in days")
    add("--steps", type=_count(1), default=100, metavar="N", help="on each axis (default: 100)")


def _number(unit: float = 1.0, least: float | None = None) -> Callable[[str], float]:
    """A reader of finite numbers in `unit`: from `least` up, or else positive."""

    def read(text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not (math.isfinite(value) and (value > 0 if least is None else value >= least)):
            wanted = "above 0" if least is None else f"from {least:g} up"
            raise ArgumentTypeError(f"{text!r} is not a plain number {wanted}")
        return value * unit

    return read


def _count(least: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise ArgumentTypeError(f"{text!r} is not a whole number from {least} up")
        return int(text)

    return read


def _coast(text: str) -> tuple[float, float] | None:
    if text.lower() == "none":
        return None
    try:
        start, end = map(_number(day, least=0), text.split("-"))
    except (ValueError, ArgumentTypeError):
        raise ArgumentTypeError(f"{text!r} is neither two days, as in 655-658, nor none") from None
    return start, end


def _path(text: str) -> Path:
    try:
        if text:
            return Path(text).expanduser()
    except RuntimeError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a path")
