"""Finding a body in an SPK kernel by its name or number."""

import re
from pathlib import Path

import numpy as np
from jplephem.names import target_names

from thrustarc._shared.text import PathLike, existing_file, first_bytes
from thrustarc.ephemeris._kernel import BARYCENTRE, DE421, SUN, Kernel, KernelFile
from thrustarc.ephemeris._planets import PLANET_NAMES, known_size
from thrustarc.ephemeris._state import check_orbits
from thrustarc.ephemeris.readers._caveats import BORROWED_SUN, moon_caveats
from thrustarc.ephemeris.readers._entry import Entry, Label, pick
from thrustarc.errors import InputError

_AT_THEIR_BARYCENTRES = (1, 2, 4)
"""Mercury, Venus and Mars lie within a metre of their barycentres.

A kernel may therefore omit the planets' own centres.
"""
_ASTEROID_BASES = (20_000_000, 2_000_000)
"""A numbered asteroid's code is its number plus one of these: the newer or the older."""
_ASTEROID_RANGE = 1.5
"""The codes of numbered asteroids run from their base up to this multiple of it."""


def is_kernel(path: Path) -> bool:
    return first_bytes(path, 8) in (b"DAF/SPK ", b"NAIF/DAF")


def kernel_file(path: PathLike) -> KernelFile:
    """The kernel at `path`. A file of any other kind is refused."""
    file = existing_file(path)
    if not is_kernel(file):
        raise InputError(f"{path} is not an SPK kernel. Give one such as de440.bsp.")
    return KernelFile.at(file)


def read_spk(file: KernelFile, name: str | None, planets: KernelFile) -> Entry:
    codes = sorted(file.segments.keys() - {SUN})
    if not codes:
        raise InputError("The kernel holds no body that orbits the Sun.")
    titles = _titles(file)
    labels = [_label(code, titles.get(code), file) for code in codes]
    chosen = pick(labels, name)
    kernel = Kernel(codes[chosen], file, planets)
    check_orbits(kernel.states(np.array(kernel.span)))  # What cannot be read fails here, not later.
    caveats = (BORROWED_SUN,) * _borrows_sun(kernel) + moon_caveats(kernel.target)
    return Entry(labels[chosen].name, kernel, *known_size(kernel.target), caveats)


def _borrows_sun(kernel: Kernel) -> bool:
    """Whether the file's own chain of centres ends at the barycentre, and DE421 does the rest."""
    segments, code = kernel.file.segments, kernel.target
    for _ in segments:
        code = segments[code][0].center if code in segments else code
    return code == BARYCENTRE and SUN not in segments and kernel.planets == DE421


def _titles(file: KernelFile) -> dict[int, str]:
    """The names in the comments that Horizons writes into a small body's kernel."""
    segment = next(iter(file.segments.values()))[0]
    try:
        comments = segment.daf.comments()
    except ValueError:
        return {}
    pairs = re.findall(r"Target body *: *([^{\n]+).*\n\s*Target SPK ID *: *(\d+)", comments)
    return {int(code): title for title, code in pairs}


def _label(code: int, title: str | None, file: KernelFile) -> Label:
    aliases = [str(code)]
    standard = target_names.get(code, "").title()
    if code in PLANET_NAMES:
        title = PLANET_NAMES[code]
        aliases += [standard, standard.replace("center", "centre")]
        if code in _AT_THEIR_BARYCENTRES and 100 * code + 99 not in file.segments:
            aliases.append(str(100 * code + 99))
    elif code % 100 == 99 and code // 100 in file.segments.keys() & PLANET_NAMES.keys():
        title = f"{standard} centre"  # The bare name means the barycentre, as in DE421.
    for base in _ASTEROID_BASES:
        if base < code < _ASTEROID_RANGE * base:
            title = title or f"{code - base} {standard}"
            aliases += [str(code - base), *(str(code - base + each) for each in _ASTEROID_BASES)]
    return Label.of(title or standard or str(code), *aliases)
