"""A feature, a source and a hand in a package of their own. pyproject.toml gives their names.

pip install ./examples/plugin
emg-prosthesis train arm.csv -o arm.model --features log_mav,log_teager
emg-prosthesis run --source pulses --hand printing --model arm.model
"""

import numpy as np

from emg_prosthesis.hands import Hand, HandSettings, Reading
from emg_prosthesis.sources import Block, Source, SourceSettings, StreamInfo


def log_teager(samples: np.ndarray, lag: int = 1) -> np.ndarray:
    """Turns (windows, channels, samples) into the logarithm of each channel's Teager energy."""
    energy = samples[..., lag:-lag] ** 2 - samples[..., : -2 * lag] * samples[..., 2 * lag :]
    return np.log(np.abs(energy).mean(axis=-1) + 1e-30)


class PulseSource(Source):
    """Two channels of noise, of which the first is loud in every other second."""

    def __init__(self, settings: SourceSettings) -> None:
        self._rate = settings.rate or 1000.0
        self.info = StreamInfo(self._rate, ("flexor", "extensor"), synthetic=True)
        self._random = np.random.default_rng(settings.seed)
        self._start: float | None = None
        self._sent = 0

    def read(self, now: float) -> list[Block]:
        """Returns what has arrived since the last call. It must never wait."""
        self._start = now if self._start is None else self._start
        indices = np.arange(self._sent, int((now - self._start) * self._rate))
        self._sent += len(indices)
        gains = np.where(indices[:, None] // self._rate % 2, [20, 4], [1, 1])
        return [Block(gains * self._random.standard_normal(gains.shape))] if len(indices) else []


class PrintingHand(Hand):
    """Prints its angles. A hand with motors must set `real = True`, so that it starts disabled."""

    def __init__(self, settings: HandSettings) -> None:
        super().__init__(settings)
        self._position = self._printed = np.zeros(len(self.joints.names))

    def read(self, now: float) -> Reading:
        return Reading(self._position)

    def write(self, position: np.ndarray, now: float) -> None:
        self._position = position
        if np.abs(position - self._printed).max() > 0.2:
            self._printed = position
            print("The hand is at", *position.round(1), flush=True)
