"""The causal band-pass and notch."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from emg_prosthesis._support.types import Array

MAINS_FREQUENCIES = (50.0, 60.0)
_NOTCH_WIDTH = 4.0
_NEAR_NYQUIST = 0.46


def filter_sections(rate: float, band: tuple[float, float], mains: float) -> Array:
    """Second-order Butterworth sections and a notch, in scipy's layout.

    A cut-off that the rate cannot carry is left out. scipy.signal gives the same numbers, but
    importing it would take half of the time that the graph has to start, and 60 MB.
    """
    low, high = band
    sections = [_butterworth(low / rate, high_pass=True)]
    if high < _NEAR_NYQUIST * rate:
        sections.append(_butterworth(high / rate, high_pass=False))
    if 0 < mains < _NEAR_NYQUIST * rate:
        gain = 1 / (1 + np.tan(np.pi * _NOTCH_WIDTH / rate))
        middle = -2 * gain * np.cos(2 * np.pi * mains / rate)
        sections.append(np.array([gain, middle, gain, 1, middle, 2 * gain - 1]))
    return np.array(sections)


def _butterworth(cycles_per_sample: float, high_pass: bool) -> Array:
    k = np.tan(np.pi * cycles_per_sample)
    numerator = [1, -2, 1] if high_pass else [k * k, 2 * k * k, k * k]
    denominator = [1 + 2**0.5 * k + k * k, 2 * (k * k - 1), 1 - 2**0.5 * k + k * k]
    return np.array([*numerator, *denominator]) / denominator[0]


@lru_cache(maxsize=8)
def _block_matrices(
    rate: float, band: tuple[float, float] | None, mains: float, block: int
) -> tuple[Array, Array]:
    """What [samples, state] gives: the filtered samples, two differences, and the next state."""
    sections = filter_sections(rate, band, mains) if band else np.empty((0, 6))
    # Filter each unit vector. The state ends with the last two filtered samples.
    rows = np.eye(block + 2 * len(sections) + 2)
    for index, (b0, b1, b2, _, a1, a2) in enumerate(sections):
        first, second = rows[block + 2 * index : block + 2 * index + 2]
        for sample in rows[:block]:
            filtered = b0 * sample + first
            first[:] = b1 * sample - a1 * filtered + second
            second[:] = b2 * sample - a2 * filtered
            sample[:] = filtered
    history = np.vstack([rows[-2:], rows[:block]])
    outputs = [np.diff(history, order, axis=0)[-block:].T for order in range(3)]
    return np.ascontiguousarray(outputs), np.vstack([rows[block:-2], history[-2:]]).T.copy()


class BlockFilter:
    """Filters a block at a time with one product, in a tenth of the time of a call to `sosfilt`.

    The blocks are the same however the signal was cut up, and so is the result. With no `band`
    the signal passes as it is.
    """

    def __init__(
        self, rate: float, band: tuple[float, float] | None, mains: float, block: int
    ) -> None:
        self._to_outputs, self._to_state = _block_matrices(rate, band, mains, block)
        self._block, self._centred = block, band is not None
        self._state: Array | None = None

    def reset(self) -> None:
        self._state = None

    def __call__(self, samples: Array) -> Array:
        """(channels, whole blocks) to (3, channels, the same): filtered, and two differences."""
        block, channels = self._block, len(samples)
        if self._state is None:
            # As if the first sample had always been there, so that an offset does not ring.
            self._offset = samples[:, :1, None] * self._centred
            self._state = np.zeros((channels, self._to_state.shape[1]))
        work = np.empty((channels, samples.shape[1] // block, len(self._to_state)))
        np.subtract(samples.reshape(channels, -1, block), self._offset, out=work[..., :block])
        for inputs in work.swapaxes(0, 1):
            inputs[:, block:] = self._state
            self._state = inputs.dot(self._to_state)
        return (work.reshape(-1, work.shape[2]) @ self._to_outputs).reshape(3, channels, -1)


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
