"""The rows that keep the throttle of a singular arc smooth.

The cost hardly changes if such a throttle chatters, and a free one would chatter to exploit the
error of the mesh. So it is held to a spline, of a degree that the collocation integrates well.
"""

import numpy as np
from numpy.polynomial import legendre

from thrustarc._shared.symbolic import Indices
from thrustarc.ocp.direct._program import Program
from thrustarc.ocp.model import SINGULAR, VANISHED, Mesh, Path, radau

_DEGREE = 4
"""That of the spline's pieces, which meet with equal values and slopes."""


def with_spline_breaks(path: Path) -> Path:
    """The path with singular arcs cut where a contact begins or ends, since the throttle jumps."""
    for place in (end for each in path.contacts or () for end in (each.start, each.end)):
        singular = path.at_progress(np.array([place])).modes[0] <= SINGULAR
        if singular and np.abs(path.mesh.edges[path.mesh.firsts] - place).min() > VANISHED * place:
            path = path.on(path.mesh.cut(place), path.degree)
    return path


def keep_smooth(program: Program, mesh: Mesh, openings: Indices) -> None:
    """`openings` has a row of variables for each interval of the singular arcs."""
    scheme, intervals = radau(openings.shape[1]), np.flatnonzero(mesh.modes[mesh.arc] <= SINGULAR)
    series = np.linalg.inv(legendre.legvander(2 * scheme.nodes - 1, len(scheme.nodes) - 1))
    high = series[_DEGREE + 1 :]
    program.add_linear(program.rows((len(openings), len(high), 1)), openings[:, None], high)

    joints = np.flatnonzero(np.diff(mesh.arc[intervals]) == 0)
    before, after = mesh.shares[intervals[joints], None], mesh.shares[intervals[joints + 1], None]
    ends = np.array([0.0, 1.0])
    for (first, last), share in (
        (scheme.control.values(ends), 0.5),
        (scheme.control.slopes(ends), before / (before + after)),
    ):
        rows = program.rows((len(joints), 1))
        program.add_linear(rows, openings[joints], (1 - share) * last)
        program.add_linear(rows, openings[joints + 1], -share * first)
