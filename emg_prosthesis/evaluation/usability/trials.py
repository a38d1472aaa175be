"""What the usability tests share: one attempt at a gesture, and its outcome. Times are seconds."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from emg_prosthesis.gestures import parts_of


@dataclass(frozen=True)
class Trial:
    """The fields of the UsabilityTrial message, and two of the Fitts test.

    NaN means that there is no such figure.
    """

    gesture: str
    completed: bool
    selection_time: float = math.nan
    completion_time: float = math.nan
    path_efficiency: float = math.nan
    #: The index of difficulty in bits, and how often the cursor left the target again.
    difficulty: float = math.nan
    overshoots: float = math.nan

    @property
    def throughput(self) -> float:
        """Bits a second."""
        return self.difficulty / self.completion_time if self.completion_time else math.nan


class TrialAttempt(ABC):
    """A trial that is under way. `elapsed` counts from its prompt."""

    time_limit: float

    def __init__(self, gesture: str) -> None:
        self.gesture = gesture
        #: What the wearer should do now.
        self.advice = gesture
        self.outcome: Trial | None = None
        self._selection_time = math.nan

    def decide(
        self, action: str, speed: float, elapsed: float, part_speeds: Sequence[float] = ()
    ) -> None:
        if elapsed > self.time_limit:
            self.outcome = self._failed()
            return
        parts = parts_of(action)
        speeds = dict(zip(parts, part_speeds or [speed] * len(parts), strict=True))
        if self._selects(speeds) and math.isnan(self._selection_time):
            self._selection_time = elapsed
        self._advance(speeds, elapsed)

    def _failed(self) -> Trial:
        return Trial(self.gesture, False, self._selection_time)

    def _selects(self, speeds: Mapping[str, float]) -> bool:
        return set(speeds) == set(parts_of(self.gesture))

    @abstractmethod
    def _advance(self, speeds: Mapping[str, float], elapsed: float) -> None:
        """Take a decision that came in time, and set `outcome` if it completes the trial."""


FIGURES = ("selection_time", "completion_time", "path_efficiency")
FITTS_FIGURES = ("difficulty", "throughput", "overshoots")


def summarise(trials: Sequence[Trial], figures: Sequence[str] = FIGURES) -> dict[str, float]:
    """The share of trials that were completed, and the means over those."""
    completed = [trial for trial in trials if trial.completed]
    summary = {"completion_rate": len(completed) / len(trials) if trials else math.nan}
    for name in figures:
        values = [getattr(trial, name) for trial in completed]
        values = [value for value in values if not math.isnan(value)]
        summary[name] = sum(values) / len(values) if values else math.nan
    return summary
