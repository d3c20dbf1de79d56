"""An ephemeris read from an SPK kernel: the bundled DE421, or a user's file."""

import math
import struct
from dataclasses import dataclass
from typing import Any

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import J2000, POSITION, VELOCITY, Epoch, to_ecliptic
from thrustarc.ephemeris._kernel_file import (
    DE421,
    DE440_REMEDY,
    KernelFile,
    Segment,
    installed_de440,
    refusing_damage,
)
from thrustarc.ephemeris._planets import BUNDLED
from thrustarc.ephemeris._table import Table
from thrustarc.errors import InputError
from thrustarc.units import day, km, year

BARYCENTRE, SUN = 0, 10
"""NAIF's numbers for the solar system's barycentre and for the Sun."""
_BUNDLED_NAMES = {each.code: name for name, each in BUNDLED.items()}
_EQUATORIAL, _ECLIPTIC = 1, 17
"""NAIF's numbers for the frames J2000 and ECLIPJ2000."""
_CHEBYSHEV_POSITION, _CHEBYSHEV_STATE = 2, 3
"""The types of SPK segment that jplephem reads: series for the position, or for both vectors."""
_MAX_CHAIN = 8
"""A real chain of centres, from a moon to the Sun, is far shorter. A longer one is a loop."""
AT_THEIR_BARYCENTRES = {199: 1, 299: 2, 499: 4}
"""Mercury, Venus and Mars lie within a metre of their barycentres.

A kernel may therefore omit the planets' own centres.
"""
_HANDOVER = year
"""Beyond either end of DE421, its difference from DE440 fades out over this long.

A jump would stop an optimiser whose dates lie on both sides of that end.
"""


@dataclass(frozen=True)
class Kernel:
    """The body numbered `target` in `file`. Centres that the file lacks come from `planets`.

    Where DE421 ends, DE440 takes over if it is installed.
    """

    target: int
    file: KernelFile = DE421
    planets: KernelFile = DE421

    @property
    def span(self) -> tuple[float, float]:
        return self._span(self.target)

    def states(self, seconds: Array) -> Array:
        return self._heliocentric(self.target, seconds)

    def roughness(self, start: float, end: float) -> tuple[float, float]:
        return 0.0, 0.0

    def to_data(self, start: float, end: float) -> dict[str, Any]:
        if self.file == DE421 and self.target in _BUNDLED_NAMES:
            return {"kind": "DE421", "name": _BUNDLED_NAMES[self.target]}
        return Table.sampling(self.states, start, end).to_data(start, end)

    @property
    def lacks_de440(self) -> bool:
        """Whether DE421 limits its span, which the extra would widen."""
        ends = {*self.span} & {*Kernel(BARYCENTRE).span}
        return bool(ends) and DE421 in (self.file, self.planets) and not installed_de440()

    def _successor(self, code: int) -> "Kernel | None":
        """The same body in DE440, if it is at hand and this kernel takes the body from DE421."""
        held = (SUN if code == BARYCENTRE else code) in self.file.segments
        if (self.file if held else self.planets) == DE421 and (later := installed_de440()):
            return Kernel(code, later, later)
        return None

    def _links(self, code: int) -> list[tuple[Segment, int, int]]:
        """Each segment that leads from `code` towards the Sun, its sign and its other end."""
        wanted = SUN if code == BARYCENTRE else code
        segments = self.file.segments.get(wanted) or self.planets.segments.get(wanted)
        if not segments and code in AT_THEIR_BARYCENTRES:
            return self._links(AT_THEIR_BARYCENTRES[code])
        if not segments:
            raise InputError(
                f"The motion is given about body {wanted}, which no kernel at hand holds. "
                "Centre it on the Sun, or pass a kernel that holds that body as planets=."
            )
        if code == BARYCENTRE:
            return [(each, -1, SUN) for each in segments if each.center == BARYCENTRE]
        return [(each, 1, each.center) for each in segments]

    def _span(self, code: int, depth: int = 0) -> tuple[float, float]:
        if code == SUN:
            return -math.inf, math.inf
        if successor := self._successor(code):
            return successor.span
        if depth > _MAX_CHAIN:
            raise InputError(f"The kernel's chain of centres from body {code} is a loop.")
        links = self._links(code)
        codes = {centre for _, _, centre in links}
        centres = {centre: self._span(centre, depth + 1) for centre in codes}
        spans = [
            (max(each.start_second, centres[centre][0]), min(each.end_second, centres[centre][1]))
            for each, _, centre in links
        ]
        if not (spans := [(low, high) for low, high in spans if low < high]):
            raise InputError(
                f"The dates of body {code} lie outside those of the centre it moves about. "
                f"Pass a planetary kernel that covers them as planets=. {DE440_REMEDY}"
            )
        return min(low for low, _ in spans), max(high for _, high in spans)

    def _heliocentric(self, code: int, seconds: Array) -> Array:
        if code == SUN:
            return np.zeros((len(seconds), 6))
        if not (successor := self._successor(code)):
            return self._chained(code, seconds)
        (whole,) = DE421.segments[SUN]
        nearest = np.clip(seconds, whole.start_second, whole.end_second)
        states = self._chained(code, nearest)
        if (beyond := nearest != seconds).any():
            times, ends = seconds[beyond], nearest[beyond]
            difference = states[beyond] - successor.states(ends)
            states[beyond] = successor.states(times) + _faded(difference, times - ends)
        return states

    def _chained(self, code: int, seconds: Array) -> Array:
        """The sum of the segments that lead from a body to the Sun."""
        states = np.zeros((len(seconds), 6))
        missing = np.ones(len(seconds), dtype=bool)
        for segment, sign, centre in self._links(code):
            inside = missing & (segment.start_second <= seconds) & (seconds <= segment.end_second)
            if inside.any():
                times = seconds[inside]
                states[inside] = sign * _read(segment, times) + self._heliocentric(centre, times)
                missing &= ~inside
        if missing.any():
            raise InputError(
                f"The kernel has a gap for body {code} at {Epoch(seconds[missing][0])}. "
                "Use one that covers that date."
            )
        return states


