"""The default recipe's features of each channel's size and shape."""

from functools import lru_cache

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.signal.features.base import (
    TINY,
    Windows,
    frequencies,
    row_products,
    taper,
)

_LOWEST, _HIGHEST = 20.0, 450.0
_MAX_AR_ORDER = 16


def mav(windows: Windows) -> Array:
    return np.abs(windows.samples).mean(axis=-1)


def mean_square_root(windows: Windows) -> Array:
    return np.sqrt(np.abs(windows.samples)).mean(axis=-1)


def log_mav(windows: Windows) -> Array:
    """Of the signal and its first two differences."""
    means = windows.magnitudes @ _averaging(windows.magnitudes.shape[-1])
    return np.log(means + TINY).swapaxes(1, 2)


def asymmetry(windows: Windows) -> Array:
    """Energy above zero less energy below, over all of it, of the signal and two differences.

    Action potentials are lopsided in a way that depends on the muscle. Unlike skewness, this
    stays between -1 and 1.
    """
    stack = windows.differences
    signed = row_products(stack, windows.magnitudes)
    return (signed / (row_products(stack, stack) + TINY)).swapaxes(1, 2)


def band_power(windows: Windows, bands: int = 10) -> Array:
    """In bands from 20 to 450 Hz that widen with frequency. A low rate gets fewer of them."""
    return windows.power @ band_matrix(windows.samples.shape[-1], windows.rate, bands)


def log_band_power(windows: Windows, bands: int = 10) -> Array:
    return np.log(band_power(windows, bands) + TINY)


def ar(windows: Windows, order: int = 4) -> Array:
    """a in x[n] = a[0] x[n-1] + a[1] x[n-2] + ..., by Yule-Walker on the tapered window."""
    lags, loading, floor = _yule_walker(order)
    count, channels, length = windows.samples.shape
    padded = np.zeros((count, channels, length + order))
    np.multiply(windows.samples, taper(length), out=padded[..., :length])
    # As sliding_window_view gives it, which would take longer than all the products.
    strides = (*padded.strides, padded.itemsize)
    lagged: Array = np.ndarray((count, channels, order + 1, length), float, padded, 0, strides)
    equations = row_products(lagged, lagged[:, :, :1]).take(lags, axis=2) * loading + floor
    return np.linalg.solve(equations[..., :order], equations[..., order:])[..., 0]


@lru_cache(maxsize=32)
def _averaging(length: int) -> Array:
    return np.full(length, 1 / length)


@lru_cache(maxsize=32)
def band_matrix(length: int, rate: float, count: int = 10) -> Array:
    """Return which lines of the spectrum lie in each band, as (lines, bands)."""
    if not 1 <= count <= 100:
        raise EmgError(f"Band power takes 1 to 100 bands, not {count}.")
    hertz, top = frequencies(length, rate), min(_HIGHEST, rate / 2)
    lowest = min(_LOWEST, top / 4)
    count = max(1, min(count, int((top - lowest) * length / rate / 2)))
    edges = np.linspace(lowest**0.5, top**0.5, count + 1) ** 2
    return ((hertz[:, None] >= edges[:-1] - 1e-9) & (hertz[:, None] < edges[1:] - 1e-9)) * 1.0


@lru_cache(maxsize=32)
def _yule_walker(order: int) -> tuple[Array, Array, Array]:
    """The lag at each place of the equations and their right side, and what keeps them solvable."""
    if not 1 <= order <= _MAX_AR_ORDER:
        raise EmgError(f"ar takes an order of 1 to {_MAX_AR_ORDER}, not {order}.")
    index, diagonal = np.arange(order), np.eye(order, order + 1)
    lags = np.column_stack([np.abs(index[:, None] - index), index + 1])
    return lags, 1 + 1e-6 * diagonal, TINY * diagonal
