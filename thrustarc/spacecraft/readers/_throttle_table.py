"""A thruster's throttle levels, from a table in CSV or from EMTG's `.ThrottleTable`.

EMTG's file is such a table too, with its columns in a fixed order and with lines of settings.
"""

import os
import re
from collections.abc import Mapping

from thrustarc._shared.messages import concerning, warn
from thrustarc._shared.text import PathLike, cells, number
from thrustarc.dynamics import STANDARD_GRAVITY
from thrustarc.errors import InputError
from thrustarc.spacecraft.readers._header import Column, Header, Vocabulary, find_header, words
from thrustarc.spacecraft.readers._rows import read_lines, read_rows
from thrustarc.units import km, kW

_POUND_FORCE = 0.45359237 * STANDARD_GRAVITY
_PER_SECOND = r" ?(s|sec|ps)( ?-1)?"
_TERMS = Vocabulary(
    units=(
        ("power", r"k ?we?|kilowatts?", kW),
        ("power", r"we?|watts?", 1.0),
        ("power", r"milliwatts?", 1e-3),
        ("power", r"mwe?|megawatts?", 1e6),
        ("thrust", r"m ?n|millinewtons?", 1e-3),
        ("thrust", r"[uμ]n|micronewtons?", 1e-6),
        ("thrust", r"n|newtons?", 1.0),
        ("thrust", r"mlbf?", 1e-3 * _POUND_FORCE),
        ("thrust", r"lbf", _POUND_FORCE),
        ("flow", rf"kg{_PER_SECOND}", 1.0),
        ("flow", rf"g{_PER_SECOND}", 1e-3),
        ("flow", rf"mg{_PER_SECOND}", 1e-6),
        ("flow", rf"[uμ]g{_PER_SECOND}", 1e-9),
        ("isp", rf"km{_PER_SECOND}", km / STANDARD_GRAVITY),
        ("isp", rf"m{_PER_SECOND}", 1 / STANDARD_GRAVITY),
        ("isp", r"s|secs?|seconds?", 1.0),
    ),
    names={
        "power": r"power|pwr|input|\bp ?(in|ppu|tot|total)?\b",
        "thrust": r"thrust(?!er)|force|^[tf]\b",
        "flow": r"flow|m ?dot|ṁ|rate|consumption",
        "isp": r"\bi ?sp?\b|specific impulse|exhaust",
    },
)
_KNOWN_UNITS = {"power": "W or kW", "thrust": "N or mN", "isp": "s", "flow": "mg/s or kg/s"}
_A_PART = r"\b(beam|jet|discharge|anode|cathode|neutrali[sz]er|main|keeper|magnet|output|loss)"
_THE_WHOLE = r"\b(ppu|total|system)\b"
"""Of several columns of one quantity, these words mark a part of it, and the whole."""
_RATIO = r"\b[muμ]?n k?w$"
"""The end of a heading such as "Thrust/power (mN/kW)", which is no power."""
_EXAMPLE = "as in 'Power (kW), Thrust (mN), Isp (s)' or 'Power (W), Thrust (N), Flow (mg/s)'"

_EMTG_HEADINGS = (
    "level,flow (mg/s),current (A),voltage (V),thrust (mN),isp (s),efficiency,power (kW)"
)
_EMTG_SETTING = (
    r"ppu (efficiency|m(in|ax) power( kw)?)|\w+ smoothing radius .*"
    r"|high (thrust|isp) (thrust|mdot)|2dpolyrow\d"
)
"""Only the efficiency bears on the levels. The others serve EMTG's smoothed and fitted models."""
_ROUNDED = 0.02
"""An isp may differ from thrust over flow by this part, since tables round to two digits or so."""
_LEAST_ISP = 20.0
"""Even cold gas gives more (s), so a lower one is a slip of units."""
_MOST_JET = 10.0
"""A jet of this many times the input power is a slip of units. Made-up tables pass 1 a little."""


def read_throttle_table(path: PathLike) -> list[tuple[float, float, float]]:
    """The input power (W), thrust (N) and isp (s) of each level, in the file's order."""
    lines = read_lines(path)
    with concerning(path):
        settings = {n: found for n, line in lines.items() if (found := _setting(line))}
        lines = {n: line for n, line in lines.items() if n not in settings}
        is_emtg = bool(settings) or ".throttletable" in os.fspath(path).casefold()
        header = _header(lines, is_emtg)
        columns = _columns(header.headings)
        if is_emtg:
            lines = {n: _without_remark(line, len(header.headings)) for n, line in lines.items()}
        rows = read_rows(lines, header, list(columns.values()))
        efficiency, levels, clash = _ppu_efficiency(settings), [], ""
        for count, row in rows.items():
            level = dict(zip(columns, row, strict=True))
            if level["thrust"] == 0 and not level.get("flow"):
                continue  # The thruster is off, which it may be in any table.
            with concerning(f"line {count}"):
                isp = _isp(level, columns, is_emtg)
                levels.append(_checked(level["power"] / efficiency, level["thrust"], isp))
            if abs(level.get("isp", isp) / isp - 1) > _ROUNDED:
                clash = clash or f"line {count} has an isp of {level['isp']:g} s, but {isp:.0f} s"
        if not levels:
            raise InputError("It has no throttle level below its header.")
    for quantity, column in columns.items():
        if re.search(_A_PART, words(column.heading)):
            warn(
                f"{path}: {column.heading!r} is taken for the whole {quantity}, but may be a part."
            )
    if clash:
        warn(f"{path}: {clash} by its thrust and mass flow. The mass flow is used.")
    return levels


