"""Comparing today's patterns with those of earlier wearings, at any angle of a band."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.adaptation.ring import Turn, turns_of, usual_variance
from emg_prosthesis.learning.examples import Examples, join_examples
from emg_prosthesis.learning.model import Model
from emg_prosthesis.signal.recipe import Recipe

# A turn must fit a little better than none.
_TURN_DOUBT = 1.01
# A wearing's weight falls with this power of its distance from today.
_CHOOSINESS = 4


@dataclass(frozen=True, eq=False)
class Wearing:
    """The examples of one wearing, how to turn them to today, and how much they should count."""

    examples: Examples
    turn: Turn
    weight: float


class Matcher:
    """A pattern is the mean of one gesture's features.

    Distances sum absolute differences, because a new day changes a few features a lot. A distance
    of 1 is the usual one between two of the model's gestures.
    """

    def __init__(self, model: Model) -> None:
        self._recipe, examples = model.recipe, model.kept_examples("adapted")
        self._wearings = (examples, *model.memory.earlier)
        self._turns, self.taught = turns_of(model), examples.means(examples.values)
        self.movements = [name for name in model.gestures if name != REST]
        variance = usual_variance(model)
        self._scale = np.divide(1, np.sqrt(variance), out=0 * variance, where=variance > 1e-20)
        names = self.movements if len(self.movements) > 1 else model.gestures
        compared = np.array([self.taught[name] for name in names])
        apart = self.distances(compared, compared)[np.triu_indices(len(compared), 1)]
        self._scale /= max(float(np.median(apart)), 1e-12)

    def distances(self, patterns: Array, others: Array) -> Array:
        return np.array([np.abs(others - pattern) @ self._scale for pattern in patterns])

    def likeness(self, patterns: Array, others: Array) -> float:
        """The correlation between how these patterns differ from each other, and how those do."""
        one, other = ((each - each.mean(axis=0)) * self._scale for each in (patterns, others))
        return float(np.vdot(one, other) / (np.linalg.norm(one) * np.linalg.norm(other) + 1e-100))

    def align(self, today: Mapping[str, Array], turn: Turn | None = None) -> list[Wearing]:
        """Turn each wearing to fit today's patterns. The model's own examples come first.

        `turn` is theirs, if that is known. They have no weight if they are nothing but guesses, so
        that guesses are never built on guesses.
        """
        found: list[tuple[Examples, Turn, float]] = []
        for examples in self._wearings:
            means = examples.means(examples.values)
            if not (names := [name for name in self.movements if name in means and name in today]):
                continue
            then, now = (np.array([each[name] for name in names]) for each in (means, today))
            turns = [turn] if turn and not found else self._turns
            costs = [
                np.mean(np.abs(each.of_features(self._recipe, then) - now) @ self._scale)
                * (1 if each == Turn() else _TURN_DOUBT)
                for each in turns
            ]
            found.append((examples, turns[int(np.argmin(costs))], min(costs) + 1e-3))
        weights = np.array([least for *_, least in found]) ** -_CHOOSINESS
        weights[0] *= len(found) == 1 or not self._wearings[0].guessed.all()
        return [
            Wearing(examples, best, float(weight))
            for (examples, best, _), weight in zip(found, weights / weights.sum(), strict=True)
        ]

    def beside_expected(self, today: Examples, wearings: Sequence[Wearing]) -> tuple[Array, Array]:
        """Return the patterns of today's movements, and those that the wearings foresee."""
        old = turned_examples(self._recipe, wearings)
        seen = [name for name in self.movements if name in today.gestures]
        now, then = (each.means(each.values) for each in (today, old))
        return np.array([now[name] for name in seen]), np.array([then[name] for name in seen])


def turned_examples(recipe: Recipe, wearings: Sequence[Wearing], doubt: float = 0.0) -> Examples:
    """Join the wearings' examples, each with its weight and turned to within `doubt` electrodes."""
    return join_examples(
        wearing.turn.of_examples(recipe, wearing.examples, doubt).weighing(wearing.weight)
        for wearing in wearings
        if wearing.weight
    )
