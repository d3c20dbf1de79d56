"""What the Jupiter paper prints. These figures are compared with, and never given to a solver."""

from typing import NamedTuple


class Row(NamedTuple):
    """A design's coasts (days), and the paper's xenon (kg) and margin (days) for it."""

    final_coast: float
    coast: tuple[float, float] | None
    xenon: float
    margin: float


DESIGNS = [
    Row(0, None, 435.728, 0),
    Row(10, None, 460.573, 0.5),
    Row(15, None, 474.761, 1.5),
    Row(20, None, 490.038, 2.5),
    Row(25, None, 507.009, 4),
    Row(15, (570, 575), 481.067, 1.1),
    Row(15, (600, 605), 484.425, 1.1),
    Row(15, (650, 653), 483.497, 2.0),
    Row(15, (650, 655), 489.557, 0),
    Row(15, (655, 657), 480.633, 1.95),
    Row(15, (655, 657.5), 482.130, 2.25),
    Row(15, (655, 658), 483.639, 2.75),
    Row(15, (660, 661), 477.711, 1.5),
    Row(15, (660, 662), 480.703, 1.90),
    Row(15, (660, 663), 483.743, 1.75),
    Row(15, (660, 665), 489.958, 0),
]
CHOSEN = next(row for row in DESIGNS if row.coast == (655, 658))
SWITCH_DAYS = [42.292, 355.575, 424.332, 655, 658, 668.87]
WORST_DAY = 615
CHOSEN_FLYBY_MASS = 1639.04
"""As printed (kg). It does not follow from the paper's own launch mass and xenon."""
NOMINAL = {
    "xenon (kg)": DESIGNS[0].xenon,
    "excess speed at the flyby (km/s)": 9.2889,
    "turn at the flyby (deg)": 47.85,
    "angle swept to Jupiter (deg)": 164.75,
    "excess speed at Jupiter (km/s)": 6.2411,
}
