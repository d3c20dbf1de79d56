"""An ephemeris read from an SPK kernel: the bundled DE421, or a user's file."""

import hashlib
import math
import struct
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from importlib import resources
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import J2000, Epoch, to_ecliptic
from thrustarc.ephemeris._planets import PLANET_NAMES
from thrustarc.ephemeris._table import Table
from thrustarc.errors import InputError
from thrustarc.units import day, km

Segment: TypeAlias = Any
"""A jplephem segment: one body's motion about a centre, over one span."""

BARYCENTRE, SUN = 0, 10
"""NAIF's numbers for the solar system's barycentre and for the Sun."""
_EQUATORIAL, _ECLIPTIC = 1, 17
"""NAIF's numbers for the frames J2000 and ECLIPJ2000."""
_CHEBYSHEV_POSITION, _CHEBYSHEV_STATE = 2, 3
"""The types of SPK segment that jplephem reads: series for the position, or for both vectors."""
_MAX_CHAIN = 8
"""A real chain of centres, from a moon to the Sun, is far shorter. A longer one is a loop."""


@dataclass(frozen=True)
class KernelFile:
    """An SPK file, opened on first use. The default is DE421, wherever that is installed."""

    path: str | None = None
    digest: str = ""
    """A hash of the contents: a copy on another machine serves, and a replacement is refused."""

    @classmethod
    def at(cls, path: Path) -> "KernelFile":
        name = str(path.resolve())
        with _refusing_absence(name):
            return cls(name, _digest(name, _stamp(name)))

    @property
    def segments(self) -> dict[int, list[Segment]]:
        """Each body's segments, from last in the file to first.

        Where they overlap, the last wins.
        """
        if self.path is None:
            return _open(None, ())
        # Checked at each use, as both a memory map and SPICE would see the file's new contents.
        with _refusing_absence(self.path):
            digest = _digest(self.path, stamp := _stamp(self.path))
        if digest != self.digest:
            raise InputError(
                f"The kernel {self.path} is not the file that the body was read from: its contents "
                "have changed. Put the old one back, or read the body again."
            )
        return _open(self.path, stamp)


DE421 = KernelFile()


@dataclass(frozen=True)
class Kernel:
    """The body numbered `target` in `file`. Centres that the file lacks come from `planets`."""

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
        if self.file == DE421 and self.target in PLANET_NAMES:
            return {"kind": "DE421", "name": PLANET_NAMES[self.target]}
        return Table.sampling(self.states, start, end).to_data(start, end)

    def _links(self, code: int) -> list[tuple[Segment, int, int]]:
        """Each segment that leads from `code` towards the Sun, its sign and its other end."""
        wanted = SUN if code == BARYCENTRE else code
        segments = self.file.segments.get(wanted) or self.planets.segments.get(wanted)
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
                "Pass a planetary kernel that covers them, such as DE440, as planets=."
            )
        return min(low for low, _ in spans), max(high for _, high in spans)

    def _heliocentric(self, code: int, seconds: Array) -> Array:
        states = np.zeros((len(seconds), 6))
        if code == SUN:
            return states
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


def _stamp(path: str) -> tuple[int, ...]:
    """Numbers that change when a file is written or replaced, for use as the key of a cache."""
    status = Path(path).stat()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


@lru_cache(maxsize=1024)
def _digest(path: str, stamp: tuple[int, ...]) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@lru_cache(maxsize=32)
def _open(path: str | None, stamp: tuple[int, ...]) -> dict[int, list[Segment]]:
    from jplephem.spk import SPK

    # The package's own helper would warn of the expiry of another file that it ships.
    path = path or str(resources.files("skyfield_data") / "data" / "de421.bsp")
    with _refusing_absence(path), _refusing_damage():
        _check_directory(path)
        kernel = SPK.open(path)
        weakref.finalize(kernel.daf, kernel.daf.file.close)
        kernel.daf.map_array(1, 1)  # Maps all the data, and so fails if some are missing.
    segments: dict[int, list[Segment]] = {}
    for segment in reversed(kernel.segments):
        segments.setdefault(segment.target, []).append(segment)
    return segments


def _check_directory(path: str) -> None:
    """Refuse a damaged list of segments, which jplephem would follow until the memory is full."""
    from jplephem.daf import DAF

    with Path(path).open("rb") as file:
        if file.read(16)[8:] not in (struct.pack("<2i", 2, 6), struct.pack(">2i", 2, 6)):
            raise ValueError("its summaries are not those of SPK")
        seen = set()
        for record, _, _ in DAF(file).summary_records():
            if record in seen:
                raise ValueError("its list of segments is a loop")
            seen.add(record)


@contextmanager
def _refusing_absence(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"The kernel {path} cannot be opened: {error.strerror}. It must stay at that path "
            "while its bodies are in use, and each machine of a cluster needs a copy there."
        ) from error


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (FileNotFoundError, PermissionError):
        raise
    except (OSError, ValueError, TypeError, IndexError, OverflowError, struct.error) as error:
        raise InputError(
            f"The kernel is damaged or cut short ({error}). Download it again, in binary mode."
        ) from error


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
    with _refusing_damage():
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
