"""Features of how a window's values are distributed, and how regular they are."""

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.signal.features.base import TINY, Windows, row_products


def kurtosis(windows: Windows) -> Array:
    """Pearson's, which is 3 for Gaussian noise."""
    squares = np.square(_standardised(windows.samples))
    return row_products(squares, squares) / squares.shape[-1]


def skewness(windows: Windows) -> Array:
    scores = _standardised(windows.samples)
    return row_products(np.square(scores), scores) / scores.shape[-1]


def apen(windows: Windows, m: int = 2, r: float = 0.2) -> Array:
    """Approximate entropy (Pincus, 1991): runs of `m` samples, alike within `r` SDs."""
    if not (1 <= m <= 10 and 0 < r <= 10):
        raise EmgError(f"apen takes an m of 1 to 10 and an r above 0 up to 10, not {m} and {r:g}.")
    if windows.samples.shape[-1] <= m:
        raise ValueError("too few samples")
    scores = _standardised(windows.samples)
    entropy = np.zeros(scores.shape[:-1])
    # One at a time, because each takes the square of its length. A silenced channel takes none.
    for place in zip(*np.nonzero(scores.any(axis=-1)), strict=True):
        alike = near = np.abs(scores[place][:, None] - scores[place]) <= r
        for shift in range(1, m):
            alike = alike[:-1, :-1] & near[shift:, shift:]
        entropy[place] = _regularity(alike) - _regularity(alike[:-1, :-1] & near[m:, m:])
    return entropy


def _regularity(alike: Array) -> float:
    return float(np.log(alike.sum(axis=1, dtype=np.int32) / len(alike)).mean())


def _standardised(samples: Array) -> Array:
    """All 0 for a constant window."""
    centred = samples - samples[..., :1]
    centred -= centred.mean(axis=-1, keepdims=True)
    return centred / np.sqrt(row_products(centred, centred) / centred.shape[-1] + TINY)[..., None]
