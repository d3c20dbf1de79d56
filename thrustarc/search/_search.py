"""A relaxed search for the few guesses that are worth solving from."""

import numpy as np

from thrustarc._shared.deadline import check_deadline
from thrustarc._shared.symbolic import Array, Indices
from thrustarc.phases import Specification
from thrustarc.search._guess_model import GuessModel, InitialGuess, Population

_PASSES = 4
_EASINGS = 8
_DAMPINGS = np.array([0.3, 3, 30, 300])


def is_random(mission: Specification) -> bool:
    """Whether another seed could find other guesses. One gene is simply scanned."""
    return GuessModel(mission).count_decisions() > 1


def has_flyby(mission: Specification) -> bool:
    """Whether the guesses must find a flyby's excess velocities, which is the hard part."""
    return bool(mission.flybys)


def search(
    mission: Specification, seed: int = 0, effort: int = 1, count: int = 8
) -> list[InitialGuess]:
    """Up to `count` guesses that differ in kind, best first. `effort` multiplies the work."""
    model = GuessModel(mission)
    size = model.count_decisions()
    if size <= 1:
        decisions = np.linspace(0, 1, 5 * count + 1 if size else 1)[:, None][:, :size]
    else:
        random = np.random.default_rng(seed)
        decisions = random.random((effort * max(min(30 * size**2, 3000), 15 * count), size))
        if has_flyby(mission):
            tried = max(effort * 3 * size, 2 * count)
            decisions = decisions[_distinct(model.population(decisions), tried)]
            decisions = _eased(model, decisions, _EASINGS * min(effort, 2))
        decisions = decisions[_distinct(model.population(decisions), count)]
        decisions = _evolved(model, decisions, random, effort * min(2 * size, 40))
    if size == 1:
        decisions = decisions[_distinct(model.population(decisions), 2 * count)]
    if not len(decisions):
        return []
    population = model.population(decisions, _PASSES)
    return [population.guess(int(k)) for k in _distinct(population, count)]


def _distinct(population: Population, count: int) -> Indices:
    """The best candidate, the best unlike it, and so on."""
    left = np.argsort(population.scores)[: np.isfinite(population.scores).sum()]
    chosen: list[int] = []
    while len(left) and len(chosen) < count:
        chosen.append(left[0])
        left = left[np.abs(population.features[left] - population.features[left[0]]).max(1) > 1]
    return np.array(chosen, np.intp)


@np.errstate(all="ignore")
def _eased(model: GuessModel, decisions: Array, steps: int) -> Array:
    """Each candidate after some Levenberg-Marquardt steps on its residuals.

    A weak engine can fly only a narrow range of flybys, which chance alone would not find.
    """
    (count, size), each = decisions.shape, np.arange(len(decisions))
    for _ in range(steps if count else 0):
        check_deadline()
        nudges = np.where(decisions > 0.5, -1e-5, 1e-5)[:, :, None] * np.eye(size)
        probes = np.concatenate([decisions[:, None], decisions[:, None] + nudges], 1)
        residuals = (
            model.population(probes.reshape(-1, size)).residuals().reshape(count, size + 1, -1)
        )
        residuals, sign = np.nan_to_num(residuals, posinf=0, neginf=0), nudges.sum(2, keepdims=True)
        slopes = (residuals[:, 1:] - residuals[:, :1]) / sign
        normal, pull = slopes @ slopes.transpose(0, 2, 1), slopes @ residuals[:, 0, :, None]
        dampings = ((residuals[:, 0] ** 2).sum(1, keepdims=True) + 1e-6) * _DAMPINGS
        moves = np.linalg.solve(
            normal[:, None] + dampings[..., None, None] * np.eye(size), pull[:, None]
        )
        trials = np.concatenate(
            [decisions[:, None], np.clip(decisions[:, None] - moves[..., 0], 0, 1)], 1
        )
        squares = (model.population(trials.reshape(-1, size)).residuals() ** 2).sum(1)
        decisions = trials[each, np.nan_to_num(squares, nan=np.inf).reshape(count, -1).argmin(1)]
    return decisions


def _evolved(
    model: GuessModel, founders: Array, random: "np.random.Generator", generations: int
) -> Array:
    """The best of each island that differential evolution breeds around a founder."""
    (islands, size), members = founders.shape, 4 + 2 * founders.shape[1]
    if not islands:
        return founders
    home = model.population(founders).features[:, None]

    def scored(decisions: Array) -> Array:
        population = model.population(decisions.reshape(-1, size))
        # An island that drifts to another's optimum is lost to the search.
        strayed = np.abs(population.features.reshape(islands, members, -1) - home).max(2) > 1.6
        return np.where(strayed, np.inf, population.scores.reshape(islands, members))

    decisions = np.clip(founders[:, None] + random.normal(0, 0.12, (islands, members, size)), 0, 1)
    decisions[:, 0], each = founders, np.arange(islands)
    scores = scored(decisions)
    for _ in range(generations):
        check_deadline()
        best = decisions[each, scores.argmin(1)][:, None]
        one, other = decisions[each[:, None], random.integers(members, size=(2, islands, members))]
        steps = random.uniform(0.4, 0.9, (islands, members, 1)) * (best - decisions + one - other)
        trials = np.clip(decisions + steps * (random.random(decisions.shape) < 0.9), 0, 1)
        trial_scores = scored(trials)
        better = trial_scores < scores
        decisions[better], scores[better] = trials[better], trial_scores[better]
    return np.asarray(decisions[each, scores.argmin(1)])
