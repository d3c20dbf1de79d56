"""A table of dated states in CSV or ECSV: a user's own, astroquery's, or that of `write_csv`."""

import re
from collections.abc import Sequence
from contextlib import suppress
from operator import itemgetter
from typing import Any

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import (
    J2000,
    MU_SUN,
    TIME_SCALES,
    VELOCITY,
    propagate,
    state_at_anomaly,
    tdb_seconds,
)
from thrustarc.ephemeris._ephemeris import Ephemeris
from thrustarc.ephemeris._table import MAX_ROWS, check_length
from thrustarc.ephemeris._tabulation import Side, ordered_rows, split_at_events, tabulated
from thrustarc.ephemeris.readers import _headings as headings
from thrustarc.ephemeris.readers._axes import ECLIPTIC, frame_named, in_ecliptic
from thrustarc.ephemeris.readers._centres import centre_caveats, centre_code, centre_states
from thrustarc.ephemeris.readers._columns import dates_of, numbers_of
from thrustarc.ephemeris.readers._entry import Entry, Label, pick
from thrustarc.ephemeris.readers._headings import AXES, EXAMPLE, Clock, axis_of
from thrustarc.ephemeris.readers._request import Request
from thrustarc.ephemeris.readers._sheet import Header, ecsv_units, find_header, words
from thrustarc.errors import InputError
from thrustarc.units import au, day, deg

_ELEMENTS = {"q": au, "e": 1.0, "incl": deg, "Omega": deg, "w": deg, "nu": deg}
"""The columns of astroquery's elements, and the units that it always gives them."""
_ASTROQUERY = "datetime jd"
"""The heading by which its tables are known. Their dates are in TDB, and their vectors in AU-D."""
_EXPORT = {"time s", "mass kg", "thrust n", "event"}
"""The headings by which the table of `write_csv` is known."""
_NAME = r"(target|object|body)( ?name)?|name|designation"
_NUMBER_OR_UNIT = r"(?i)\W*(\d.*|(k?m|au)\b.*)"
_CLOCK_MISMATCH = 1.0
"""Seconds by which two columns of dates may differ, since either may be rounded."""
_PROBES = 50
"""The rows at which a table is tested for what it leaves unsaid."""
_OTHER_FORCES = 0.3
"""A table is not taken to be about the Sun if other forces are over this share of the Sun's."""


def state_header(start: str) -> Header | None:
    """The headings of a table of states, if the start of a file has them."""

    def fits(cells: list[str]) -> bool:
        axes = {found[0] for found in map(axis_of, cells) if found}
        return axes >= {*AXES[:3]} or {_ASTROQUERY, "incl"} <= {*map(words, cells)}

    return find_header(start, fits)


def read_state_table(text: str, header: Header, request: Request, title: str) -> Entry:
    """The body of the table under `header`. It is called `title` if nothing else names it."""
    table = _StateTable(text, header)
    name = table.keep_body(request.name) or request.name or title
    seconds, scale = table.seconds()
    states, units = table.states()
    exported = {*table.names} >= _EXPORT
    frame = request.frame or (ECLIPTIC if exported else headings.stated_frame(table.remarks))
    centre = request.centre or ("Sun" if exported else headings.stated_centre(table.remarks))
    code = centre_code(centre or "Sun")
    states = in_ecliptic(states, frame_named(frame or ECLIPTIC), seconds)
    states = states + centre_states(code, centre or "Sun", seconds, request.planets)
    if not (centre and units):
        _check_orbit(seconds, states, units)
    unsaid = {
        "about the Sun": centre,
        "in the ecliptic of J2000": frame,
        "in m and m/s": units,
        "dated in UTC": scale,
    }
    taken = ", ".join(text for text, stated in unsaid.items() if not stated)
    assumption = (
        f"as its table does not say otherwise, its states are taken to be {taken}. State this, or "
        "correct it, with centre= and frame=, and with a unit or a time scale in each heading."
    )
    events = table.events(seconds) if exported else {}
    ephemeris = _ephemeris(seconds, states, events, request.tolerance)
    caveats = centre_caveats(code, request.planets)
    return Entry(name, ephemeris, caveats=caveats, assumptions=(assumption,) if taken else ())


def _ephemeris(
    seconds: Array, states: Array, events: dict[float, Side], tolerance: float
) -> Ephemeris:
    if not events or len(seconds) == 1:
        return tabulated(seconds, states, tolerance)
    seconds, states = ordered_rows(seconds, states)
    rows = {int(np.searchsorted(seconds, time)): side for time, side in events.items()}
    return split_at_events(seconds, states, rows, tolerance)


