"""What a failing electrode does to one channel."""

import numpy as np

from emg_prosthesis.signal.electrodes import states


def spoil(samples, rate, channel, start, state):
    """A copy in which the channel has that fault from sample `start` on."""
    spoiled, size = samples.copy(), samples[:, channel].std()
    signal, seconds = spoiled[start:, channel], np.arange(len(samples) - start) / rate
    noise = np.random.default_rng(0).normal(size=len(signal))
    spoiled[start:, channel] = {
        states.FLAT: 0 * signal + size,
        states.CLIPPED: np.clip(1000 * (signal - signal.mean()), -3 * size, 3 * size),
        states.HUMMING: signal + 20 * size * np.sin(2 * np.pi * 50 * seconds),
        states.LIFTED: 30 * size * (noise + np.sin(2 * np.pi * 3 * seconds)),
        states.NOT_FINITE: np.nan * signal,
    }[state]
    return spoiled
