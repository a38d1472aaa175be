"""What the stand-ins for a wearer share: a reaction time, and a signal made in real time."""

from abc import abstractmethod
from collections import deque
from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST
from emg_prosthesis.recordings.guided.prompts import HOLD, IDLE, Prompt
from emg_prosthesis.signal.stream import Block
from emg_prosthesis.sources.base import Source

USUAL_EFFORT = 0.5
REACTION_SECONDS = (0.25, 0.45)
_MOST_BEHIND = 0.25  # seconds


@dataclass(frozen=True)
class Intent:
    gesture: str = REST
    effort: float = USUAL_EFFORT
    #: What is played now will be learned from.
    training: bool = False
    trial: int = 0


class SampleClock:
    """Counts the samples that are due, from the first time that it is asked."""

    def __init__(self, rate: float) -> None:
        self._rate = rate
        self._start: float | None = None

    def sample_at(self, now: float) -> int:
        return 0 if self._start is None else int((now - self._start) * self._rate + 1e-6)

    def due(self, now: float, played: int) -> int:
        """After a stall the signal goes on where it was, because a burst would overflow queues."""
        earliest = now - played / self._rate - _MOST_BEHIND
        self._start = now if self._start is None else max(self._start, earliest)
        return max(0, self.sample_at(now) - played)


class StandIn(Source):
    """Does what a prompt asks, or else what it was told to perform, or else its script."""

    paced = True

    def __init__(self, rate: float, seed: int, script: tuple[tuple[str, float], ...] = ()) -> None:
        self._rate = rate
        self._pace = SampleClock(rate)
        self._played = 0
        self._random = np.random.default_rng(seed)
        self._script = [gesture for gesture, _ in script]
        self._script_ends = np.cumsum([max(1, round(seconds * rate)) for _, seconds in script])
        self._performed: Intent | None = None
        self._prompted: Intent | None = None
        self._coming: deque[tuple[int, Intent | None]] = deque(maxlen=100)
        self._last_request: tuple[object, ...] = ()
        self._delay = 0.0

    @abstractmethod
    def _play(self, count: int, intent: Intent) -> Array:
        """The next (count, channels) samples."""

    def perform(self, gesture: str, now: float) -> None:
        self._performed = Intent(gesture)

    def follow(self, prompt: Prompt, now: float) -> None:
        holding = prompt.phase == HOLD
        request = (holding, prompt.gesture, prompt.trial)
        if request != self._last_request:
            self._last_request, self._delay = request, self._random.uniform(*REACTION_SECONDS)
        intent = Intent(
            prompt.gesture if holding else REST,
            prompt.effort or USUAL_EFFORT,
            prompt.recording or prompt.teaching,
            prompt.trial if holding else 0,
        )
        due = self._pace.sample_at(now + self._delay)
        self._coming.append((due, None if prompt.phase == IDLE else intent))

    def read(self, now: float) -> list[Block]:
        end = self._played + self._pace.due(now, self._played)
        parts = []
        while self._played < end:
            while self._coming and self._coming[0][0] <= self._played:
                self._prompted = self._coming.popleft()[1]
            scripted, script_change = self._scripted()
            stop = min(end, script_change or end, self._coming[0][0] if self._coming else end)
            intent = self._prompted or self._performed or scripted
            parts.append(self._play(stop - self._played, intent))
            self._played = stop
        return [Block(np.concatenate(parts))] if parts else []

    def _scripted(self) -> tuple[Intent, int | None]:
        """The script's step now, and the sample at which it ends."""
        if not self._script:
            return Intent(), None
        position = self._played % self._script_ends[-1]
        index = int(np.searchsorted(self._script_ends, position, side="right"))
        return Intent(self._script[index]), int(self._played - position + self._script_ends[index])