def _check_orbit(seconds: Array, states: Array, units: bool) -> None:
    """Refuse states that the Sun's pull does not explain, which shows a wrong centre or unit."""
    order = np.unique(seconds, return_index=True)[1]
    steps = np.unique(np.linspace(0, len(order) - 1, _PROBES, endpoint=False).astype(int))
    first, second = order[steps], order[np.minimum(steps + 1, len(order) - 1)]
    with np.errstate(all="ignore"):
        conic = propagate(states[first], seconds[second] - seconds[first])
        pulled = np.linalg.norm((conic - states[first])[:, VELOCITY], axis=1)
        missed = np.linalg.norm((conic - states[second])[:, VELOCITY], axis=1)
    if len(order) == 1 and not units:
        raise InputError(f"Its headings give no units. Write them as in {EXAMPLE!r}.")
    if len(order) > 1 and not np.median(missed - _OTHER_FORCES * pulled) <= 0:
        remedy = "" if units else f" Give the headings units, as in {EXAMPLE!r}."
        raise InputError(
            f"Its states{'' if units else ', read in m and m/s,'} do not follow an orbit about "
            f"the Sun.{remedy} Name their centre with centre=, even if it is the Sun."
        )


def _is_note(row: list[str]) -> bool:
    """Whether a line is prose, such as a source at the foot, and has neither numbers nor units."""
    return sum(bool(re.fullmatch(_NUMBER_OR_UNIT, each)) for each in row) < len(AXES) // 2


