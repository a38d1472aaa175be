"""Noise whose size follows a script of flexor and extensor efforts."""

import numpy as np

from emg_prosthesis.recordings import Recording

RATE = 1000
REST, FLEX, EXTEND, BOTH = (0, 0), (1, 0), (0, 1), (1, 1)
CALIBRATION = [(REST, 2), (FLEX, 1.5), (REST, 1), (EXTEND, 1.5), (REST, 1)] * 2


def two_muscles(script, seed=0, cross_talk=0.25):
    """`script` holds (efforts, seconds). The second electrode has five times the gain."""
    efforts = np.concatenate([np.tile(e, (round(seconds * RATE), 1)) for e, seconds in script])
    random = np.random.default_rng(seed)
    firing = efforts * random.standard_normal(efforts.shape)
    samples = firing + cross_talk * firing[:, ::-1] + random.normal(0, 0.03, efforts.shape)
    return Recording(samples * [1, 5], RATE, ("flexor", "extensor"))
