"""The causal band-pass and notch."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from emg_prosthesis._types import Array

MAINS_FREQUENCIES = (50.0, 60.0)
_ORDER = 2
_NOTCH_WIDTH = 4.0
_NEAR_NYQUIST = 0.46


def filter_sections(rate: float, band: tuple[float, float], mains: float) -> Array:
    """Second-order sections. A cut-off that the rate cannot carry is left out."""
    from scipy import signal

    low, high = band
    sections = [signal.butter(_ORDER, low, "highpass", fs=rate, output="sos")]
    if high < _NEAR_NYQUIST * rate:
        sections.append(signal.butter(_ORDER, high, "lowpass", fs=rate, output="sos"))
    if 0 < mains < _NEAR_NYQUIST * rate:
        sections.append(np.concatenate(signal.iirnotch(mains, mains / _NOTCH_WIDTH, fs=rate)))
    return np.vstack(sections)


@lru_cache(maxsize=8)
def _block_matrix(rate: float, band: tuple[float, float], mains: float, block: int) -> Array:
    """[samples, state] @ matrix is [filtered samples, next state]."""
    from scipy.signal import sosfilt

    sections = filter_sections(rate, band, mains)
    unit = np.eye(block + 2 * len(sections))
    state = unit[:, block:].reshape(len(unit), -1, 2).swapaxes(0, 1)
    filtered, state = sosfilt(sections, unit[:, :block], zi=state)
    return np.hstack([filtered, state.swapaxes(0, 1).reshape(len(unit), -1)])


class BlockFilter:
    """Filters a block at a time with one product, in a tenth of the time of a call to `sosfilt`.

    The blocks are the same however the signal was cut up, and so is the result.
    """

    def __init__(self, rate: float, band: tuple[float, float], mains: float, block: int) -> None:
        self._matrix = _block_matrix(rate, band, mains, block)
        self._block = block
        self._work: Array | None = None

    def reset(self) -> None:
        self._work = None

    def __call__(self, samples: Array, out: Array) -> None:
        """Both are (channels, a whole number of blocks)."""
        block = self._block
        if self._work is None:
            # As if the first sample had always been there, so that an offset does not ring.
            self._offset = samples[:, :1].copy()
            self._work = np.zeros((len(samples), len(self._matrix)))
        work, centred = self._work, samples - self._offset
        for start in range(0, samples.shape[1], block):
            work[:, :block] = centred[:, start : start + block]
            work = work @ self._matrix
            out[:, start : start + block] = work[:, :block]
        self._work = work


def find_mains(signals: Iterable[Array], rate: float) -> float:
    """Whichever of 50 and 60 Hz stands out more in these (samples, channels). 50 in doubt."""
    length = round(rate / 2)
    beside = np.array([0.0, -4.0, 4.0])
    frequencies = np.add.outer(MAINS_FREQUENCIES, beside).ravel()
    waves = np.exp(2j * np.pi * np.outer(frequencies, np.arange(length)) / rate)
    waves *= np.hanning(length)
    contrast = [np.zeros((2, 1))]
    for samples in signals:
        count = len(samples) // length
        parts = samples[: count * length].reshape(count, length, samples.shape[1])
        for part in parts[:: count // 100 + 1]:
            with np.errstate(all="ignore"):
                power = np.abs(waves @ (part - part.mean(axis=0))).reshape(2, 3, -1) ** 2
                contrast.append(np.log(power[:, 0] / power[:, 1:].mean(axis=1)))
    found = np.hstack(contrast)
    fifty, sixty = found[:, np.isfinite(found).all(axis=0)].mean(axis=1)
    return MAINS_FREQUENCIES[int(sixty > max(fifty, -0.2) + 0.1)]
