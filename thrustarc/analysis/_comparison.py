"""The direct and the indirect solution of one mission, side by side: the checks and the verdict."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from thrustarc._shared.tables import html_summary, text_table
from thrustarc.dynamics import TIME_UNIT
from thrustarc.ephemeris import Centre
from thrustarc.ocp.direct import Curvature
from thrustarc.phases import label
from thrustarc.solution import Solution, objective_value, record_of, title
from thrustarc.solver import WORTHWHILE, PrimerPeak
from thrustarc.units import au, day, deg, km

# The limits of the checks. They leave room for the numerical errors of two different methods.
# Those on time and position hold about the Sun, and shrink with the scales of another centre.
_SWITCH_GAP = 0.02 * day
"""The most by which the times of an engine switch may differ: about half an hour."""
_MASS_GAP = 1e-6
"""The most by which the final masses may differ, as a fraction of the initial mass."""
_POSITION_GAP = 5000 * km
"""The most by which the positions may differ: about a planet's radius."""
_DIRECTION_GAP_DEG = 0.5
"""The most by which the thrust directions may differ. Its cosine is within 4e-5 of 1."""
_COSTATE_GAP = 1e-3
"""The most by which the costates may differ, as a fraction of the largest costate."""
_HAMILTONIAN_DRIFT = 1e-4
"""The most by which the Hamiltonian may stray from zero, on the same scale."""
_TRANSVERSALITY = 1e-5
"""The largest residual allowed in a transversality condition, on the same scale."""
_WRONG_SIGN = 1e-4
"""The most by which the switching function, scaled to [-1, 1], may have the wrong sign."""

_PRIMER_GAP = 1e-3
"""At an optimal burn the primer is the burn's unit vector, to within the costates' error."""
_AGREED = {
    "minimum": "the second-order test shows a strict local minimum of the cost, and",
    "undecided": "the second-order test cannot tell, since the cost is nearly flat, but",
}
_BETWEEN_FLIGHTS = {"switch times", "position", "thrust direction", "costates"}
"""The checks that two flights of the same cost can fail, on a flat optimum or a coarse mesh."""
_FLAT_OR_COARSE = (
    "Each flight meets the conditions for an optimum, and their objectives agree to a millionth. "
    "Either the optimum is so flat that the methods end on different points of it, or the mesh "
    "is too coarse. Solve again with a smaller tolerance=, which closes the gaps of a coarse mesh."
)
_SADDLE = "The second-order test shows a SADDLE, so a better flight lies close by."


class ArcCheck(NamedTuple):
    """A burn or coast of the direct solution. Mode 0 is off.

    `regret` is the most by which the switching function, scaled to [-1, 1], has the wrong sign on
    that arc.
    """

    start: float
    end: float
    mode: int
    regret: float


class Check(NamedTuple):
    """One figure of a comparison, and the most that it may be, both in `unit`."""

    name: str
    value: float
    limit: float
    unit: str = ""

    @property
    def passed(self) -> bool:
        """Whether the figure is within its limit."""
        return self.value <= self.limit


