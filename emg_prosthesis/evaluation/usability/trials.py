"""What the usability tests share: one attempt at a gesture, and its outcome. Times are seconds."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Trial:
    """The fields of the UsabilityTrial message. NaN means that there is no such figure."""

    gesture: str
    completed: bool
    selection_time: float = math.nan
    completion_time: float = math.nan
    path_efficiency: float = math.nan


class Attempt(ABC):
    """A trial that is under way. `elapsed` counts from its prompt."""

    time_limit: float

    def __init__(self, gesture: str) -> None:
        self.gesture = gesture
        #: What the wearer should do now.
        self.advice = gesture
        self.outcome: Trial | None = None
        self._selection_time = math.nan

    def decide(self, action: str, speed: float, elapsed: float) -> None:
        if elapsed > self.time_limit:
            self.outcome = Trial(self.gesture, False, self._selection_time)
            return
        if action == self.gesture and math.isnan(self._selection_time):
            self._selection_time = elapsed
        self._advance(action, speed, elapsed)

    @abstractmethod
    def _advance(self, action: str, speed: float, elapsed: float) -> None:
        """Take a decision that came in time, and set `outcome` if it completes the trial."""


def summarise(trials: Sequence[Trial]) -> dict[str, float]:
    """The share of trials that were completed, and the means over those."""
    completed = [trial for trial in trials if trial.completed]
    summary = {"completion_rate": len(completed) / len(trials) if trials else math.nan}
    for name in ("selection_time", "completion_time", "path_efficiency"):
        values = [getattr(trial, name) for trial in completed]
        values = [value for value in values if not math.isnan(value)]
        summary[name] = sum(values) / len(values) if values else math.nan
    return summary
