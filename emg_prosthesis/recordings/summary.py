"""What a recording holds, gathered piece by piece."""

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.recordings.pieces import Marks
from emg_prosthesis.recordings.recording import Recording


class Summary(Marks):
    def __init__(self) -> None:
        super().__init__()
        self.name, self.rate = "", 0.0
        self.channels: tuple[str, ...] = ()
        self.mean: Array = np.zeros(1)
        self._squares: Array = np.zeros(1)

    @property
    def std(self) -> Array:
        return np.asarray(np.sqrt(self._squares / self.samples))

    def add(self, piece: Recording) -> None:
        count, before = len(piece.samples), self.samples
        super().add(piece)
        self.name, self.rate, self.channels = piece.name, piece.rate, piece.channels
        shift = piece.samples.mean(axis=0) - self.mean
        own = piece.samples.var(axis=0) * count
        self._squares = self._squares + own + shift**2 * (before * count / self.samples)
        self.mean = self.mean + shift * (count / self.samples)
