"""Physical constants, in SI."""

MU_SUN = 1.32712440018e20
STANDARD_GRAVITY = 9.80665
