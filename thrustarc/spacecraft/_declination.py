"""A range of declinations, as a launcher or a departure states it."""

import math
from typing import Any

from thrustarc._shared.quantities import finite
from thrustarc._shared.spans import Span, one_or_pair
from thrustarc.errors import InputError

POLE = math.pi / 2
_ROUNDING = 1e-4
"""An angle may pass the pole by this much (rad), as 1.5708 does."""


def checked_declination(value: Any) -> Span | None:
    """An angle or a range of angles (rad) from pole to pole; or None, if none is given."""
    return None if value is None else one_or_pair(value, _angle, "declination")


def _angle(value: Any) -> float:
    angle = finite(value, "rad", "declination")
    if abs(angle) > POLE + _ROUNDING:
        raise InputError(
            f"declination={angle:g} is beyond the pole. It is in radians, from -90 * deg to "
            f"90 * deg: for degrees write {angle:g} * deg."
        )
    return min(max(angle, -POLE), POLE)
