"""The flights of the bimodal study."""

from typing import Any, NamedTuple

from thrustarc.missions._transfer import Optimum, burns_of
from thrustarc.missions.bimodal import Model
from thrustarc.units import day, kW

MODEL = Model()
MW = 1000 * kW
PUBLISHED_BREAK_EVEN = 190 * day

BreakEvens = dict[Model, tuple[float | None, float | None]]
"""The approximate and the exact break-even time, for each set of constants."""


class Row(NamedTuple):
    """One flight time's flights: with no power, at 3 MW, and at the payload's extrema."""

    days: int
    ballistic: Optimum
    at_3_mw: Optimum
    trough: Optimum | None
    peak: Optimum | None
    exact_peak: Optimum | None

    @classmethod
    def of(cls, days: int) -> "Row":
        time = days * day
        fixed = MODEL.optimum(time, 0), MODEL.optimum(time, 3 * MW)
        return cls(days, *fixed, MODEL.trough(time), MODEL.peak(time), MODEL.peak(time, True))

    def gain(self, flight: Optimum | None) -> float | None:
        """The paper's efficiency, as a fraction."""
        return flight.payload / self.ballistic.payload - 1 if flight else None

    def relief(self, flight: Optimum) -> float:
        """The part of the two thermal burns that the electric engine takes over."""
        return 1 - sum(burns_of(MODEL, flight)) / sum(burns_of(MODEL, self.ballistic))

    def saving(self, flight: Optimum) -> float:
        """The mass (kg) of propellant and tanks that the electric engine saves."""
        more_payload = (flight.payload - self.ballistic.payload) * MODEL.mass
        return more_payload + float(MODEL.plant(flight.power))

    def data(self) -> dict[str, Any]:
        flights = {
            name: {"power": each.power, "payload": each.payload, "efficiency": self.gain(each)}
            if each
            else None
            for name, each in zip(self._fields[1:], self[1:], strict=True)
        }
        return {"duration": self.days * day, "angle": self.ballistic.angle, **flights}


def plausible_break_evens(evens: BreakEvens) -> tuple[float, float]:
    """The range (s) that the assumed constants allow, in the paper's model and with its reactor."""
    times = [t for model, (t, _) in evens.items() if t and model.plant_share == MODEL.plant_share]
    return min(times), max(times)
