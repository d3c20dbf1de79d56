"""What a reader finds in a file, and how a name picks one body of several."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from thrustarc.ephemeris._ephemeris import Ephemeris
from thrustarc.errors import InputError

_SHOWN = 15
"""A message lists no more than this many bodies, so that it stays readable."""


class Entry(NamedTuple):
    """The fields of a body."""

    name: str
    ephemeris: Ephemeris
    mu: float = 0.0
    radius: float = 0.0
    caveats: tuple[str, ...] = ()


class Label(NamedTuple):
    """A body's name in a file, and everything else that it answers to."""

    name: str
    aliases: frozenset[str]

    @classmethod
    def of(cls, title: str, *codes: str) -> "Label":
        """From a title such as `(1) Ceres`, `1 Ceres (A801 AA)` or `C/1995 O1 (Hale-Bopp)`."""
        title = re.sub(r"^\((\d+)\)", r"\1", " ".join(title.split()))
        main, *asides = (part.strip() for part in re.split(r"[()]", title))
        # In a provisional designation such as `2019 AB`, the year is not the body's number.
        provisional = re.fullmatch(r"\d{4} ([A-Z]{2}\d*|P-L|T-\d)", main)
        numbered = re.fullmatch(r"(\d+) (.+)", main) or re.fullmatch(r"(\d+[A-Z]\S*)/(.+)", main)
        parts = numbered.groups() if numbered and not provisional else ()
        aliases = frozenset(key(each) for each in (title, main, *asides, *parts, *codes) if each)
        return cls(title if "/" in main else main or title.strip("()"), aliases)


def key(name: str) -> str:
    """A name without what varies in writing it: case, brackets and spacing."""
    return " ".join(re.sub(r"[()]", " ", name).casefold().split())


def pick(labels: Sequence[Label], name: str | None) -> int:
    """The index of the one body that answers to `name`, or of the only body."""
    found = [i for i, label in enumerate(labels) if name is None or key(name) in label.aliases]
    if len(found) == 1:
        return found[0]
    if not found:
        raise InputError(f"It holds no {name!r}, only {_listing(labels)}. Use one of these names.")
    several = _listing(labels[i] for i in found)
    if len({labels[i] for i in found}) == 1:
        raise InputError(f"It holds {labels[found[0]].name} more than once. Keep one.")
    if name is None:
        raise InputError(f"It holds several bodies: {several}. Pick one with name=.")
    raise InputError(f"{name!r} fits several bodies: {several}. Give the name in full.")


def _listing(labels: Iterable[Label]) -> str:
    names = [label.name for label in labels]
    return ", ".join(names[:_SHOWN]) + (" and more" if len(names) > _SHOWN else "")
