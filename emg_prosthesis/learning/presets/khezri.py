"""Khezri and Jahed's ANFIS (2007), and the network that they compare it with."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.learning.anfis.clustering import subtractive_clustering
from emg_prosthesis.learning.anfis.rulebase import RuleBase, premises_in_words
from emg_prosthesis.learning.anfis.sugeno import Sugeno, hybrid_learning
from emg_prosthesis.learning.network.feed_forward import Network, fit_network, spread_rows
from emg_prosthesis.learning.presets.base import PAPER_BAND, Preset, Signal
from emg_prosthesis.learning.recognizer import Lesson, Rule
from emg_prosthesis.learning.reduction.principal import principal_components
from emg_prosthesis.learning.reduction.projection import Projection
from emg_prosthesis.signal.recipe import Recipe

INPUTS, RULES = 5, 6
_WINDOW_SECONDS, _LEVELS = 0.512, 9
_TIME_FEATURES = ("mav", "slope_sign_changes", "ar")
# In SDs of the inputs.
_RADIUS, _WIDTH = 2.5, 1.5
_RIDGE, _EPOCHS, _QUICK_EPOCHS = 1e-4, 30, 5
_CLUSTERED_WINDOWS = 600


@dataclass(frozen=True, eq=False)
class SingleOutput:
    """The paper's own layout: one output, which is rounded to a gesture's number."""

    projection: Projection
    system: Sugeno
    gesture_count: int

    def recognise(self, values: Array) -> tuple[Array, Array]:
        output, strengths = self.system.infer(self.projection(values))
        return self._scores(output), strengths

    def rules(self, gestures: Sequence[str]) -> list[Rule]:
        centres, consequents = self.system.centres, self.system.consequents
        outputs = (centres[:, None] @ consequents[:, :-1])[:, 0] + consequents[:, -1]
        names = [gestures[choice] for choice in self._scores(outputs).argmax(axis=1)]
        return [
            Rule(f"IF {premise} THEN {output:.2f} ({name})", name)
            for premise, output, name in zip(
                premises_in_words(centres), outputs[:, 0], names, strict=True
            )
        ]

    def _scores(self, output: Array) -> Array:
        """Shared between the two gestures whose numbers, from 1, lie on either side."""
        numbers = np.arange(1, self.gesture_count + 1)
        return np.maximum(1 - np.abs(np.clip(output, 1, self.gesture_count) - numbers), 0)


def khezri_recipe(signal: Signal) -> Recipe:
    signal.require_raw("Khezri and Jahed's features")
    window = round(_WINDOW_SECONDS * signal.rate)
    levels = min(_LEVELS, window.bit_length() - 1)
    features = (
        *(f"{name}(last_ms=200, parts=4)" for name in _TIME_FEATURES),
        f"wavelet_zero_crossings(levels={levels})",
        f"wavelet_maxima(levels={levels})",
    )
    return Recipe(signal.rate, signal.channels, features, window, PAPER_BAND, signal.mains)


def fit_per_class(lesson: Lesson) -> RuleBase:
    return RuleBase(*_fit_anfis(lesson, np.eye(lesson.labels.max() + 1)[lesson.labels]))


def fit_single(lesson: Lesson) -> SingleOutput:
    projection, system = _fit_anfis(lesson, lesson.labels[:, None] + 1.0)
    return SingleOutput(projection, system, int(lesson.labels.max()) + 1)


def fit_comparison(lesson: Lesson) -> Network:
    return fit_network(lesson, _reduction(lesson))


def _reduction(lesson: Lesson) -> Projection:
    """Each of the five features weighs the same, however many values it has."""
    _, feature, sizes = np.unique(
        lesson.recipe.layout.name, return_inverse=True, return_counts=True
    )
    return principal_components(lesson.values, lesson.weights, INPUTS, sizes[feature] ** -0.5)


def _fit_anfis(lesson: Lesson, targets: Array) -> tuple[Projection, Sugeno]:
    projection = _reduction(lesson)
    inputs = projection(lesson.values)
    some = inputs[spread_rows(lesson.labels, lesson.weights > 0, _CLUSTERED_WINDOWS)]
    centres = some[subtractive_clustering(some, _RADIUS, RULES, reject=-np.inf)]
    start = Sugeno(centres, np.full_like(centres, _WIDTH), np.ones_like(centres), np.empty(0))
    prior = np.tile(lesson.weights @ targets, (len(centres), 1))
    epochs = _QUICK_EPOCHS if lesson.quick else _EPOCHS
    system, _ = hybrid_learning(start, inputs, targets, lesson.weights, _RIDGE, prior, epochs)
    return projection, system


KHEZRI = Preset(khezri_recipe, fit_per_class, RuleBase)
SINGLE = Preset(khezri_recipe, fit_single, SingleOutput)
ANN = Preset(khezri_recipe, fit_comparison, Network)
