"""A virtual forearm. Its signal is synthetic, and says nothing about accuracy on people."""

import zlib
from functools import lru_cache

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST, parts_of

# Angle round the forearm in turns, depth in radii, and the spectrum's peak in Hz.
_MUSCLES = {
    "finger_flexors": (0.00, 0.35, 75.0),
    "radial_wrist_flexor": (0.10, 0.20, 105.0),
    "thumb_flexor": (0.22, 0.35, 130.0),
    "radial_wrist_extensor": (0.40, 0.20, 115.0),
    "finger_extensors": (0.52, 0.25, 80.0),
    "ulnar_wrist_extensor": (0.64, 0.20, 125.0),
    "deep_finger_flexor": (0.78, 0.40, 60.0),
    "ulnar_wrist_flexor": (0.89, 0.20, 110.0),
}
_ACTIVATION = {
    REST: (0, 0, 0, 0, 0, 0, 0, 0),
    "open": (0.10, 0.10, 0.15, 0.25, 1.00, 0.40, 0.05, 0.20),
    "close": (1.00, 0.20, 0.50, 0.40, 0.20, 0.30, 1.00, 0.25),
    "wrist_flexion": (0.25, 1.00, 0.10, 0.05, 0.05, 0.10, 0.15, 0.90),
    "wrist_extension": (0.05, 0.05, 0.05, 1.00, 0.35, 0.85, 0.05, 0.05),
    "pinch": (0.70, 0.10, 0.55, 0.15, 0.40, 0.05, 0.15, 0.05),
    "thumb_flexion": (0.10, 0.15, 1.00, 0.10, 0.05, 0.20, 0.10, 0.05),
}
_FULL_EFFORT_MILLIVOLTS = 0.6
_NOISE_MILLIVOLTS = 0.006
_HUM_MILLIVOLTS = 0.004
_RISE_SECONDS = 0.05


@lru_cache(maxsize=64)
def _activation(gesture: str) -> Array:
    """Any other name gets a pattern of its own, so that new gestures can be tried."""
    if gesture in _ACTIVATION:
        return np.array(_ACTIVATION[gesture], dtype=float)
    if len(parts := parts_of(gesture)) > 1:  # a muscle that serves both does not work twice as hard
        return np.sqrt(sum(np.square(_activation(part)) for part in parts))
    pattern = np.random.default_rng(zlib.crc32(gesture.encode())).random(len(_MUSCLES)) ** 2
    return 0.05 + pattern / pattern.max()


class Forearm:
    """Eight muscles under a ring of electrodes. The seed changes the noise, not the anatomy."""

    def __init__(self, rate: float, channels: int, seed: int = 0, mains: float = 50.0) -> None:
        self._rate, self._mains = rate, mains
        self._random = np.random.default_rng(seed)
        angle, depth, peak = np.array(list(_MUSCLES.values())).T
        apart = np.sin(np.pi * (angle[:, None] - np.arange(channels) / channels)) * 2
        self._cross_talk = 1 / (1 + (apart**2 + depth[:, None] ** 2) / 0.25)
        self._hum = _HUM_MILLIVOLTS * self._random.uniform(0.5, 1.5, channels)
        self._hop = max(8, int(rate / 4))
        ratio = np.fft.rfftfreq(2 * self._hop, 1 / rate)[:, None] / peak
        spectrum = ratio**2 / (1 + ratio**2) ** 1.75
        self._spectrum = spectrum / np.sqrt((spectrum**2).mean(axis=0))
        self._taper = np.sin(np.pi * (np.arange(2 * self._hop) + 0.5) / (2 * self._hop))[:, None]
        self._tail = self._burst()[self._hop :]
        self._firing = np.empty((0, len(_MUSCLES)))
        self._background = np.empty((0, channels))
        self._made = 0
        self._tension = np.zeros(len(_MUSCLES))

    def contract(self, gesture: str, effort: float, count: int) -> Array:
        """The next (count, channels) millivolts, at an effort between 0 and 1."""
        while len(self._firing) < count:
            self._refill()
        target = _FULL_EFFORT_MILLIVOLTS * effort * _activation(gesture)
        fade = np.exp(np.arange(-1, -count - 1, -1) / (_RISE_SECONDS * self._rate))
        tension = target + fade[:, None] * (self._tension - target)
        self._tension = tension[-1]
        samples = (tension * self._firing[:count]) @ self._cross_talk + self._background[:count]
        self._firing, self._background = self._firing[count:], self._background[count:]
        return samples

    def _burst(self) -> Array:
        """Tapered noise with each muscle's spectrum. No two bursts are equally strong."""
        white = self._random.standard_normal((2 * self._hop, len(_MUSCLES)))
        shaped = np.fft.irfft(np.fft.rfft(white, axis=0) * self._spectrum, axis=0)
        return shaped * self._taper * self._random.lognormal(0, 0.1, len(_MUSCLES))

    def _refill(self) -> None:
        burst = self._burst()
        self._firing = np.concatenate([self._firing, self._tail + burst[: self._hop]])
        self._tail = burst[self._hop :]
        seconds = (self._made + np.arange(self._hop)) / self._rate
        self._made += self._hop
        hum = np.sin(2 * np.pi * self._mains * seconds)[:, None] * self._hum
        noise = self._random.normal(0, _NOISE_MILLIVOLTS, hum.shape)
        self._background = np.concatenate([self._background, hum + noise])
