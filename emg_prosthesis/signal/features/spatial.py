"""Features of channel pairs: where in the arm the activity is."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.signal.features.base import TINY, Windows, row_products

# Each variance grows by this share of itself, so that twin channels have a logarithm too.
_LOADING = 1e-4


def log_covariance(windows: Windows, differences: int = 1) -> Array:
    """The matrix logarithm of the covariance of the signal and of its first differences."""
    if differences not in (0, 1, 2):
        raise EmgError(f"log_covariance takes 0, 1 or 2 differences, not {differences}.")
    stack = windows.differences[:, : differences + 1]
    products = stack @ stack.swapaxes(-1, -2)
    return matrix_log(products * _weights(*stack.shape[-2:]))


def lead(windows: Windows) -> Array:
    """How far each channel runs ahead of each other one: its level against their slope."""
    signal, slope = windows.differences[:, 0], windows.differences[:, 1]
    level = signal - slope / 2
    sizes = np.sqrt(row_products(level, level))[..., None]
    sizes = sizes * np.sqrt(row_products(slope, slope))[:, None]
    correlation = level @ slope.swapaxes(-1, -2) / (sizes + TINY)
    return (correlation - correlation.swapaxes(-1, -2))[:, None]


def matrix_log(matrices: Array) -> Array:
    """Rounding can make the eigenvalue of a silent channel negative."""
    return matrix_function(matrices, lambda values: np.log(np.abs(values) + TINY))


def matrix_function(matrices: Array, function: Callable[[Array], Array]) -> Array:
    values, vectors = np.linalg.eigh(matrices)
    return (vectors * function(values)[..., None, :]) @ vectors.swapaxes(-1, -2)


@lru_cache(maxsize=32)
def _weights(channels: int, length: int) -> Array:
    return (1 + _LOADING * np.eye(channels)) / length
