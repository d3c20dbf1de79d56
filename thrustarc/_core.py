"""The public names that writing and solving a mission needs."""

from thrustarc.dynamics._bodies import Body
from thrustarc.dynamics._budget import Budget
from thrustarc.dynamics._circular import CircularPlanet
from thrustarc.dynamics._dates import Epoch
from thrustarc.dynamics._engines import Engine, IdealEngine, MultiMode, Thruster
from thrustarc.dynamics._forces import ThirdBody
from thrustarc.dynamics._lambert import lambert
from thrustarc.dynamics._launchers import Launcher
from thrustarc.dynamics._point import Point
from thrustarc.dynamics._power import SolarPower
from thrustarc.dynamics._stages import ParkingOrbit, Stage
from thrustarc.dynamics._state import State
from thrustarc.dynamics._tether import Tether
from thrustarc.phases._arcs import Coast, LowThrust, Stay
from thrustarc.phases._flyby import Flyby
from thrustarc.phases._goals import Constraint, Requirement, Totals
from thrustarc.phases._impulses import Jettison, Manoeuvre
from thrustarc.phases._mission import Mission
from thrustarc.phases._phase import Event
from thrustarc.phases._solution import Solution
from thrustarc.phases._terminals import Arrival, Departure

__all__ = [
    "Arrival",
    "Body",
    "Budget",
    "CircularPlanet",
    "Coast",
    "Constraint",
    "Departure",
    "Engine",
    "Epoch",
    "Event",
    "Flyby",
    "IdealEngine",
    "Jettison",
    "Launcher",
    "LowThrust",
    "Manoeuvre",
    "Mission",
    "MultiMode",
    "ParkingOrbit",
    "Point",
    "Requirement",
    "SolarPower",
    "Solution",
    "Stage",
    "State",
    "Stay",
    "Tether",
    "ThirdBody",
    "Thruster",
    "Totals",
    "lambert",
]
