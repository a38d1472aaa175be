"""The signal of a guided recording, as it comes in."""

from collections.abc import Callable, Container
from dataclasses import replace
from datetime import date

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.online.session import Session
from emg_prosthesis.learning.presets.base import Signal
from emg_prosthesis.learning.presets.default import default_recipe
from emg_prosthesis.recordings.guided.prompter import Chunk, Steps
from emg_prosthesis.recordings.guided.prompts import Prompt
from emg_prosthesis.recordings.recording import Contraction, Recording
from emg_prosthesis.signal.extractor import Extractor, Frames, join_frames
from emg_prosthesis.signal.filters import find_mains


class SignalBuffer:
    def __init__(self, session: Session, first: Chunk) -> None:
        self._session, self.first = session, first
        self.rate, self.channels = first.rate, first.samples.shape[1]
        self.length = 0
        self.labels: list[Contraction] = []
        self._parts: list[Array] = []
        self._breaks: list[int] = []
        self._expected = first.first_sample + len(first.samples)
        self._extractor: Extractor | None = None

    def listen(self, seconds: float, prompt: Callable[[float], Prompt]) -> Steps[Frames]:
        """Record for a while, showing `prompt(share of the time gone)`, and give the levels."""
        frames = list[Frames]()
        yield from self._session.ask(prompt, seconds, lambda chunk: frames.extend(self._add(chunk)))
        if self._extractor is None:
            self._extractor = self._level_extractor()
            frames = list(self._extractor.push_recording(np.concatenate(self._parts), self._breaks))
        if not frames:
            raise EmgError("The signal has too many gaps to learn from. Check the sensor's cable.")
        return join_frames(frames)

    def take_back(self, labels: Container[Contraction]) -> None:
        self.labels = [label for label in self.labels if label not in labels]

    def recording(self, names: tuple[str, ...] = ()) -> Recording:
        return Recording(
            np.concatenate(self._parts),
            self.rate,
            names if len(names) == self.channels else _numbered(self.channels),
            tuple(self.labels),
            tuple(self._breaks),
            name=f"the calibration of {date.today()}",
            synthetic=self.first.synthetic,
        )

    def _add(self, chunk: Chunk) -> list[Frames]:
        if chunk.samples.shape[1] != self.channels or abs(chunk.rate / self.rate - 1) > 0.01:
            raise EmgError("The signal's rate or channels changed while recording. Start again.")
        gap = chunk.first_sample != self._expected and self.length > 0
        if gap:
            self._breaks.append(self.length)
        self._expected = chunk.first_sample + len(chunk.samples)
        self._parts.append(chunk.samples)
        self.length += len(chunk.samples)
        if self._extractor is None:
            return []
        return list(self._extractor.push_recording(chunk.samples, [0] if gap else []))

    def _level_extractor(self) -> Extractor:
        """Made after the first stretch, which shows the mains frequency."""
        envelope = self.first.envelope
        mains = 50.0 if envelope else find_mains([np.concatenate(self._parts)], self.rate)
        recipe = default_recipe(Signal(self.rate, self.channels, mains, envelope))
        return Extractor(replace(recipe, features=("mav",)))


def _numbered(count: int) -> tuple[str, ...]:
    return tuple(f"ch{number}" for number in range(1, count + 1))
