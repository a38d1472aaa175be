"""Features of a sensor that gives a smoothed amplitude.

`floor`, in the signal's unit, is a level below which differences say nothing of the muscle.
"""

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.signal.features.base import TINY, Windows
from emg_prosthesis.signal.features.shape import mav


def log_level(windows: Windows, floor: float = 0.0) -> Array:
    return np.log(mav(windows) + abs(floor) + TINY)


def share(windows: Windows, floor: float = 0.0) -> Array:
    """Each channel's part in the whole, which effort does not change. It fades to 0 at rest."""
    levels = mav(windows)
    return levels / np.sqrt(np.square(levels).sum(axis=-1, keepdims=True) + floor**2 + TINY)


def trend(windows: Windows, floor: float = 0.0) -> Array:
    """Growth from the first half to the second. An envelope fades for a second after a gesture."""
    sizes, half = np.abs(windows.samples) + abs(floor) + TINY, windows.samples.shape[-1] // 2
    return np.log(sizes[..., half:].mean(axis=-1) / sizes[..., :half].mean(axis=-1))
