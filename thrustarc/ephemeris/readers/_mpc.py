"""The Minor Planet Center's one-line orbits: asteroids as in MPCORB, comets as in CometEls."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from thrustarc._shared.text import number
from thrustarc.dynamics import MU_SUN, Epoch
from thrustarc.ephemeris._elements import conic_from_elements, conic_from_perihelion
from thrustarc.ephemeris._ephemeris import Conic
from thrustarc.ephemeris.readers._entry import ENOUGH, Entry, Label, folded, key, pick, telltale
from thrustarc.errors import InputError
from thrustarc.units import au, day, deg

_DECIMAL = r"[ \t]+-?\d+[.,]\d+"
_ASTEROID = re.compile(
    rf"[ \t]*(?P<code>\S{{5,7}})(?:{_DECIMAL}){{0,2}}[ \t]+(?P<date>[I-L]\d\d[1-9A-C][1-9A-V])"
    rf"(?P<elements>(?:{_DECIMAL}){{7}})(?:\s|(?<=\d{{7}})$)",
    re.IGNORECASE,
)
_COMET = re.compile(
    r"[ \t]*(?P<code>\d{0,4}[A-Z]\S{0,7}(?: +[A-Z]{1,2})?)[ \t]+"
    rf"(?P<date>\d{{4}} +\d\d?{_DECIMAL})(?P<elements>(?:{_DECIMAL}){{5}})(?:\s|(?<=\d{{4}})$)",
    re.IGNORECASE,
)
_TITLE_AFTER_DATE = {_ASTEROID: (146, 174), _COMET: (88, 144)}
"""The columns of a body's title, counted from the date so that indentation does not matter."""
_ASTEROID_DATA = range(20, 160)
"""The columns of an asteroid's line that lie between its code and its title."""
_LONGEST_COMET = 185
"""A line longer than this is an asteroid's."""
_OPENING_LINES = 200
"""The lines that are searched for a first orbit. MPCORB opens with some forty lines of prose."""
_LEAST_DECIMALS = 3
"""A line that is no orbit, yet has this many decimal numbers, is a damaged one and not prose."""
_MOTION_RELATIVE, _MOTION_ABSOLUTE = 1e-3, 1e-7
"""The daily motion (deg) may differ by this much from that of the axis, as both are rounded."""
_DAY_LIMIT = 33
"""The day of a perihelion has a fraction, and may run a little past the end of its month."""


def is_mpc(start: str) -> bool:
    """Whether the start of a file holds a line in one of the MPC's formats."""
    return any(_match(line) for line in start.split("\n", _OPENING_LINES)[:_OPENING_LINES])


def read_mpc(blocks: Iterable[str], name: str | None) -> Entry:
    lines = (line for block in blocks for line in _candidates(block, name))
    records = dict(islice(_records(lines, name), ENOUGH))
    if not records:
        raise InputError(f"It holds no {name!r}. Try the body's number or designation.")
    labels = [label for label, _ in records.values()]
    label, fields = list(records.values())[pick(labels, name)]
    return Entry(label.name, _asteroid(fields) if fields.re is _ASTEROID else _comet(fields))


def _candidates(block: str, name: str | None) -> Iterator[str]:
    """Lines that may name the body. Parsing every line of MPCORB would take fifty times longer."""
    if name is None:
        yield from block.split("\n")
        return
    wanted, text = key(name), folded(block)
    needles = [f"({wanted})", wanted.zfill(5)] if wanted.isdigit() else [telltale(name)]
    lines: list[str] = []
    for needle in needles:
        found, counted, row = text.find(needle), 0, 0
        while found >= 0:
            start, end = text.rfind("\n", 0, found) + 1, text.find("\n", found)
            end = len(text) if end < 0 else end
            fits = _may_be_name(text[start:found], needle, text[found + len(needle) : end])
            if fits:
                # Folding shortens some lines, so the original is found by its number.
                row, counted = row + text.count("\n", counted, start), start
                lines = lines or block.split("\n")
                yield lines[row]
            found = text.find(needle, end if fits else found + 1)


def _may_be_name(before: str, word: str, after: str) -> bool:
    """Whether a word is whole, and stands where a line has its code or its title.

    Digits turn up by chance in the elements, and the orbit's author may share a body's name.
    """
    if before[-1:].isalpha() or after[:1].isalnum():
        return False
    if word.isdigit():
        return not before.strip()
    return not (len(before) in _ASTEROID_DATA and len(before + after.rstrip()) > _LONGEST_COMET)


def _records(
    lines: Iterable[str], name: str | None
) -> Iterator[tuple[str, tuple[Label, re.Match[str]]]]:
    """The orbits that answer to `name`, each under its line, so that a repeat counts once."""
    for line in lines:
        if fields := _match(line):
            start, end = (fields.start("date") + each for each in _TITLE_AFTER_DATE[fields.re])
            code = fields["code"].lstrip("0")
            label = Label.of(line[start:end].strip() or code, code, fields["code"])
            if name is None or key(name) in label.aliases:
                yield line.strip(), (label, fields)
        elif _is_numeric(line) and (name is None or key(name) in key(line)):
            raise InputError(f"The line {line.strip()[:50]!r}... is damaged. Copy it again.")


def _is_numeric(line: str) -> bool:
    return len(re.findall(_DECIMAL, line)) >= _LEAST_DECIMALS


def _match(line: str) -> re.Match[str] | None:
    return _ASTEROID.match(line) or _COMET.match(line)


def _asteroid(fields: re.Match[str]) -> Conic:
    anomaly, argument, node, i, e, daily_motion, a = map(number, fields["elements"].split())
    allowed = _MOTION_RELATIVE * daily_motion + _MOTION_ABSOLUTE
    if a <= 0 or abs(math.sqrt(MU_SUN / (a * au) ** 3) * day / deg - daily_motion) > allowed:
        raise InputError(f"The daily motion of {fields['code']} does not fit its a. Copy it again.")
    # Century, month and day are each one digit of a base that goes on after 9 with A.
    century, tens, units, month, date = (int(digit, 36) for digit in fields["date"])
    epoch = f"{century}{tens}{units}-{month}-{date} TT"
    return conic_from_elements(epoch, a * au, e, i * deg, node * deg, argument * deg, anomaly * deg)


def perihelion_date(year: str, month: str, date: str) -> Epoch:
    """The instant of a comet's perihelion, which the MPC gives in TT with a fraction of a day."""
    if not 0 <= number(date) < _DAY_LIMIT:
        raise InputError(f"The perihelion is on day {date} of its month. Copy it again.")
    return Epoch.of(f"{year.zfill(4)}-{month}-1 TT") + (number(date) - 1) * day


def _comet(fields: re.Match[str]) -> Conic:
    q, e, argument, node, i = map(number, fields["elements"].split())
    passage = perihelion_date(*fields["date"].split())
    return conic_from_perihelion(passage, q * au, e, i * deg, node * deg, argument * deg)
