"""A seeded search for the few sketches that are worth solving from."""

import numpy as np

from thrustarc._shared.deadline import check_deadline
from thrustarc._shared.symbolic import Array, Indices
from thrustarc.phases._flyby import Flyby
from thrustarc.phases._itinerary import Itinerary
from thrustarc.phases._sketch import Brood, Sketch, Sketcher

_PASSES = 4
_EASINGS = 8
_DAMPINGS = np.array([0.3, 3, 30, 300])


def is_random(mission: Itinerary) -> bool:
    """Whether another seed could find other sketches. One gene is simply scanned."""
    return Sketcher(mission).count_genes() > 1


def has_flyby(mission: Itinerary) -> bool:
    """Whether the sketches must find a flyby's excess velocities, which is the hard part."""
    return any(isinstance(phase, Flyby) for phase in mission.phases)


def search(mission: Itinerary, seed: int = 0, effort: int = 1, count: int = 8) -> list[Sketch]:
    """Up to `count` sketches that differ in kind, best first. `effort` multiplies the work."""
    sketcher = Sketcher(mission)
    size = sketcher.count_genes()
    if size <= 1:
        genes = np.linspace(0, 1, 5 * count + 1 if size else 1)[:, None][:, :size]
    else:
        random = np.random.default_rng(seed)
        genes = random.random((effort * max(min(30 * size**2, 3000), 15 * count), size))
        if has_flyby(mission):
            tried = max(effort * 3 * size, 2 * count)
            genes = genes[_distinct(sketcher.brood(genes), tried)]
            genes = _eased(sketcher, genes, _EASINGS * min(effort, 2))
        genes = genes[_distinct(sketcher.brood(genes), count)]
        genes = _evolved(sketcher, genes, random, effort * min(2 * size, 40))
    if size == 1:
        genes = genes[_distinct(sketcher.brood(genes), 2 * count)]
    if not len(genes):
        return []
    brood = sketcher.brood(genes, _PASSES)
    return [brood.sketch(int(k)) for k in _distinct(brood, count)]


def _distinct(brood: Brood, count: int) -> Indices:
    """The best candidate, the best unlike it, and so on."""
    left = np.argsort(brood.scores)[: np.isfinite(brood.scores).sum()]
    chosen: list[int] = []
    while len(left) and len(chosen) < count:
        chosen.append(left[0])
        left = left[np.abs(brood.features[left] - brood.features[left[0]]).max(1) > 1]
    return np.array(chosen, np.intp)


@np.errstate(all="ignore")
def _eased(sketcher: Sketcher, genes: Array, steps: int) -> Array:
    """Each candidate after some Levenberg-Marquardt steps on its strains.

    A weak engine can fly only a narrow range of flybys, which chance alone would not find.
    """
    (count, size), each = genes.shape, np.arange(len(genes))
    for _ in range(steps if count else 0):
        check_deadline()
        nudges = np.where(genes > 0.5, -1e-5, 1e-5)[:, :, None] * np.eye(size)
        probes = np.concatenate([genes[:, None], genes[:, None] + nudges], 1)
        strains = sketcher.brood(probes.reshape(-1, size)).strains().reshape(count, size + 1, -1)
        strains, sign = np.nan_to_num(strains, posinf=0, neginf=0), nudges.sum(2, keepdims=True)
        slopes = (strains[:, 1:] - strains[:, :1]) / sign
        normal, pull = slopes @ slopes.transpose(0, 2, 1), slopes @ strains[:, 0, :, None]
        dampings = ((strains[:, 0] ** 2).sum(1, keepdims=True) + 1e-6) * _DAMPINGS
        moves = np.linalg.solve(
            normal[:, None] + dampings[..., None, None] * np.eye(size), pull[:, None]
        )
        trials = np.concatenate([genes[:, None], np.clip(genes[:, None] - moves[..., 0], 0, 1)], 1)
        squares = (sketcher.brood(trials.reshape(-1, size)).strains() ** 2).sum(1)
        genes = trials[each, np.nan_to_num(squares, nan=np.inf).reshape(count, -1).argmin(1)]
    return genes


def _evolved(
    sketcher: Sketcher, founders: Array, random: "np.random.Generator", generations: int
) -> Array:
    """The best of each island that differential evolution breeds around a founder."""
    (islands, size), members = founders.shape, 4 + 2 * founders.shape[1]
    if not islands:
        return founders
    home = sketcher.brood(founders).features[:, None]

    def scored(genes: Array) -> Array:
        brood = sketcher.brood(genes.reshape(-1, size))
        # An island that drifts to another's optimum is lost to the search.
        strayed = np.abs(brood.features.reshape(islands, members, -1) - home).max(2) > 1.6
        return np.where(strayed, np.inf, brood.scores.reshape(islands, members))

    genes = np.clip(founders[:, None] + random.normal(0, 0.12, (islands, members, size)), 0, 1)
    genes[:, 0], each = founders, np.arange(islands)
    scores = scored(genes)
    for _ in range(generations):
        check_deadline()
        best = genes[each, scores.argmin(1)][:, None]
        one, other = genes[each[:, None], random.integers(members, size=(2, islands, members))]
        steps = random.uniform(0.4, 0.9, (islands, members, 1)) * (best - genes + one - other)
        trials = np.clip(genes + steps * (random.random(genes.shape) < 0.9), 0, 1)
        trial_scores = scored(trials)
        better = trial_scores < scores
        genes[better], scores[better] = trials[better], trial_scores[better]
    return np.asarray(genes[each, scores.argmin(1)])
