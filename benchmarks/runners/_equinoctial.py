"""A rendezvous as the peers take it: equinoctial elements, in units of the au and the Sun's mu."""

from typing import Any

import numpy as np

MU = 1.32712440018e20
AU = 149_597_870_700.0
G0 = 9.80665
TIME = (AU**3 / MU) ** 0.5


def elements(state: list[float]) -> np.ndarray:
    """The elements p, f, g, h, k, L of a position and velocity in SI."""
    position, velocity = np.array(state[:3]) / AU, np.array(state[3:]) * TIME / AU
    momentum = np.cross(position, velocity)
    pole = momentum / np.linalg.norm(momentum)
    h, k = -pole[1] / (1 + pole[2]), pole[0] / (1 + pole[2])
    first = np.array([1 + h * h - k * k, 2 * h * k, -2 * k]) / (1 + h * h + k * k)
    second = np.cross(pole, first)
    eccentricity = np.cross(velocity, momentum) - position / np.linalg.norm(position)
    longitude = np.arctan2(position @ second, position @ first)
    f, g = eccentricity @ first, eccentricity @ second
    return np.array([momentum @ momentum, f, g, h, k, longitude])


def ends(case: dict[str, Any]) -> tuple[np.ndarray, np.ndarray]:
    """The elements at departure and arrival, the whole revolutions apart."""
    start, end = elements(case["start"]), elements(case["end"])
    end[5] = start[5] + (end[5] - start[5]) % (2 * np.pi) + 2 * np.pi * case["revolutions"]
    return start, end
