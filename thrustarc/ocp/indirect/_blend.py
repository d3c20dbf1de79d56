"""The smoothed Hamiltonian of the continuation."""

import casadi as ca

from thrustarc._shared.symbolic import Scalar, Vector
from thrustarc.errors import SolveError
from thrustarc.ocp.model import OFF, Hamiltonian, length


def blended(h: Hamiltonian, softness: Scalar, reach: Scalar) -> tuple[Scalar, Vector]:
    """A smooth Hamiltonian, and its controls, that lead from least energy to bang-off-bang.

    The least of the modes' Hamiltonians is replaced by a soft minimum. While the primer is weak
    the thrust is proportional to it, as in the energy-optimal problem; it levels off at `reach`
    times the full throttle. With a reach of 1 and no softness the true problem remains.
    """
    system, (bare, primers) = h.system, h.relaxed_terms()
    if any(ca.depends_on(primer, system.free) for primer in primers):
        raise SolveError("continuation needs a direction whose effect no plain control changes.")
    best = [h.best_free(level) for level in bare]
    if any(each is None for each in best):
        raise SolveError(
            "continuation needs a Hamiltonian that is quadratic in each plain control."
        )
    levels = [
        ca.substitute(*each) for each in zip(bare, [system.free] * len(bare), best, strict=True)
    ]
    unit = softness * system.pace
    norms = ca.SX.sym("g", len(levels))
    prices = [(level - levels[OFF]) / unit for level in levels[1:]]
    if not system.modes:
        soft = norms[OFF] + ca.log1p(ca.expm1(-2 * norms[OFF]) / 2)
    else:
        gains = [norms[k + 1] - price for k, price in enumerate(prices)]
        # (1 - exp(-x))^2 exp(x) / 2 is cosh(x) - 1, which has no corner where the primer vanishes.
        shapes = [ca.expm1(-norm) ** 2 / 2 for norm in ca.vertsplit(norms)[1:]]
        shapes = shapes if system.direction_size else [1.0] * len(gains)
        top = ca.mmax(ca.vertcat(0, *gains))
        terms = (shape * ca.exp(gain - top) for shape, gain in zip(shapes, gains, strict=True))
        soft = top + ca.log(ca.exp(-top) + sum(terms))
    throttles = reach * ca.gradient(soft, norms)
    primer, unused = sum(primers[1:]) if system.modes else primers[OFF], system.modes - len(prices)
    controls = ca.vertcat(
        best[OFF], -primer / length(primer), ca.SX.zeros(unused), throttles[1:, 0]
    )
    actual = ca.vertcat(*(length(primer) for primer in primers)) / (unit * reach)
    value, controls = ca.substitute(
        [levels[OFF] - unit * reach**2 * soft, controls], [norms], [actual]
    )
    return value, controls
