"""Thins the EMG to what a screen can show."""

import base64

import numpy as np

from emg_prosthesis._support.types import Array

POINTS_PER_SECOND = 80
MOST_CHANNELS = 32


class Trace:
    """Keeps the lowest and highest sample of each stretch, so that no spike is lost."""

    def __init__(self) -> None:
        self._left = np.empty((0, 0))
        self._count = 0

    def thin(self, blocks: list[Array], rate: float) -> dict[str, object]:
        """`ends` is (points, channels, 2) in float32 and base64, which is quicker than digits."""
        width = blocks[-1].shape[1]
        samples = np.concatenate([part for part in (self._left, *blocks) if part.shape[1] == width])
        stride = max(1, round(rate / POINTS_PER_SECOND))
        whole = len(samples) - len(samples) % stride
        self._left = samples[whole:]
        channels = min(width, MOST_CHANNELS)
        stretches = samples[:whole, :channels].reshape(-1, stride, channels)
        ends = np.empty((len(stretches), channels, 2), "<f4")
        with np.errstate(all="ignore"):
            ends[..., 0], ends[..., 1] = stretches.min(axis=1), stretches.max(axis=1)
        self._count += 1
        text = base64.b64encode(ends.tobytes()).decode()
        return {"id": self._count, "rate": rate / stride, "channels": channels, "ends": text}
