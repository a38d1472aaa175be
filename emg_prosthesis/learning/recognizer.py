"""What every kind of classifier in a model provides."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.choices import Choices
from emg_prosthesis.control.plan import Plan
from emg_prosthesis.signal.recipe import Recipe


@dataclass(frozen=True, eq=False)
class Lesson:
    """What a recognizer learns from, one row per window."""

    recipe: Recipe
    values: Array
    #: Indices into the gestures. Each gesture has at least one window.
    labels: Array
    #: They sum to 1, with an equal share for each gesture.
    weights: Array
    #: Windows of one contraction share a number, and must not be split for validation.
    contractions: Array
    #: The label of rest, or None.
    rest: int | None
    #: The wearer is waiting: leave out what is slow and gains little.
    quick: bool = False
    #: Most rows are of other wearings, moved to meet a few of today's.
    adapted: bool = False
    #: For each gesture that is several of the others at once: its label, and theirs.
    combinations: tuple[tuple[int, tuple[int, ...]], ...] = ()
    #: The blueprint of the user's own classifier, if the model has one.
    classifier: str = ""


class Rule(NamedTuple):
    text: str
    gesture: str


class Recognizer(Protocol):
    """A frozen dataclass of arrays, numbers, text, tuples and such dataclasses, to be storable."""

    def recognise(self, values: Array) -> tuple[Array, Array]:
        """(windows, gestures) scores that sum to 1, and (windows, rules) firing strengths."""

    def rules(self, gestures: Sequence[str]) -> list[Rule]:
        """Empty if it has none."""


@runtime_checkable
class SelfGating(Protocol):
    """A recognizer of single muscles has no thresholds, and makes its own plan."""

    @property
    def electrodes(self) -> tuple[int, ...]:
        """Return the flexor's channel, and the extensor's if there is one."""

    def plan(self, recipe: Recipe, choices: Choices, sensitivities: Sequence[float]) -> Plan:
        """Return the plan, given each gesture's sensitivity."""


def as_scores(outputs: Array) -> Array:
    """Outputs that were fitted to one-hot vectors, made positive and to sum to 1."""
    positive = np.maximum(outputs, 1e-9)
    return positive / np.add.reduce(positive, axis=1, keepdims=True)


def softmax(evidence: Array) -> Array:
    odds = np.exp(evidence - evidence.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)
