"""Where a model's gestures are expected to lie, at every angle of a band."""

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.adaptation.ring import Turn, turns_of, usual_variance
from emg_prosthesis.learning.examples import Examples
from emg_prosthesis.learning.model import Model

# A pattern has at most this many values, and this share of a change in effort is left out of it.
_SIZE, _EFFORT_LEFT_OUT = 64, 0.45
# The directions in which the gestures differ most would drown the others, so they are damped.
_DAMPING = 0.25
_MOST_ROWS = 600
# The chance that a band is put on about as it was, and how many electrodes "about" is.
_CHANCE_NEAR, _NEAR = 0.6, 0.6
# A band is the other way round this often, for each time that it is not.
_MIRRORED = 0.5


class Patterns:
    """A pattern sums up the mean features of a contraction in a few dozen values.

    Every angle of a band is treated alike, and two gestures usually lie a distance of 1 apart.
    """

    def __init__(self, model: Model) -> None:
        examples, recipe = model.kept_examples("adapted"), model.recipe
        self.gestures, self.turns = model.gestures, turns_of(model)
        self.moving = np.array([name != REST for name in model.gestures])
        taught = examples.means(examples.values)
        means = np.array([taught[name] for name in model.gestures])
        turned = np.array([turn.of_features(recipe, means) for turn in self.turns], np.float32)
        #: The mean features of all movements at all angles.
        self.centre = turned[:, self.moving].mean(axis=(0, 1))
        matrix = _directions(model, turned.reshape(-1, means.shape[1]))
        compared = (means[self.moving] if self.moving.sum() > 1 else means) @ matrix
        apart = np.linalg.norm(compared[:, None] - compared, axis=-1)
        usual = np.median(apart[np.triu_indices(len(apart), 1)])
        self._matrix = (matrix / max(usual, 1e-12)).astype(np.float32)
        #: (turns, gestures, values)
        self.expected = (turned - self.centre) @ self._matrix
        #: The mean squared distance of one window from its gesture. An adapted model's examples
        #: are blends of neighbouring electrodes, which waver less, so it is the first wearing's.
        self.wavering = self._wavering((*model.memory.earlier, examples)[0])
        #: The chance of each turn, for a band that is put on anew and for one put on at random.
        self.chances, self.blind_chances = _chances(self.turns, recipe.channels)

    def of(self, values: Array) -> Array:
        return (values.astype(np.float32) - self.centre) @ self._matrix

    def telling_gesture(self) -> str:
        """Name the movement that looks least like itself at any other angle."""
        last = max(turn.electrodes for turn in self.turns) - 0.75
        others = [turn.mirrored or 1 <= turn.electrodes <= last for turn in self.turns]
        apart = np.square(self.expected[others] - self.expected[0]).sum(axis=-1)
        return self.gestures[int((apart.min(axis=0) * self.moving).argmax())]

    def _wavering(self, examples: Examples) -> float:
        patterns = self.of(examples.values)
        means = examples.means(patterns)
        away = patterns - np.array(list(means.values()))[examples.indices(list(means))]
        return float(np.square(away).sum(axis=1).mean())


def _directions(model: Model, means: Array) -> Array:
    """Return the (features, values) matrix that keeps what tells these means apart."""
    variance = usual_variance(model)
    scale = np.divide(1, np.sqrt(variance), out=0 * variance, where=variance > 1e-20)
    effort = model.recipe.feature_set.gain_direction() * scale
    effort /= np.linalg.norm(effort) + 1e-12

    def with_less_effort(rows: Array) -> Array:
        return rows - _EFFORT_LEFT_OUT * np.outer(rows @ effort, effort)

    some = means[np.random.default_rng(0).permutation(len(means))[:_MOST_ROWS]]
    rows = with_less_effort((some - some.mean(axis=0)) * scale)
    _, sizes, directions = np.linalg.svd(rows, full_matrices=False)
    kept = np.flatnonzero(sizes >= 1e-4 * sizes[0])[:_SIZE]
    damped = directions[kept] / (sizes[kept, None] + 1e-12) ** _DAMPING
    return (with_less_effort(damped) * scale).T


def _chances(turns: list[Turn], channels: int) -> tuple[Array, Array]:
    away = np.array([min(turn.electrodes, channels - turn.electrodes) for turn in turns])
    mirrored = np.array([turn.mirrored for turn in turns])
    near, blind = np.exp(-0.5 * (away / _NEAR) ** 2) * ~mirrored, np.where(mirrored, _MIRRORED, 1)
    blind /= blind.sum()
    return _CHANCE_NEAR * near / near.sum() + (1 - _CHANCE_NEAR) * blind, blind