class _StateTable:
    """The cells of a table, and what its headings and comments say of them."""

    def __init__(self, text: str, header: Header) -> None:
        if text.count("\n") > MAX_ROWS:
            check_length(len(re.findall(r"\n[^#\n]", text)) - header.line)
        self._header, self.names = header, [words(each) for each in header.headings]
        lines = enumerate(text.split("\n"), start=1)
        rows = [(count, row) for count, row in header.rows(lines) if not _is_note(row)]
        self._units = ecsv_units(header.preamble)
        if rows and not re.search(r"\d\d|\d\.", "".join(rows[0][1])):
            self._units |= dict(zip(header.headings, rows.pop(0)[1], strict=True))
        if not rows:
            raise InputError("The table has no rows under its headings.")
        self._lines, self._rows = [count for count, _ in rows], [row for _, row in rows]
        self._astroquery = _ASTROQUERY in self.names

    @property
    def remarks(self) -> str:
        """The comments, the headings, and the columns that name a frame, a centre or a scale."""
        keys = "|".join([headings.FRAME_KEY, headings.CENTRE_KEY, headings.SCALE_KEY])
        places = [place for place, name in enumerate(self.names) if re.fullmatch(keys, name)]
        stated = [f"{self.names[k]}: {each}" for k in places for each in {*self._column(k)}]
        return "\n".join([self._header.preamble, *self._header.headings, *sorted(stated)])

    def keep_body(self, name: str | None) -> str | None:
        """Drop the rows of other bodies, and give the name that the table has for this one."""
        places = [k for k, each in enumerate(self.names) if re.fullmatch(_NAME, each)]
        column = self._column(places[0]) if places else []
        if not (titles := [each for each in dict.fromkeys(column) if each]):
            return None
        labels = [Label.of(each) for each in titles]
        chosen = pick(labels, name)
        if len(titles) > 1:
            kept = [k for k, each in enumerate(column) if each == titles[chosen]]
            self._lines, self._rows = [self._lines[k] for k in kept], [self._rows[k] for k in kept]
        return labels[chosen].name

    def seconds(self) -> tuple[Array, bool]:
        """The time of each row, and whether the table names its scale."""
        clocks = self._clocks()
        scale = next((each.scale for each in clocks if each.scale), None) or self._stated_scale()
        first, *others = (each._replace(scale=each.scale or scale) for each in clocks)
        seconds = self._times(first, range(len(self._rows)))
        probes = np.linspace(0, len(seconds) - 1, _PROBES).astype(int)
        for other in others:
            apart = 0.0
            with suppress(InputError):  # It may hold something else, such as a light time.
                apart = abs(self._times(other, probes.tolist()) - seconds[probes]).max()
            if apart > _CLOCK_MISMATCH:
                one, two = (self._header.headings[each.place] for each in (first, other))
                raise InputError(
                    f"Its columns {one!r} and {two!r} differ by up to {apart:,.0f} s. Remove the "
                    "one that is wrong or rounded, or name each one's time scale in its heading."
                )
        own = re.search(rf"(Z|{'|'.join(TIME_SCALES)})\)?$", self._rows[0][first.place].upper())
        return seconds, bool(scale or own)

    def states(self) -> tuple[Array, bool]:
        """The six-vectors in SI, in the table's own axes, and whether it gives their units."""
        found = [(k, *named) for k, each in enumerate(self.names) if (named := axis_of(each))]
        if not found:
            return self._from_elements(), True
        default = headings.stated_units("units au/d" if self._astroquery else self._header.preamble)
        columns, units = [], []
        for axis in AXES:
            places = [(place, unit) for place, name, unit in found if name == axis]
            if len(places) != 1:
                raise InputError(
                    f"It has {len(places) or 'no'} columns for {axis}. A table of states needs "
                    f"one each, as in {EXAMPLE!r}."
                )
            heading = self._header.headings[place := places[0][0]]
            units.append(unit := places[0][1] or self._units.get(heading) or default.get(axis))
            size = headings.unit_size(unit, axis, heading) if unit else 1.0
            columns.append(size * self._numbers(place))
        return np.column_stack(columns), all(units)

    def events(self, seconds: Array) -> dict[float, Side]:
        """The times of the notes of `write_csv`, and on which side of each its velocity holds."""
        notes = zip(seconds.tolist(), self._column(self.names.index("event")), strict=True)
        sides: dict[float, Side] = {}
        for time, note in ((time, note.lower()) for time, note in notes if note):
            kinds = {each.split()[0] for each in note.split(",") if each.strip()}
            sides[time] = "both" if kinds <= {"engine", "outage"} else "after"
            if "arrival" in kinds and "departure" not in kinds:
                sides[time] = "before"
        return sides

    def _column(self, place: int) -> list[str]:
        return list(map(itemgetter(place), self._rows))

    def _numbers(self, place: int) -> Array:
        return numbers_of(self._column(place), self._lines)

    def _from_elements(self) -> Array:
        def column(name: str) -> Array:
            # Only the letter case tells the perihelion, q, from the aphelion, Q.
            places = [k for k, each in enumerate(self._header.headings) if each == name]
            places = places or [k for k, each in enumerate(self.names) if each == name.lower()]
            if len(places) != 1:
                raise InputError(f"It needs one column {name!r}. Save astroquery's table as it is.")
            return self._numbers(places[0])

        q, e, i, node, argument, anomaly = (column(k) * unit for k, unit in _ELEMENTS.items())
        # The elements were made with a mu that counts the body's own mass, and that of its centre.
        mu: Any = MU_SUN
        if {"n", "a"} <= {*self.names}:
            mu = (column("n") * deg / day) ** 2 * abs(column("a") * au) ** 3
            mu = mu[:, None]
        with np.errstate(all="ignore"):  # Nonsense is caught with the states.
            return state_at_anomaly(q, e, i, node, argument, anomaly, mu)

    def _stated_scale(self) -> str | None:
        name = headings.labelled(headings.SCALE_KEY, self.remarks)
        if name and name.upper() not in TIME_SCALES:
            raise InputError(f"Its time scale, {name!r}, is unknown. Use UTC, TAI, TT or TDB.")
        if name or self._astroquery:
            return TIME_SCALES[(name or "TDB").upper()]
        mentioned = set(re.findall(r"\b(?:TDB|TT|TAI|UTC)\b", self._header.preamble)) - {"UTC"}
        return mentioned.pop() if len(mentioned) == 1 else None

    def _clocks(self) -> list[Clock]:
        """The columns of dates. A column of times of day is joined to that of the days."""
        first = self._rows[0]
        # ECSV says in its metadata what a column of astropy's times counts.
        counted = re.search(r"\bformat: (m?jd)\b", self._header.preamble)
        units = self._units | {name: counted[1] for name in ("time", "epoch", "date") if counted}
        found = headings.clocks([f"{k} {units.get(k, '')}" for k in self._header.headings])
        hours = [each for each in found if re.match(r"\d\d?:\d\d", first[each.place])]
        dates = [
            c for c in found if c.counting or not re.fullmatch(r"[-+\d.,:eE]*", first[c.place])
        ]
        dates += [c for c in found if re.match(r"\d+[-.]\d+[-.]\d|\d{4}-\d{3}", first[c.place])]
        if not (dates := list(dict.fromkeys(each for each in dates if each not in hours))):
            raise InputError(
                "It has no column of dates. Head one 'date (TDB)', or say what its numbers count, "
                "as in 'JD (TDB)' or 'MJD (UTC)'. write_csv dates a mission with epoch=."
            )
        if hours and not dates[-1].counting:
            for row in self._rows:
                row[dates[-1].place] += f" {row[hours[0].place]}"
            dates[-1] = dates[-1]._replace(scale=dates[-1].scale or hours[0].scale)
        return dates

    def _times(self, clock: Clock, rows: Sequence[int]) -> Array:
        texts, lines = [self._rows[k][clock.place] for k in rows], [self._lines[k] for k in rows]
        if clock.counting == "seconds":
            if clock.scale in (None, "UTC"):
                raise InputError("Its seconds since J2000 need the scale TDB or TT in the heading.")
            days, rest = np.divmod(numbers_of(texts, lines), day)
            return np.asarray(tdb_seconds(J2000 + days, rest / day, clock.scale))
        if clock.counting:
            texts = [f"{clock.counting} {each:.12f}" for each in numbers_of(texts, lines)]
        return dates_of(texts, clock.scale, lines)
