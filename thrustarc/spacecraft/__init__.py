"""The spacecraft and what acts on it: engines, power, stages, launchers, forces and masses.

Each gives its physics as a CasADi expression of a `Point`, which is the spacecraft at one instant.
"""

from thrustarc.spacecraft._budget import Budget, after_low_thrust, payload_of, plant_mass
from thrustarc.spacecraft._declination import POLE, checked_declination
from thrustarc.spacecraft._electric import (
    ElectricEngine,
    operations_of,
    power_used,
    working_thrusters,
)
from thrustarc.spacecraft._engines import (
    Drive,
    Engine,
    IdealEngine,
    MultiMode,
    Thruster,
    drive_of,
    installed_power,
    is_defined_by_modes,
    largest_settings,
    settings_of,
    size_name,
)
from thrustarc.spacecraft._forces import J2, ThirdBody, total_force
from thrustarc.spacecraft._launchers import Launcher, heaviest_launch
from thrustarc.spacecraft._mass_state import MassState
from thrustarc.spacecraft._point import (
    POINT_SIZE,
    Force,
    Point,
    ProbePoint,
    Surroundings,
    circling,
    point_column,
)
from thrustarc.spacecraft._polynomial_thruster import PolynomialThruster
from thrustarc.spacecraft._power import Setting, SolarPower
from thrustarc.spacecraft._propulsion import Propulsion
from thrustarc.spacecraft._shadow import drive_among, runs_on_sunlight, sunlight
from thrustarc.spacecraft._solar_array import SolarArray, electric_power
from thrustarc.spacecraft._stages import (
    BurnSite,
    ParkingOrbit,
    Stage,
    after_burn,
    check_altitude,
    exhaust_speed_of,
)
from thrustarc.spacecraft._tether import Tether
from thrustarc.spacecraft._throttle_table import ThrottleTable

__all__ = [
    "J2",
    "POINT_SIZE",
    "POLE",
    "Budget",
    "BurnSite",
    "Drive",
    "ElectricEngine",
    "Engine",
    "Force",
    "IdealEngine",
    "Launcher",
    "MassState",
    "MultiMode",
    "ParkingOrbit",
    "Point",
    "PolynomialThruster",
    "ProbePoint",
    "Propulsion",
    "Setting",
    "SolarArray",
    "SolarPower",
    "Stage",
    "Surroundings",
    "Tether",
    "ThirdBody",
    "ThrottleTable",
    "Thruster",
    "after_burn",
    "after_low_thrust",
    "check_altitude",
    "checked_declination",
    "circling",
    "drive_among",
    "drive_of",
    "electric_power",
    "exhaust_speed_of",
    "heaviest_launch",
    "installed_power",
    "is_defined_by_modes",
    "largest_settings",
    "operations_of",
    "payload_of",
    "plant_mass",
    "point_column",
    "power_used",
    "runs_on_sunlight",
    "settings_of",
    "size_name",
    "sunlight",
    "total_force",
    "working_thrusters",
]
