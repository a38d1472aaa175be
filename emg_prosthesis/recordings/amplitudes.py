"""How strong each channel is from moment to moment, gathered piece by piece in little memory."""

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.signal.envelope import MIN_RAW_RATE
from emg_prosthesis.signal.filters import MAINS_FREQUENCIES

_BLOCK_SECONDS = 0.1


class Amplitudes:
    """Keeps the mean and the power of each block of `length` samples, from the sample `first`."""

    def __init__(self, rate: float, first: int = 0) -> None:
        self._first = first
        self.rate, self.length = rate, max(1, round(_BLOCK_SECONDS * rate))
        phases = 2 * np.pi * np.arange(self.length) / rate
        hum = [wave(hz * phases) for hz in MAINS_FREQUENCIES for wave in (np.sin, np.cos)]
        #: What is no part of raw EMG: an offset, a drift and the hum of the mains.
        self._unwanted = np.linalg.qr(np.column_stack([np.ones(self.length), phases, *hum]))[0].T
        self._waiting: Array | None = None
        self._means: list[Array] = []
        self._powers: list[Array] = []

    def add(self, samples: Array) -> None:
        if self._waiting is not None and len(self._waiting):
            samples = np.concatenate([self._waiting, samples])
        whole = len(samples) // self.length * self.length
        blocks = np.asarray(samples[:whole], float).reshape(-1, self.length, samples.shape[1])
        self._waiting = np.array(samples[whole:])
        with np.errstate(all="ignore"):
            means = np.einsum("blc->bc", blocks) / self.length
            centred = blocks - means[:, None]
            unwanted = np.square(self._unwanted @ centred).sum(axis=1)
            total = np.einsum("blc,blc->bc", centred, centred)
            # What rounding leaves of a pure hum is no signal.
            powers = np.where(unwanted < (1 - 1e-9) * total, total - unwanted, 0) / self.length
        self._means.append(np.nan_to_num(means, posinf=0, neginf=0))
        self._powers.append(np.nan_to_num(powers, posinf=0, neginf=0))

    def between(self, start: int, stop: int) -> tuple[int, Array]:
        """Returns the first sample of the whole blocks in a stretch, and a row for each of them."""
        if len(self._means) > 1:
            self._means = [np.concatenate(self._means)]
            self._powers = [np.concatenate(self._powers)]
        rows = slice(-((self._first - start) // self.length), (stop - self._first) // self.length)
        means, powers = self._means[0][rows], self._powers[0][rows]
        levels = np.abs(means) if self._is_envelope(means, powers) else np.sqrt(powers)
        padded = np.pad(levels, ((1, 1), (0, 0)), "edge")
        first = self._first + rows.start * self.length
        return first, (padded[:-2] + 2 * levels + padded[2:]) / 4

    def _is_envelope(self, means: Array, powers: Array) -> bool:
        low, high = np.percentile(means, [2, 98], axis=0)
        swells = (means.var(axis=0) > 3 * powers.mean(axis=0)) & (high > 1.5 * low)
        return self.rate < MIN_RAW_RATE or bool(low.min() >= 0 and swells.any())
