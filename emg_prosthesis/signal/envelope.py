"""Telling a smoothed amplitude from raw EMG."""

import numpy as np

from emg_prosthesis._support.types import Array

MIN_RAW_RATE = 120.0
_FAST_SECONDS = 0.05


def looks_like_envelope(samples: Array, rate: float) -> bool:
    """Whether (samples, channels), half a second or more, is an amplitude such as MyoWare's ENV.

    An envelope is never negative, rests near its minimum, and changes slowly. Raw EMG with an
    offset or a drifting baseline is centred far from zero compared with how much it moves.
    """
    if rate < MIN_RAW_RATE:
        return True
    samples = samples[np.isfinite(samples).all(axis=1)]
    span = int(_FAST_SECONDS * rate)
    if len(samples) < 4 * span or samples.min() < 0:
        return False
    blocks = samples[: len(samples) // span * span].reshape(-1, span, samples.shape[1])
    means = blocks.mean(axis=1)
    slow, fast = means.var(axis=0), blocks.var(axis=1).mean(axis=0)
    low, high = np.percentile(means, [2, 98], axis=0)
    moving = slow + fast > 0
    envelope = (slow > 3 * fast) & (high > 1.5 * low)
    return bool(moving.any() and envelope[moving].mean() >= 0.5)
