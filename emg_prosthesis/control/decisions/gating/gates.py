"""What every kind of gates provides. They say whether a movement may start, and when it stops."""

from collections import deque
from collections.abc import Sequence
from typing import Any, Protocol

from emg_prosthesis.control.decisions.evidence import Evidence
from emg_prosthesis.control.reasons import AnyReason
from emg_prosthesis.gestures import parts_of

#: Each movement that may go on, with its `effort_share`.
Movements = dict[str, float]


class Gates(Protocol):
    """They remember the last seconds. The limits come with each call, so a model can change."""

    def judge(
        self, limits: Any, evidence: Evidence, choice: int, holding: bool
    ) -> tuple[Movements, AnyReason]:
        """Return the parts of the chosen gesture that may move, and why another may not."""

    def resembles(self, limits: Any, evidence: Evidence, label: int) -> bool:
        """Tell whether the window is near enough to this gesture to be a pulse of it."""

    def interrupt(self) -> None:
        """Make every movement start afresh."""


class Limits(Protocol):
    """These are the numbers that one kind of gates compares with."""

    @property
    def least_efforts(self) -> Sequence[float]:
        """Return each gesture's effort below which the hand stops."""

    def new_gates(self, gestures: Sequence[str], tick: float) -> Gates:
        """Return gates that have seen nothing yet, for decisions that are `tick` seconds apart."""


class Vote:
    """A vote can only hold the hand. It never keeps up a movement that has ended."""

    def __init__(self) -> None:
        self._choices: deque[str] = deque()

    def filter(self, length: int, gesture: str, movements: Movements) -> Movements:
        """Count one choice, and return the movements that have a majority of the last `length`."""
        self._choices.append(gesture)
        while len(self._choices) > length:
            self._choices.popleft()
        return {
            part: share
            for part, share in movements.items()
            if 2 * sum(part in parts_of(choice) for choice in self._choices) > length
        }
