"""Saying where an input error arose."""

from collections.abc import Iterator
from contextlib import contextmanager

from thrustarc.errors import InputError


@contextmanager
def concerning(subject: object) -> Iterator[None]:
    """Put `subject`, such as a body, file or line, before the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{subject}: {error}") from error.__cause__
