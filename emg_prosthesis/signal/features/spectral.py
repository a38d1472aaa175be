"""Features of a window's spectrum."""

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.signal.features.base import TINY, Windows, frequencies
from emg_prosthesis.signal.features.shape import ar


def mean_frequency(windows: Windows) -> Array:
    """In Hz."""
    hertz = frequencies(windows.samples.shape[-1], windows.rate)
    return windows.power @ hertz / (windows.power.sum(axis=-1) + TINY)


def median_frequency(windows: Windows) -> Array:
    """In Hz: half the power lies below it. Each line's power is spread over its own width."""
    total = np.cumsum(windows.power, axis=-1)
    half = total[..., -1:] / 2
    line = (total < half).sum(axis=-1, keepdims=True)
    excess = np.take_along_axis(total, line, axis=-1) - half
    place = line + 0.5 - excess / (np.take_along_axis(windows.power, line, axis=-1) + TINY)
    spacing = frequencies(windows.samples.shape[-1], windows.rate)[1]
    return np.where(half > 0, place * spacing, 0)[..., 0]


def fft(windows: Windows) -> Array:
    """The size of each Fourier coefficient over the window's length. With `parts`, an STFT."""
    return np.abs(np.fft.rfft(windows.samples)) / windows.samples.shape[-1]


def cepstrum(windows: Windows, order: int = 4) -> Array:
    """Coefficients 1 to `order` of the cepstrum of the AR model of that order."""
    weights = ar(windows, order)
    found = weights.copy()
    for n in range(1, order):
        for k in range(n):
            found[..., n] += (k + 1) / (n + 1) * found[..., k] * weights[..., n - 1 - k]
    return found
