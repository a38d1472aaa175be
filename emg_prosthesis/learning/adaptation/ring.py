"""The ways in which a band of electrodes can sit."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.examples import Examples
from emg_prosthesis.learning.model import Model
from emg_prosthesis.signal.features import FeatureSet, Layout
from emg_prosthesis.signal.recipe import Recipe

_STEPS_PER_ELECTRODE = 4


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

    def signed(self, channels: int) -> float:
        """Return the turn in electrodes, counted the shorter way round."""
        return (self.electrodes + channels / 2) % channels - channels / 2

    def in_words(self, channels: int) -> str:
        if self == Turn():
            return "The band has not moved, so the model is unchanged."
        turned = self.signed(channels)
        flipped = "is the other way round, and " if self.mirrored else ""
        degrees = 360 * turned / channels
        return f"The band {flipped}has turned by {turned:g} electrodes ({degrees:.0f} degrees)."


@lru_cache(maxsize=8)
def _signs_if_inverted(features: FeatureSet) -> Array:
    return features.signs_if_inverted()


def turns_of(model: Model) -> list[Turn]:
    """List the ways in which this model's electrodes can sit, beginning with no turn."""
    if not model.setup.ring or model.recipe.unused:
        return [Turn()]
    steps = range(model.recipe.channels * _STEPS_PER_ELECTRODE)
    sides = ((False, False), (True, False), (True, True))
    return [Turn(step / _STEPS_PER_ELECTRODE, *side) for side in sides for step in steps]


def usual_variance(model: Model) -> Array:
    """Return how much each feature varies within and between the model's gestures.

    For a band it is the same at every angle, so that none is favoured.
    """
    examples = model.kept_examples("adapted")
    means = examples.means(examples.values)
    residuals = examples.values - np.array(list(means.values()))[examples.indices(list(means))]
    movements = np.array([mean for name, mean in means.items() if name != REST])
    variance = residuals.var(axis=0) + movements.var(axis=0)
    if len(turns_of(model)) == 1:
        return variance
    layout, channels = model.recipe.layout, model.recipe.channels
    return np.abs([Turn(k).of_values(layout, variance, channels) for k in range(channels)]).mean(0)
