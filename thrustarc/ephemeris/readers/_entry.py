"""What a reader finds in a file, and how a name picks one body of several."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from thrustarc.ephemeris._ephemeris import Ephemeris
from thrustarc.ephemeris.readers._caveats import BORROWED_SUN
from thrustarc.errors import InputError

ENOUGH = 20
"""Reading stops at this many matches, which are enough to show that a name is ambiguous."""
_SHOWN = 15
"""A message lists no more than this many bodies, so that it stays readable."""
_MARKS = "'`!|\u00b4\u02bb\u02bc\u2018\u2019\u01c0\u01c1\u01c2\u01c3"
"""Apostrophes, and the signs for glottal stops and clicks, which each catalogue spells its way."""


class Entry(NamedTuple):
    """The fields of a body."""

    name: str
    ephemeris: Ephemeris
    mu: float = 0.0
    radius: float = 0.0
    caveats: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    """What the file leaves unsaid, and was taken by convention."""

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the user should hear at once, since another argument to the reading mends it."""
        return self.assumptions + tuple(each for each in self.caveats if each == BORROWED_SUN)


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
    """A name without what varies in writing it: case, accents, marks, brackets and spacing."""
    return " ".join(re.sub(r"[()]", " ", folded(name)).split())


def folded(text: str) -> str:
    """Text in lower case, without accents, apostrophes and the like."""
    plain = text.isascii()
    for mark in _MARKS:
        text = text.replace(mark, "")
    if not plain:
        text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return text.casefold()


def telltale(name: str) -> str:
    """The word of a name by which to sift a `folded` catalogue: its longest, letters first."""
    words = key(name).replace("/", " ").split() or [key(name)]
    return max(words, key=lambda word: (not word.isdigit(), len(word)))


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
