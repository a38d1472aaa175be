"""The classic features of a window's size and of how often it turns.

A threshold is a multiple of the window's own RMS, so it suits volts and converter counts alike.
"""

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.signal.features.base import Windows, row_products
from emg_prosthesis.signal.features.views import in_parts


def iemg(windows: Windows) -> Array:
    return np.abs(windows.samples).sum(axis=-1)


def mav_slope(windows: Windows, segments: int = 2) -> Array:
    """The change of MAV from each segment to the next."""
    if segments < 2:
        raise EmgError(f"mav_slope takes 2 or more segments, not {segments}.")
    return np.diff(np.abs(in_parts(windows.samples, segments)).mean(axis=-1))


def rms(windows: Windows) -> Array:
    return np.sqrt(row_products(windows.samples, windows.samples) / windows.samples.shape[-1])


def variance(windows: Windows) -> Array:
    return windows.samples.var(axis=-1, ddof=1)


def sd(windows: Windows) -> Array:
    return np.sqrt(variance(windows))


def waveform_length(windows: Windows) -> Array:
    return np.abs(np.diff(windows.samples)).sum(axis=-1)


def zero_crossings(windows: Windows, threshold: float = 0.05) -> Array:
    """Changes of sign by a step that is larger than the threshold."""
    large = np.abs(np.diff(windows.samples)) > _limit(windows, threshold)
    return (sign_changes(windows.samples) & large).sum(axis=-1, dtype=float)


def slope_sign_changes(windows: Windows, threshold: float = 0.05) -> Array:
    """Peaks and troughs with a step on either side that is larger than the threshold."""
    steps = np.diff(windows.samples)
    large = np.abs(steps) > _limit(windows, threshold)
    return (sign_changes(steps) & (large[..., 1:] | large[..., :-1])).sum(axis=-1, dtype=float)


def willison_amplitude(windows: Windows, threshold: float = 0.5) -> Array:
    """Steps that are larger than the threshold."""
    return (np.abs(np.diff(windows.samples)) > _limit(windows, threshold)).sum(axis=-1, dtype=float)


def sign_changes(values: Array) -> Array:
    return values[..., 1:] * values[..., :-1] < 0


def _limit(windows: Windows, threshold: float) -> Array:
    if not 0 <= threshold <= 10:
        raise EmgError(
            f"A threshold is in the window's RMS. Set it from 0 to 10, not {threshold:g}."
        )
    return threshold * rms(windows)[..., None]
