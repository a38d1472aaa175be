"""From hundreds of features to the few inputs that fuzzy rules can speak of."""

from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array


@dataclass(frozen=True, eq=False)
class Projection:
    centre: Array
    #: (features, inputs)
    matrix: Array

    def __call__(self, values: Array) -> Array:
        return (values - self.centre).dot(self.matrix)


def balanced(labels: Array, weights: Array) -> Array:
    """The weights scaled so that they sum to 1, and each class has the same share."""
    totals = np.bincount(labels, weights)
    return weights / totals[labels] / np.count_nonzero(totals)


def class_means(values: Array, labels: Array, weights: Array) -> Array:
    """(classes, features). Labels count from 0, and none is left out."""
    shares = (labels == np.arange(labels.max() + 1)[:, None]) * weights
    return shares @ values / shares.sum(axis=1, keepdims=True)


def inverse_spread(values: Array, labels: Array, weights: Array) -> Array:
    """One over each feature's standard deviation within a class. 0 for a constant feature."""
    means = class_means(values, labels, weights)
    within = np.sqrt(weights @ (values - means[labels]) ** 2)
    # A feature that never varies within a class must not weigh infinitely much.
    spread = np.maximum(within, 1e-3 * means.std(axis=0))
    varies = spread > 1e-9 * np.abs(means).max(axis=0) + 1e-150
    return varies / np.where(varies, spread, 1)


def scatter(residuals: Array, weights: Array) -> Array:
    weighted = residuals * np.sqrt(weights)[:, None]
    return weighted.T @ weighted


def discriminant_projection(
    values: Array, labels: Array, weights: Array, scale: Array, shrinkage: float, extra: int = 0
) -> Projection:
    """The classes - 1 directions that part the classes, each with unit spread within a class.

    `extra` more follow the largest variations within a class, such as effort or arm position.
    They do not part the classes, but let rules tell the conditions apart.
    """
    means = class_means(values, labels, weights)
    centre = means.mean(axis=0)
    within = scatter((values - means[labels]) * scale, weights)
    within[np.diag_indices_from(within)] += shrinkage
    offsets = (means - centre) * scale
    solved = np.linalg.solve(within, offsets.T)
    separation, turn = np.linalg.eigh(offsets @ solved)
    kept = slice(-1, -1 - max(1, min(len(means) - 1, len(centre))), -1)
    directions = solved @ turn[:, kept] / np.sqrt(np.maximum(separation[kept], 1e-12))
    extra = min(extra, len(centre) - directions.shape[1])
    if extra > 0:
        # What the discriminants already tell is taken out, so that no input repeats another.
        told = within @ directions
        widest = _widest_directions(within - told @ told.T, extra)
        directions = np.hstack([directions, widest - directions @ (told.T @ widest)])
    return Projection(centre, directions * scale[:, None])


def _widest_directions(covariance: Array, count: int) -> Array:
    """By subspace iteration, because a whole decomposition takes seconds at 64 channels."""
    directions = np.random.default_rng(0).standard_normal((len(covariance), count))
    for _ in range(12):
        directions = np.linalg.qr(covariance @ directions)[0]
    return directions / np.sqrt((directions * (covariance @ directions)).sum(axis=0) + 1e-12)
