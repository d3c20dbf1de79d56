"""What the Jupiter paper prints. These figures are compared with, and never given to a solver."""

from math import inf
from typing import NamedTuple

AMPLE = inf
"""A margin that the paper gives only as more than the longest outage that it tries."""


class Row(NamedTuple):
    """A design's coasts (days), and the paper's xenon (kg) and margin (days) for it.

    `burns` has the least margin in each of its three burns, for the designs of Table 3.
    """

    final_coast: float
    coast: tuple[float, float] | None
    xenon: float
    margin: float
    burns: tuple[float, float, float] | None = None


DESIGNS = [
    Row(0, None, 435.728, 0),
    Row(10, None, 460.573, 0.5),
    Row(15, None, 474.761, 1.5, (AMPLE, AMPLE, 1.5)),
    Row(20, None, 490.038, 2.5),
    Row(25, None, 507.009, 4),
    Row(15, (570, 575), 481.067, 1.1, (AMPLE, AMPLE, 1.1)),
    Row(15, (600, 605), 484.425, 1.1, (AMPLE, AMPLE, 1.1)),
    Row(15, (650, 653), 483.497, 2.0, (AMPLE, AMPLE, 2.0)),
    Row(15, (650, 655), 489.557, 0, (AMPLE, 1.75, 0)),
    Row(15, (655, 657), 480.633, 1.95, (AMPLE, 1.95, 4.0)),
    Row(15, (655, 657.5), 482.130, 2.25, (AMPLE, 2.25, 3.1)),
    Row(15, (655, 658), 483.639, 2.75, (AMPLE, 2.75, 2.75)),
    Row(15, (660, 661), 477.711, 1.5, (AMPLE, 1.5, 4.5)),
    Row(15, (660, 662), 480.703, 1.90, (AMPLE, 1.90, AMPLE)),
    Row(15, (660, 663), 483.743, 1.75, (AMPLE, 1.75, 3.75)),
    Row(15, (660, 665), 489.958, 0, (AMPLE, 3.0, 0)),
]
"""Tables 2 and 3."""
PLAIN, FINAL_COAST_ONLY = DESIGNS[0], DESIGNS[2]
CHOSEN = next(row for row in DESIGNS if row.coast == (655, 658))

STARTS_PER_BURN, GRID_STEP, LONGEST_TRIED = 20, 0.5, 5
"""The paper's grid of outages: how many starts, and the step and end of the durations (days)."""

NOMINAL = {
    "xenon (kg)": PLAIN.xenon,
    "mass at the flyby (kg)": 1681.027,
    "excess speed at the flyby (km/s)": 9.2889,
    "turn at the flyby (deg)": 47.85,
    "angle swept to Jupiter (deg)": 164.75,
    "excess speed at Jupiter (km/s)": 6.2411,
}
"""Table 1, with the last digit of the speed at Jupiter from Table 4."""
EARLY_COAST = 190, 210
"""The days of the coast that is said to vanish once a design has an extra one."""

# What the text says of Figures 3 to 5, which are of the design with a final coast of 15 d alone.
MOST_XENON = 444, 460
"""The most (kg) that any outage of the grid takes in the first burn, and in the second."""
LOST_DAYS = 580, 680
"""The starts of the outages that are not recovered."""
LOST_OUTAGE = 650, 2
"""The start and duration (days) of one that is not."""
LONGEST_OUTAGE = 600, 3.65, 485
"""A start, the longest outage from it (days), and the xenon (kg) that this takes."""
MARGIN_UNDER = 2
"""Somewhere in the third burn the margin is less than this (days)."""

# What it says of the chosen design: Figures 6 to 8, and Tables 4 and 5.
CHOSEN_MOST_XENON = 465
"""The most (kg) that any outage of the grid takes in the first burn."""
WORST_DAY = 615
SWITCH_DAYS = [42.292, 355.575, 424.332, 655, 658, 668.87]
CHOSEN_FLYBY_MASS = 1639.04
"""As printed (kg). It does not follow from the paper's own launch mass and xenon."""