def _setting(line: str) -> list[str] | None:
    """The name and the values on one of EMTG's lines of settings."""
    found = re.match(r"[\s\"]*(\w[^;\t|,\"]*)\"?\s*([;\t|,])", line)
    if not found or not re.fullmatch(_EMTG_SETTING, name := words(found[1])):
        return None
    values = cells(line, found[2])[1:]
    # A table's first heading may be "PPU efficiency" too.
    return None if _is_complete(values) else [name, *values]


def _without_remark(line: str, width: int) -> str:
    """EMTG ignores what follows a row's last cell. A number there is kept, to be refused."""
    return re.sub(rf"^((?:[^,;\t]*,){{{width - 1}}}[^,]*),\s*[^\d\s].*", r"\1", line)


def _ppu_efficiency(settings: Mapping[int, list[str]]) -> float:
    """EMTG allows a level once this part of the power at hand reaches the level's own."""
    efficiency = 1.0
    for count, (name, *values) in settings.items():
        if name == "ppu efficiency":
            with concerning(f"line {count}"):
                if len(values) != 1 or not 0 < (efficiency := number(values[0])) <= 1:
                    raise InputError("the PPU efficiency must be one number, above 0 and up to 1.")
    return efficiency


def _is_likely(headings: list[str]) -> bool:
    return sum(any(_TERMS.is_named(h, each) for h in headings) for each in _TERMS.names) > 1


def _is_complete(headings: list[str]) -> bool:
    has = {each for each in _TERMS.names if _TERMS.named(headings, each)}
    return {"power", "thrust"} < has


def _header(lines: Mapping[int, str], is_emtg: bool) -> Header:
    header = find_header(lines, _is_likely, _is_complete)
    if is_emtg and not (header and _is_complete(header.headings)):
        titles = [n for n, line in lines.items() if line.casefold().startswith("throttle level,")]
        return Header(max(titles, default=0), ",", _EMTG_HEADINGS.split(","))
    if header is None:
        raise InputError(f"It has no header that gives the columns and their units, {_EXAMPLE}.")
    return header


def _columns(headings: list[str]) -> dict[str, Column]:
    """The columns of power and thrust, and of the isp or the mass flow or both."""
    found = {each: _candidates(headings, each) for each in _TERMS.names}
    flows = found["flow"]
    if found["isp"] and (len(flows) != 1 or re.search(_A_PART, words(flows[0].heading))):
        del found["flow"]
    elif flows and not found["isp"]:
        del found["isp"]
    for quantity, columns in found.items():
        if len(columns) > 1:
            first, second = (each.heading for each in columns[:2])
            raise InputError(f"{first!r} and {second!r} may both be the {quantity}. Keep one.")
        if not columns:
            raise InputError(_lack(headings, quantity))
    return {quantity: columns[0] for quantity, columns in found.items()}


def _candidates(headings: list[str], quantity: str) -> list[Column]:
    columns = [
        each
        for each in _TERMS.named(headings, quantity)
        if not re.search(_RATIO, words(each.heading))
    ]
    columns = [each for each in columns if not re.search(_A_PART, words(each.heading))] or columns
    return [each for each in columns if re.search(_THE_WHOLE, words(each.heading))] or columns


def _lack(headings: list[str], quantity: str) -> str:
    """Why no column gives a quantity."""
    wanted = ("isp", "flow") if quantity in ("isp", "flow") else (quantity,)
    for each in wanted:
        if named := [heading for heading in headings if _TERMS.is_named(heading, each)]:
            return f"The heading {named[0]!r} must end in its unit, such as {_KNOWN_UNITS[each]}."
    return f"It has no column of {' or '.join(wanted)}, {_EXAMPLE}."


def _isp(level: Mapping[str, float], columns: Mapping[str, Column], is_emtg: bool) -> float:
    """EMTG flies the mass flow and only reports the isp. Elsewhere the isp has more digits."""
    if bad := [each for each, value in level.items() if value <= 0]:
        raise InputError(f"the number under {columns[bad[0]].heading!r} must be positive.")
    if "flow" not in level:
        return level["isp"]
    by_flow = level["thrust"] / level["flow"] / STANDARD_GRAVITY
    stated = level.get("isp", by_flow)
    return by_flow if is_emtg or abs(stated / by_flow - 1) > _ROUNDED else stated


def _checked(power: float, thrust: float, isp: float) -> tuple[float, float, float]:
    if isp < _LEAST_ISP:
        raise InputError(f"an isp of {isp:.3g} s is no thruster's. Check the units in the header.")
    if (jet := thrust * isp * STANDARD_GRAVITY / 2) > _MOST_JET * power:
        raise InputError(
            f"{thrust:g} N at {isp:.0f} s is a jet of {jet:.4g} W, from an input of only "
            f"{power:.4g} W. Check the units in the header."
        )
    return power, thrust, isp