def _faded(difference: Array, elapsed: Array) -> Array:
    """A difference in state, carried on for the `elapsed` times as it falls smoothly to nothing."""
    x = np.minimum(abs(elapsed) / _HANDOVER, 1)[:, None]
    # The smoothstep of degree 7, whose first three derivatives vanish at both ends.
    weight = 1 - x**4 * (35 - 84 * x + 70 * x**2 - 20 * x**3)
    rate = -140 * (x * (1 - x)) ** 3 * np.sign(elapsed)[:, None] / _HANDOVER
    offset = difference[:, POSITION] + difference[:, VELOCITY] * elapsed[:, None]
    return np.hstack([weight * offset, weight * difference[:, VELOCITY] + rate * offset])


def _read(segment: Segment, seconds: Array) -> Array:
    """The segment's states about its own centre, in SI and ecliptic axes."""
    if segment.frame not in (_EQUATORIAL, _ECLIPTIC):
        raise InputError(
            f"The kernel gives body {segment.target} in frame {segment.frame}. "
            "Use one in J2000 or ECLIPJ2000."
        )
    chebyshev = segment.data_type in (_CHEBYSHEV_POSITION, _CHEBYSHEV_STATE)
    read = _read_chebyshev if chebyshev else _read_with_spice
    states = read(segment, seconds)
    return km * (to_ecliptic(states) if segment.frame == _EQUATORIAL else states)


def _read_chebyshev(segment: Segment, seconds: Array) -> Array:
    days, rest = np.divmod(seconds, day)
    with refusing_damage():
        if segment.data_type == _CHEBYSHEV_STATE:
            return np.transpose(segment.compute(J2000 + days, rest / day))
        position, daily = segment.compute_and_differentiate(J2000 + days, rest / day)
    return np.vstack([position, daily / day]).T


def _read_with_spice(segment: Segment, seconds: Array) -> Array:
    """Read the one segment directly, so that any kernels a user has loaded are left alone."""
    try:
        import spiceypy
    except ImportError:
        raise InputError(
            f"The kernel's segments are of type {segment.data_type}, which needs SPICE: "
            "pip install 'thrustarc[spice]'. A Horizons vector table needs nothing more."
        ) from None
    codes = segment.target, segment.center, segment.frame, segment.data_type
    summary = struct.pack(
        "2d6i", segment.start_second, segment.end_second, *codes, segment.start_i, segment.end_i
    )
    descriptor = np.frombuffer(summary).copy()
    try:
        handle = spiceypy.dafopr(segment.daf.file.name)
        try:
            return np.array([spiceypy.spkpvn(handle, descriptor, time)[1] for time in seconds])
        finally:
            spiceypy.dafcls(handle)
    except spiceypy.SpiceyError as error:
        raise InputError(f"SPICE cannot read the kernel: {error.long or error.short}") from error
