"""Thins the EMG to what a screen can show."""

import numpy as np

from emg_prosthesis._types import Array

POINTS_PER_SECOND = 80
MOST_CHANNELS = 32


class Trace:
    """Keeps the lowest and highest sample of each stretch, so that no spike is lost."""

    def __init__(self) -> None:
        self._left = np.empty((0, 0))
        self._count = 0

    def thin(self, blocks: list[Array], rate: float) -> dict[str, object]:
        """`low` and `high` are (points, channels), with None for what is not a number."""
        width = blocks[-1].shape[1]
        samples = np.concatenate([part for part in (self._left, *blocks) if part.shape[1] == width])
        stride = max(1, round(rate / POINTS_PER_SECOND))
        whole = len(samples) - len(samples) % stride
        self._left = samples[whole:]
        stretches = samples[:whole, :MOST_CHANNELS].reshape(-1, stride, min(width, MOST_CHANNELS))
        self._count += 1
        low, high = (_listed(ends) for ends in (stretches.min(axis=1), stretches.max(axis=1)))
        return {"id": self._count, "rate": rate / stride, "low": low, "high": high}


def _listed(values: Array) -> list[list[float | None]]:
    finite = np.isfinite(values)
    return (values if finite.all() else np.where(finite, values, np.array(None))).tolist()
