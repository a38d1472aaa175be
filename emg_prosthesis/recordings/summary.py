"""What a recording holds, gathered piece by piece."""

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST
from emg_prosthesis.recordings.amplitudes import Amplitudes
from emg_prosthesis.recordings.bursts import find_bursts
from emg_prosthesis.recordings.pieces import Marks
from emg_prosthesis.recordings.recording import Recording


class Summary(Marks):
    def __init__(self) -> None:
        super().__init__()
        #: How many contractions of each gesture `find_bursts` has found.
        self.found: dict[str, int] = {}
        self._amplitudes: Amplitudes | None = None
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
        if not self._amplitudes and set(piece.gestures) - {REST}:
            self._amplitudes = Amplitudes(piece.rate, before)
        if self._amplitudes:
            self._amplitudes.add(piece.samples)
        self.name, self.rate, self.channels = piece.name, piece.rate, piece.channels
        shift = piece.samples.mean(axis=0) - self.mean
        own = piece.samples.var(axis=0) * count
        self._squares = self._squares + own + shift**2 * (before * count / self.samples)
        self.mean = self.mean + shift * (count / self.samples)

    def find_bursts(self) -> list[str]:
        """Splits the labels as training would, and returns the notes on that."""
        if self._amplitudes is None:
            return []
        (found,) = find_bursts([(self.contractions, self._amplitudes)])
        self.contractions, self.found = list(found.contractions), found.counts
        return found.notes
