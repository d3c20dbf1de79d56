"""The three classic fixed-time rendezvous for the largest final mass.

Mars and Dionysus are as quoted by Tafazzol and Taheri, arXiv:2409.01490. Venus is from ESA's TOPS
set, which credits Jiang, Baoyin and Li (2012).
"""

from collections.abc import Sequence

from thrustarc import Arrival, Departure, LowThrust, Mission, State, Thruster
from thrustarc.units import day, km

__all__ = ["earth_dionysus", "earth_mars", "earth_venus"]


def _state(position: Sequence[float], velocity: Sequence[float]) -> State:
    return State([each * km for each in position], [each * km for each in velocity])


def earth_mars(revolutions: int | None = None) -> Mission:
    """Make the rendezvous with Mars: 1000 kg with 0.5 N at 2000 s, in 348.795 days.

    Args:
        revolutions: The number of whole turns about the Sun. With None the best is searched for.

    Returns:
        The mission. Its optimum takes under one revolution, with three burns.
    """
    start = _state([-140699693, -51614428, 980], [9.774596, -28.07828, 4.337725e-4])
    end = _state([-172682023, 176959469, 7948912], [-16.427384, -14.860506, 0.0921486])
    return Mission(
        Departure(start, mass=1000),
        LowThrust(Thruster(thrust=0.5, isp=2000), 348.795 * day, revolutions=revolutions),
        Arrival(end),
        name="Earth-Mars",
    )


def earth_venus(revolutions: int | None = None) -> Mission:
    """Make the rendezvous with Venus: 1500 kg with 0.33 N at 3800 s, in 1000 days.

    Args:
        revolutions: The number of whole turns about the Sun. With None the best is searched for.

    Returns:
        The mission. It has a local optimum for each number of revolutions.
    """
    start = _state([145234429.927, 35542120.352, -249.986], [-7.576177231, 28.831342259, 4.4766e-4])
    end = _state(
        [-49025885.070, 95580652.674, 4137770.889], [-31.278624358, -16.178908081, 1.583744725]
    )
    return Mission(
        Departure(start, mass=1500),
        LowThrust(Thruster(thrust=0.33, isp=3800), 1000 * day, revolutions=revolutions),
        Arrival(end),
        name="Earth-Venus",
    )


def earth_dionysus(revolutions: int | None = None) -> Mission:
    """Make the rendezvous with Dionysus: 4000 kg with 0.32 N at 3000 s, in 3534 days.

    Args:
        revolutions: The number of whole turns about the Sun. With None the best is searched for.

    Returns:
        The mission, whose target is an asteroid on an eccentric and inclined orbit.
    """
    start = _state([-3637871.081, 147099798.784, -2261.441], [-30.265097, -0.8486854, 5.05e-5])
    end = _state([-302452014.884, 316097179.632, 82872290.0755], [-4.533473, -13.110309, 0.656163])
    return Mission(
        Departure(start, mass=4000),
        LowThrust(Thruster(thrust=0.32, isp=3000), 3534 * day, revolutions=revolutions),
        Arrival(end),
        name="Earth-Dionysus",
    )
