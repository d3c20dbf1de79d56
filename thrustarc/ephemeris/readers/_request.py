"""What a user asks of a file, checked before the file is read."""

from numbers import Integral
from typing import NamedTuple

from thrustarc._shared.text import PathLike
from thrustarc.ephemeris._kernel_file import DE421, KernelFile, kernel_file
from thrustarc.ephemeris._tabulation import checked_tolerance
from thrustarc.ephemeris.readers._entry import key
from thrustarc.errors import InputError


class Request(NamedTuple):
    """The arguments of `Body.from_file` that concern the reading."""

    name: str | None
    planets: KernelFile
    tolerance: float
    centre: str | None
    frame: str | None

    @classmethod
    def of(
        cls,
        name: str | int | None,
        planets: PathLike | None,
        tolerance: float,
        centre: str | None,
        frame: str | None,
    ) -> "Request":
        if name is not None and not (isinstance(name, str | Integral) and key(str(name))):
            raise InputError(f"name={name!r} must be a body's name, number or designation.")
        return cls(
            None if name is None else str(name),
            DE421 if planets is None else kernel_file(planets),
            checked_tolerance(tolerance),
            None if centre is None else str(centre),
            None if frame is None else str(frame),
        )
