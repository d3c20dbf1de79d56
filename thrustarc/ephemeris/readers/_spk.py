"""Finding a body in an SPK kernel by its name or number."""

import re

import numpy as np
from jplephem.names import target_names

from thrustarc.ephemeris._kernel import AT_THEIR_BARYCENTRES, BARYCENTRE, SUN, Kernel
from thrustarc.ephemeris._kernel_file import DE421, KernelFile
from thrustarc.ephemeris._planets import PLANET_NAMES, known_size, moon_caveats
from thrustarc.ephemeris._plausibility import check_orbits
from thrustarc.ephemeris.readers._caveats import BORROWED_SUN
from thrustarc.ephemeris.readers._entry import Entry, Label, pick
from thrustarc.errors import InputError

_ASTEROID_BASES = (20_000_000, 2_000_000)
"""A numbered asteroid's code is its number plus one of these: the newer or the older."""
_ASTEROID_RANGE = 1.5
"""The codes of numbered asteroids run from their base up to this multiple of it."""
_VISITED = {
    16: "Psyche",
    617: "Patroclus",
    3200: "Phaethon",
    3548: "Eurybates",
    5535: "Annefrank",
    11351: "Leucus",
    15094: "Polymele",
    21900: "Orus",
    52246: "Donaldjohanson",
    65803: "Didymos",
    99942: "Apophis",
    101955: "Bennu",
    152830: "Dinkinesh",
    162173: "Ryugu",
    469219: "Kamo'oalewa",
    486958: "Arrokoth",
}
"""Missions' targets that jplephem has no name for. Their kernels often give only the number."""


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
    """The names in the comments that JPL writes into a small body's kernel."""
    segment = next(iter(file.segments.values()))[0]
    try:
        comments = segment.daf.comments()
    except ValueError:
        return {}
    pairs = re.findall(r"Target body *: *([^{\n]+).*\n\s*Target SPK ID *: *(\d+)", comments)
    pairs += re.findall(r"Object Name: *(\S.*)\n(?:.*\n){,3}? *ID +Number: *(\d+)", comments)
    return {int(code): title.strip() for title, code in reversed(pairs)}


def _label(code: int, title: str | None, file: KernelFile) -> Label:
    aliases = [str(code)]
    standard = target_names.get(code, "").title()
    if code in PLANET_NAMES:
        title = PLANET_NAMES[code]
        aliases += [standard, standard.replace("center", "centre")]
        if (centre := 100 * code + 99) in AT_THEIR_BARYCENTRES.keys() - file.segments.keys():
            aliases.append(str(centre))
    elif code % 100 == 99 and code // 100 in file.segments.keys() & PLANET_NAMES.keys():
        title = f"{standard} centre"  # The bare name means the barycentre, as in DE421.
    for base in _ASTEROID_BASES:
        if base < code < _ASTEROID_RANGE * base:
            known = target_names.get(code - base + _ASTEROID_BASES[-1], "").title()
            known = _VISITED.get(code - base, known)
            # A kernel made before the naming has the provisional designation as its title.
            if not title or not title.lstrip("(").startswith(str(code - base)):
                aliases.append(title or "")
                title = f"{code - base} {known or title or ''}"
            aliases.append(known)
            aliases += [str(code - base), *(str(code - base + each) for each in _ASTEROID_BASES)]
    return Label.of(title or standard or str(code), *aliases)