@dataclass(frozen=True, eq=False)
class Comparison:
    """The direct and the indirect solution of one mission, and the largest gaps between them.

    The two are compared at equal dates. Printing a comparison gives its tables.

    Attributes:
        direct: The solution by collocation.
        indirect: The solution by shooting.
        mass_gap: The gap (kg) between the final masses.
        switch_gap: The gap (s) between the times of an engine switch. It is infinite if only one
            solution has a burn or a coast that is more than brief.
        position_gap: The gap (m) between the positions.
        direction_gap: The angle (rad) between the thrust directions.
        costate_gap: The gap between the costates, as a fraction of the largest costate.
        hamiltonian_drift: The Hamiltonian's drift in the worse solution, on the same scale.
        transversality: The residual of each condition at the phases' ends, by its name, in the
            worse solution and on the same scale.
        arcs: Each burn and coast of the direct solution. It has a `start` and an `end` (s), a
            `mode` that is 0 for a coast, and a `regret`, which is the most by which the switching
            function has the wrong sign.
        primer_peaks: Where Lawden's primer vector is longest on each arc without low thrust. Each
            has a `phase` counted from 0, a `time` (s), a `length` and a `direction`. One more burn
            would pay where the length is over 1.
        primer_gap: The most by which the primer differs from the direction of a `HighThrust`'s
            burn, or None if there is no such burn.
        second_order: `"minimum"` for a strict local optimum, `"saddle"` or `"undecided"`.
    """

    direct: Solution
    indirect: Solution
    mass_gap: float
    switch_gap: float
    position_gap: float
    direction_gap: float
    costate_gap: float
    hamiltonian_drift: float
    transversality: dict[str, float]
    arcs: list[ArcCheck]
    primer_peaks: list[PrimerPeak] = field(default_factory=list)
    primer_gap: float | None = None
    second_order: Curvature = "undecided"

    @property
    def checks(self) -> list[Check]:
        """The verdict's figures: each has a `name`, `value`, `limit`, `unit` and `passed`."""
        centre = record_of(self.direct).mission.centre
        switch, position = switch_limit(centre), _POSITION_GAP * centre.length / au
        return [
            Check("final mass", self.mass_gap, _MASS_GAP * self.direct.initial_mass, "kg"),
            Check("switch times", self.switch_gap / day, switch / day, "d"),
            Check("position", self.position_gap / km, position / km, "km"),
            Check("thrust direction", self.direction_gap / deg, _DIRECTION_GAP_DEG, "deg"),
            Check("costates", self.costate_gap, _COSTATE_GAP),
            Check("Hamiltonian's drift", self.hamiltonian_drift, _HAMILTONIAN_DRIFT),
            Check("transversality", max(self.transversality.values()), _TRANSVERSALITY),
            Check("switching function's sign", max(arc.regret for arc in self.arcs), _WRONG_SIGN),
            *(
                []
                if self.primer_gap is None
                else [Check("primer vector at burns", self.primer_gap, _PRIMER_GAP)]
            ),
        ]

    @property
    def agrees(self) -> bool:
        """Whether every check passes, and the extremal is no saddle."""
        return all(check.passed for check in self.checks) and self.second_order != "saddle"

    @property
    def verdict(self) -> str:
        """The conclusion, in a sentence."""
        if self.agrees:
            agreed = (
                f"The two methods agree: {_AGREED[self.second_order]} the flight meets the "
                "conditions for a local optimum."
            )
            return " ".join([agreed, *self._advice()])
        failed = [check.name for check in self.checks if not check.passed]
        sentences = [f"The two methods DISAGREE. Failed: {', '.join(failed)}."] if failed else []
        if self.second_order == "saddle":
            sentences.append(_SADDLE)
        elif _BETWEEN_FLIGHTS.issuperset(failed) and self._are_equally_good():
            sentences.append(_FLAT_OR_COARSE)
        return " ".join(sentences)

    def _are_equally_good(self) -> bool:
        one, other = (objective_value(record_of(each)) for each in (self.direct, self.indirect))
        return math.isclose(one, other, rel_tol=_MASS_GAP)

    def _advice(self) -> list[str]:
        if not (peak := max(self.primer_peaks, key=lambda each: each.length, default=None)):
            return []
        if peak.length < WORTHWHILE:
            return ["By Lawden's primer vector, no further burn would pay."]
        return [
            f"One more burn would pay on day {peak.time / day:.0f}, in {self._phase(peak)}, where "
            f"Lawden's primer vector has the length {peak.length:.3f}."
        ]

    def _phase(self, peak: PrimerPeak) -> str:
        return label(record_of(self.direct).mission.phases, peak.phase)

    def _tables(self) -> dict[str, tuple[list[str], list[list[str]]]]:
        both = self.direct, self.indirect
        results = [["final mass (kg)", *(f"{each.final_mass:.5f}" for each in both)]]
        switches = [[f"{time / day:.5f}" for time in np.ravel(each.burns)] for each in both]
        for k in range(max(map(len, switches))):
            name = f"burn {k // 2 + 1} {'ends' if k % 2 else 'starts'} (day)"
            results.append([name, *(each[k] if k < len(each) else "" for each in switches)])
        checks = [
            [
                c.name,
                "other burns" if c.value == math.inf else f"{c.value:.2g} {c.unit}".strip(),
                f"{c.limit:.4g} {c.unit}".strip(),
                _word(c.passed),
            ]
            for c in self.checks
        ]
        arcs = [
            [
                f"burn, mode {mode}" if mode > 1 else ("coast", "burn")[mode],
                f"{start / day:.3f}",
                f"{end / day:.3f}",
                "right" if regret <= _WRONG_SIGN else f"WRONG by {regret:.2g}",
            ]
            for start, end, mode, regret in self.arcs
        ]
        residuals = [[name, f"{value:.1e}"] for name, value in self.transversality.items()]
        peaks = [
            [
                self._phase(p),
                f"{p.time / day:.1f}",
                f"{p.length:.4f}",
                "no gain" if p.length < WORTHWHILE else "would pay",
            ]
            for p in self.primer_peaks
        ]
        return {
            "Results": (["", "direct", "indirect"], results),
            "Checks": (["check", "largest gap", "limit", ""], checks),
            "Switching function": (["arc", "from day", "to day", "sign"], arcs),
            "Transversality": (["condition", "residual"], residuals),
        } | (
            {"Primer vector": (["arc", "longest on day", "length", "one more burn"], peaks)}
            if peaks
            else {}
        )

    def _repr_html_(self) -> str:
        return html_summary(f"{title(self.direct)}. {self.verdict}", *self._tables().values())

    def __str__(self) -> str:
        tables = [text_table(*table) for table in self._tables().values()]
        return "\n\n".join(
            [f"{title(self.direct)}: direct against indirect", *tables, self.verdict]
        )


def switch_limit(centre: Centre) -> float:
    """The most (s) by which the times of an engine switch may differ about this centre."""
    return _SWITCH_GAP * centre.time / TIME_UNIT


def _word(passed: bool) -> str:
    return "ok" if passed else "FAILED"
