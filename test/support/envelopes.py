"""Two hobby envelope sensors, on a flexor and an extensor, with invented levels."""

import numpy as np
from scipy.signal import lfilter

from emg_prosthesis.recordings.recording import Contraction, Recording

LEVELS = {"rest": (60, 60), "close": (500, 140), "open": (130, 450), "both": (570, 530)}
CALIBRATION = [("rest", 3), ("close", 2), ("rest", 2), ("open", 2)] * 2 + [("rest", 1)]
PAUSE = ("rest", 1.5)


def envelopes(script, rate=100, seed=1):
    """`script` has a gesture and its seconds, and perhaps a share of the usual effort."""
    rows, labels = [], []
    for gesture, seconds, *effort in script:
        start, count = len(rows), round(seconds * rate)
        rows += [60 + (np.array(LEVELS[gesture]) - 60) * np.prod(effort)] * count
        labels.append(Contraction(start + min(count - 1, rate // 2), start + count, gesture, 0))
    kept = np.exp(-1 / (0.06 * rate))
    smooth = 60 + lfilter([1 - kept], [1, -kept], np.array(rows) - 60.0, axis=0)
    noise = np.random.default_rng(seed).normal(0, 2, smooth.shape)
    return Recording(np.round(smooth + noise), rate, ("flexor", "extensor"), tuple(labels))


def pulses(gesture, count, on=0.3, off=0.3):
    return [PAUSE, *[(gesture, on), ("rest", off)] * count, PAUSE]
