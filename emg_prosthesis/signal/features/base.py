"""What a feature is given, and what it says about itself."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache

import numpy as np

from emg_prosthesis._support.types import Array

#: Keeps the logarithm of a silent channel finite, and is far below any real signal's square.
TINY = 1e-100
_LEAST_PADDING = 16
_TAPERED_SHARE = 0.2


class Kind(Enum):
    #: (windows, channels) or (windows, channels, values).
    CHANNEL = 0
    #: (windows, matrices, channels, channels): logarithms of covariance matrices.
    LOG_COVARIANCE = 1
    #: (windows, matrices, channels, channels), each the negative of its transpose.
    ANTISYMMETRIC = 2
    #: (windows, channels): parts of a whole, whose squares sum to at most 1.
    SHARE = 3

    @property
    def per_channel(self) -> bool:
        return self in (Kind.CHANNEL, Kind.SHARE)


@dataclass(frozen=True)
class Feature:
    """`compute` takes a Windows, and its settings as keywords."""

    compute: Callable[..., Array]
    kind: Kind = Kind.CHANNEL


class Windows:
    """(windows, channels, samples) of filtered signal, with the steps that features share.

    Overlapping windows can share their differences and magnitudes, so a caller may bring those.
    """

    def __init__(
        self,
        samples: Array,
        rate: float,
        differences: Array | None = None,
        magnitudes: Array | None = None,
    ) -> None:
        self.samples, self.rate = samples, rate
        self._differences, self._magnitudes = differences, magnitudes
        self._power: Array | None = None

    @property
    def differences(self) -> Array:
        """(windows, 3, channels, samples - 2): the signal and its first two differences."""
        if self._differences is None:
            signal, slope = self.samples, np.diff(self.samples)
            self._differences = np.stack([signal[..., 2:], slope[..., 1:], np.diff(slope)], axis=1)
        return self._differences

    @property
    def magnitudes(self) -> Array:
        if self._magnitudes is None:
            self._magnitudes = np.abs(self.differences)
        return self._magnitudes

    @property
    def power(self) -> Array:
        """The tapered windows' power at `frequencies(samples, rate)`."""
        if self._power is None:
            count, channels, length = self.samples.shape
            # Padded here, because numpy takes twice as long when it pads.
            padded = np.zeros((count, channels, transform_length(length)))
            np.multiply(self.samples, taper(length), out=padded[..., :length])
            squares = np.fft.rfft(padded).view(float)
            squares *= squares
            self._power = squares[..., ::2] + squares[..., 1::2]
        return self._power


def _row_products(first: Array, second: Array) -> Array:
    return (first[..., None, :] @ second[..., None])[..., 0, 0]


#: The sum of products along the last axis, with no temporary array. numpy 2 has it built in.
row_products: Callable[[Array, Array], Array] = getattr(np, "vecdot", _row_products)


@lru_cache(maxsize=32)
def taper(length: int) -> Array:
    """A Tukey window, scaled so that the power spectrum sums to about the mean square."""
    position = (np.arange(length) + 0.5) / length
    edge = np.minimum(np.minimum(position, 1 - position) * 2 / _TAPERED_SHARE, 1)
    shape = np.sin(np.pi / 2 * edge) ** 2
    return shape * np.sqrt(2 / (shape @ shape * transform_length(length)))


@lru_cache(maxsize=32)
def transform_length(length: int) -> int:
    """A length that is quick to transform. Padding gives a short window's bands more bins."""
    sizes = (odd * 2**power for odd in (1, 3, 5, 9, 15, 27) for power in range(1, 20))
    return min(size for size in sizes if size >= length + _LEAST_PADDING)


def frequencies(length: int, rate: float) -> Array:
    return np.fft.rfftfreq(transform_length(length), 1 / rate)
