"""Comparing today's patterns with those of earlier wearings, at any angle of a band."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.adaptation.ring import Turn, every_turn
from emg_prosthesis.learning.examples import Examples
from emg_prosthesis.learning.model import Model

# A turn must fit a little better than none.
_TURN_DOUBT = 1.01
# A wearing's weight falls with this power of its distance from today.
_CHOOSINESS = 4

#: The cost of (patterns, gestures) distances, given the gestures' names.
Cost = Callable[[Array, Sequence[str]], float]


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
        turnable = model.setup.ring and not model.recipe.unused
        self._turns = every_turn(model.recipe.channels) if turnable else [Turn()]
        self._turns += [replace(turn, inverted=True) for turn in self._turns if turn.mirrored]
        self.taught = examples.means(examples.values)
        patterns = np.array(list(self.taught.values()))
        residuals = examples.values - patterns[examples.indices(examples.gestures)]
        self.movements = [name for name in model.gestures if name != REST]
        movements = np.array([self.taught[name] for name in self.movements])
        variance = residuals.var(axis=0) + movements.var(axis=0)
        if turnable:  # the same at every angle, so that none is favoured
            layout, whole = model.recipe.layout, range(model.recipe.channels)
            turned = [Turn(k).of_values(layout, variance, len(whole)) for k in whole]
            variance = np.abs(turned).mean(axis=0)
        self._scale = np.divide(1, np.sqrt(variance), out=0 * variance, where=variance > 1e-20)
        compared = movements if len(movements) > 1 else patterns
        apart = self.distances(compared, compared)[np.triu_indices(len(compared), 1)]
        self._scale /= max(float(np.median(apart)), 1e-12)

    def distances(self, patterns: Array, others: Array) -> Array:
        return np.array([np.abs(others - pattern) @ self._scale for pattern in patterns])

    def likeness(self, patterns: Array, others: Array) -> float:
        """The correlation between how these patterns differ from each other, and how those do."""
        one, other = ((each - each.mean(axis=0)) * self._scale for each in (patterns, others))
        return float(np.vdot(one, other) / (np.linalg.norm(one) * np.linalg.norm(other) + 1e-100))

    def align(self, patterns: Array, cost: Cost) -> list[Wearing]:
        """Each wearing at the angle that costs least. The model's own examples come first."""
        found = []
        for examples in self._wearings:
            means = examples.means(examples.values)
            names = [name for name in means if name != REST]
            known = np.array([means[name] for name in names])
            costs = [
                cost(self.distances(patterns, turn.of_features(self._recipe, known)), names)
                * (1 if turn == Turn() else _TURN_DOUBT)
                for turn in self._turns
            ]
            found.append((examples, self._turns[int(np.argmin(costs))], min(costs) + 1e-3))
        weights = np.array([least for *_, least in found]) ** -_CHOOSINESS
        return [
            Wearing(examples, turn, float(weight))
            for (examples, turn, _), weight in zip(found, weights / weights.sum(), strict=True)
            if weight > 0
        ]

    def expected(self, wearings: Sequence[Wearing]) -> dict[str, Array]:
        """Each gesture's pattern as the wearings together foresee it for today."""
        sums = {name: np.zeros_like(mean) for name, mean in self.taught.items()}
        weights = dict.fromkeys(self.taught, 0.0)
        for wearing in wearings:
            for name, mean in wearing.examples.means(wearing.examples.values).items():
                sums[name] += wearing.weight * wearing.turn.of_features(self._recipe, mean)
                weights[name] += wearing.weight
        return {name: sums[name] / weights[name] for name in sums}


def best_pairs(distances: Array, penalties: Array) -> list[tuple[int, int]]:
    """Each pattern with one gesture at most. Where there are too many, `penalties` choose."""
    from scipy.optimize import linear_sum_assignment  # 45 MB, which only unlabelled use needs

    rows, columns = linear_sum_assignment(distances + penalties[:, None])
    return list(zip(rows.tolist(), columns.tolist(), strict=True))
