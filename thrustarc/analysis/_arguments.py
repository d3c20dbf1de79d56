"""Checks of what the analyses are given."""

from numbers import Integral

from thrustarc.errors import InputError


def whole_number(name: str, value: object, least: int, most: int) -> int:
    """The value as an `int`, if it is a whole number within these limits."""
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        raise InputError(f"{name}={value!r} must be a whole number from {least} to {most}.")
    return int(value)
