"""The columns of a row of states: an orbit in six numbers, the mass, and the time since launch.

The orbit is either a position and a velocity, or the modified equinoctial elements.
"""

ORBIT = slice(0, 6)
POSITION = slice(0, 3)
VELOCITY = slice(3, 6)
SLOW_ELEMENTS = slice(0, 5)
"""The elements p, f, g, h and k, which stay constant in a coast."""
LONGITUDE = 5
MASS = 6
TIME = -1
"""Time comes last. If a goal needs the low-thrust delta-v integrated, that stands before it."""
