"""The signal of ordinary use, gathered a minute at a time for keeping up."""

import numpy as np

from emg_prosthesis.learning.online.session import Chunk
from emg_prosthesis.recordings.recording import Recording


class RecentUse:
    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self.clear()

    def clear(self) -> None:
        self._chunks, self._breaks, self._length = list[Chunk](), list[int](), 0

    def hear(self, chunk: Chunk) -> Recording | None:
        """Gives what was gathered each time that there is enough."""
        if self._chunks:
            last = self._chunks[-1]
            if (last.rate, last.samples.shape[1]) != (chunk.rate, chunk.samples.shape[1]):
                self.clear()
            elif chunk.first_sample != last.first_sample + len(last.samples):
                self._breaks.append(self._length)
        self._chunks.append(chunk)
        self._length += len(chunk.samples)
        if self._length < self._seconds * chunk.rate:
            return None
        samples = np.concatenate([each.samples for each in self._chunks])
        names = tuple(f"ch{number + 1}" for number in range(samples.shape[1]))
        use = Recording(samples, chunk.rate, names, (), tuple(self._breaks), name="recent use")
        self.clear()
        return use
