"""Strict JSON: its layout, its checksum, and reading it with a check on every value."""

import hashlib
import json
import math
import reprlib
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.errors import InputError

NOT_FINITE = ("inf", "-inf", "nan")
"""JSON has no such numbers, so they are written as text."""


def plain(numbers: Any) -> Any:
    """A number, or nested lists of them, as JSON can hold it."""
    array = np.asarray(numbers, float)
    if np.isfinite(array).all():
        return array.tolist()
    return [plain(each) for each in array] if array.ndim else str(float(array))


def laid_out(value: Any, indent: str = "") -> str:
    """JSON text in ASCII, with a line for each field and each row of a table."""
    inner = indent + " "
    if isinstance(value, dict) and any(map(_is_nested, value.values())):
        lines = [f"{inner}{json.dumps(k)}: {laid_out(each, inner)}" for k, each in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and any(map(_is_nested, value)):
        return "[\n" + ",\n".join(inner + laid_out(each, inner) for each in value) + f"\n{indent}]"
    return json.dumps(value, allow_nan=False)


def _is_nested(value: Any) -> bool:
    return isinstance(value, dict | list)


def parsed(text: str) -> Any:
    """The values of JSON text, with every number a float and no negative zero.

    Other programs rewrite 1.0 as 1, and -0.0 as 0, and that must not change the checksum.
    """
    return json.loads(text, parse_int=_finite, parse_float=_finite, parse_constant=_finite)


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text) + 0.0):
        raise ValueError(f"{text[:20]} is not a JSON number")
    return number


def checksum(value: Any) -> str:
    """A digest of `parsed` values, which layout, encoding and the order of keys do not change."""
    text = json.dumps(value, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()


@dataclass(frozen=True)
class Node:
    """A `parsed` value, and `where` in the file it is, for errors to name."""

    value: Any
    where: str

    def __getitem__(self, key: str) -> "Node":
        if key not in self._as(dict, "an object"):
            raise InputError(f"{self.where} lacks {key!r}.")
        return Node(self.value[key], f"{self.where}.{key}")

    def fields(self) -> dict[str, "Node"]:
        return {key: self[key] for key in self._as(dict, "an object")}

    def items(self, count: int | None = None) -> list["Node"]:
        values = self._as(list, "a list")
        if count not in (None, len(values)):
            self.refuse(f"a list of {count}")
        return [Node(each, f"{self.where}[{i}]") for i, each in enumerate(values)]

    def text(self) -> str:
        return str(self._as(str, "text"))

    def choice(self, names: Any) -> str:
        if self.text() not in names:
            self.refuse(f"one of {', '.join(names)}")
        return self.text()

    def number(self, low: float = -math.inf, high: float = math.inf) -> float:
        if not low <= self._as(float, "a number") <= high:
            self.refuse(f"from {low:g} to {high:g}")
        return float(self.value)

    def any_number(self) -> float:
        """A number that need not be finite."""
        return float(self.value) if self.value in NOT_FINITE else self.number()

    def integer(self, low: int = 0, high: float = math.inf) -> int:
        if not self.number(low, high).is_integer():
            self.refuse("a whole number")
        return int(self.value)

    def vector(self, count: int | None = None) -> Array:
        return np.array([each.number() for each in self.items(count)])

    def table(self, rows: int, columns: int, finite: bool = True) -> Array:
        read = Node.number if finite else Node.any_number
        cells = [[read(each) for each in row.items(columns)] for row in self.items(rows)]
        return np.array(cells, float)

    def refuse(self, wanted: str) -> NoReturn:
        raise InputError(f"{self.where} must be {wanted}, not {reprlib.repr(self.value)}.")

    def _as(self, kind: type, wanted: str) -> Any:
        if not isinstance(self.value, kind):
            self.refuse(wanted)
        return self.value
