"""The ways in which a band of electrodes can sit, and which of them fits a signal."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.anfis.clustering import squared_distances
from emg_prosthesis.learning.examples import Examples
from emg_prosthesis.learning.reduction.projection import balanced, class_means, scatter
from emg_prosthesis.learning.thresholds import pattern_columns, whitening_for
from emg_prosthesis.signal.features import FeatureSet, Layout
from emg_prosthesis.signal.recipe import Recipe

_STEPS_PER_ELECTRODE = 4
_SHRINKAGE = 0.05
# A turn must fit clearly better than none, and a mirror better than a plain turn.
_UNMOVED_FAVOUR, _MIRROR_DOUBT = 0.8, 1.1


@dataclass(frozen=True)
class Turn:
    """Each electrode now lies where the one `electrodes` further on did, counted after a mirror."""

    electrodes: float = 0.0
    mirrored: bool = False
    #: A band that is put on the other way round also swaps each electrode's two contacts.
    inverted: bool = False

    def sources(self, channels: int) -> list[tuple[Array, float]]:
        """The whole turns on either side of this one, and how near each is."""
        whole, part = divmod(self.electrodes, 1)
        places = np.arange(channels) * (-1 if self.mirrored else 1) + int(whole)
        return [(places % channels, 1 - part), ((places + 1) % channels, part)]

    def of_values(self, layout: Layout, values: Array, channels: int) -> Array:
        one, other = (share * layout.moved(values, at) for at, share in self.sources(channels))
        return one + other

    def of_levels(self, levels: Array) -> Array:
        one, other = (share * levels[..., at] for at, share in self.sources(levels.shape[-1]))
        return one + other

    def of_features(self, recipe: Recipe, values: Array) -> Array:
        if self == Turn():
            return values
        values = self.of_values(recipe.layout, values, recipe.channels)
        return values * _signs_if_inverted(recipe.feature_set) if self.inverted else values

    def of_examples(self, recipe: Recipe, examples: Examples, doubt: float = 0.0) -> Examples:
        """With `doubt`, two thirds are turned by that many electrodes less or more."""
        values, levels = examples.values.copy(), examples.levels.copy()
        for first, off in enumerate((0.0, -doubt, doubt)):
            near, rows = replace(self, electrodes=self.electrodes + off), slice(first, None, 3)
            values[rows] = near.of_features(recipe, values[rows])
            levels[rows] = near.of_levels(levels[rows])
        return replace(examples, values=values, levels=levels)

    def in_words(self, channels: int) -> str:
        if self == Turn():
            return "The band has not moved, so the model is unchanged."
        turned = (self.electrodes + channels / 2) % channels - channels / 2
        flipped = "is the other way round, and " if self.mirrored else ""
        degrees = 360 * turned / channels
        return f"The band {flipped}has turned by {turned:g} electrodes ({degrees:.0f} degrees)."


@lru_cache(maxsize=8)
def _signs_if_inverted(features: FeatureSet) -> Array:
    return features.signs_if_inverted()


def every_turn(channels: int) -> list[Turn]:
    """No turn comes first."""
    return [
        Turn(step / _STEPS_PER_ELECTRODE, mirrored)
        for mirrored in (False, True)
        for step in range(channels * _STEPS_PER_ELECTRODE)
    ]


class Ring:
    """Distances between patterns are measured alike at every angle, so that none is favoured."""

    def __init__(self, recipe: Recipe, examples: Examples) -> None:
        self._layout, self._channels = recipe.layout, recipe.channels
        self._columns = pattern_columns(recipe)
        examples = examples[examples.gesture != REST]
        self._movements = examples.gestures
        labels, values = examples.indices(self._movements), examples.values.astype(float)
        weights = balanced(labels, examples.weight)
        self._means = class_means(values, labels, weights)
        self._turns = every_turn(self._channels)
        residuals, angles = values - self._means[labels], range(self._channels)
        covariance = np.mean(
            [scatter(self._turned(Turn(k), residuals), weights) for k in angles], 0
        )
        gain = recipe.feature_set.gain_direction()[self._columns]
        self._whitening = whitening_for(
            covariance, 1 / np.sqrt(covariance.diagonal() + 1e-100), gain, _SHRINKAGE
        )

    def best_turn(self, values: Array, gesture: str = "") -> Turn:
        """For windows of any of the movements, or else of one known `gesture`."""
        points = values[:, self._columns] @ self._whitening
        which = [self._movements.index(gesture)] if gesture else slice(None)

        def cost(turn: Turn) -> float:
            distance = squared_distances(points, self._patterns(turn)[which]).min(axis=1).mean()
            if turn == Turn():
                return distance * _UNMOVED_FAVOUR
            return distance * (_MIRROR_DOUBT if turn.mirrored else 1)

        return min(self._turns, key=cost)

    def telling_gesture(self) -> str:
        """The movement that looks least like itself at any other angle."""
        own, last = self._patterns(Turn()), self._channels - 1
        others = [turn for turn in self._turns if turn.mirrored or 1 <= turn.electrodes <= last]
        distances = [((self._patterns(turn) - own) ** 2).sum(axis=1) for turn in others]
        return self._movements[int(np.min(distances, axis=0).argmax())]

    def _turned(self, turn: Turn, values: Array) -> Array:
        return turn.of_values(self._layout, values, self._channels)[:, self._columns]

    def _patterns(self, turn: Turn) -> Array:
        return self._turned(turn, self._means) @ self._whitening
