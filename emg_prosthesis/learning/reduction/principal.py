"""Standardising and principal components: the papers' ways to prepare a classifier's inputs."""

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.learning.reduction.projection import Projection, inverse_spread, scatter


def standardising(values: Array, weights: Array) -> Projection:
    """Each feature with a mean of 0 and an SD of 1."""
    return Projection(weights @ values, np.diag(_inverse_sd(values, weights)))


def principal_components(
    values: Array, weights: Array, count: int, importance: Array | float = 1.0
) -> Projection:
    """Of the standardised features times their `importance`, largest first, with SDs of 1."""
    centre, scale = weights @ values, _inverse_sd(values, weights) * importance
    variances, directions = np.linalg.eigh(scatter((values - centre) * scale, weights))
    variances, directions = variances[: -count - 1 : -1], directions[:, : -count - 1 : -1]
    spreads = np.sqrt(np.maximum(variances, 1e-6 * variances[0] + 1e-12))
    return Projection(centre, directions / spreads * scale[:, None])


def _inverse_sd(values: Array, weights: Array) -> Array:
    return inverse_spread(values, np.zeros(len(values), dtype=int), weights)
