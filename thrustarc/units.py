"""SI values of common units: write `400 * km`, and read with `solution.duration / day`.

Attributes:
    km: A kilometre, in m.
    au: The astronomical unit, which is 149,597,870,700 m.
    hour: An hour, in s.
    day: A day, which is 86,400 s.
    year: A Julian year of 365.25 days, in s.
    kW: A kilowatt, in W.
    tonne: A metric tonne, in kg.
    deg: A degree, in rad.
"""

import math

__all__ = ["au", "day", "deg", "hour", "kW", "km", "tonne", "year"]

km = 1000.0
au = 149_597_870_700.0
hour = 3600.0
day = 86_400.0
year = 365.25 * day
kW = 1000.0
tonne = 1000.0
deg = math.pi / 180
