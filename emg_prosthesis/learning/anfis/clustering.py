"""Subtractive clustering (Chiu, 1994)."""

import numpy as np

from emg_prosthesis._support.types import Array

_SQUASH = 1.5


def squared_distances(points: Array, others: Array) -> Array:
    squares = (points**2).sum(axis=1)[:, None] + (others**2).sum(axis=1) - 2 * points @ others.T
    return np.maximum(squares, 0)


def subtractive_clustering(
    points: Array, radius: float, most: int, weights: Array | None = None, reject: float = 0.15
) -> Array:
    """The rows of up to `most` centres among (points, dimensions), densest first.

    It stops when no density is left above `reject` times the first centre's.
    """
    squares = squared_distances(points, points)
    density = np.exp(-squares / (radius / 2) ** 2) @ (
        np.ones(len(points)) if weights is None else weights
    )
    first, centres = density.max(), list[int]()
    while len(centres) < min(most, len(points)) and density.max() > reject * first:
        centres.append(centre := int(density.argmax()))
        density = density - density[centre] * np.exp(-squares[centre] / (_SQUASH * radius / 2) ** 2)
        density[centres] = -np.inf
    return np.array(centres)
