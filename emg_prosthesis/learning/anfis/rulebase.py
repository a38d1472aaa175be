"""An ANFIS classifier: a projection, and a Sugeno system with one output per class."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.learning.anfis.clustering import squared_distances, subtractive_clustering
from emg_prosthesis.learning.anfis.sugeno import Sugeno, hybrid_learning
from emg_prosthesis.learning.recognizer import Rule, as_scores
from emg_prosthesis.learning.reduction.projection import (
    Projection,
    balanced,
    discriminant_projection,
)

SET_WORDS = ("low", "middle-low", "average-low", "average-high", "middle-high", "high")
# The words span at least this many of an input's standard deviations.
_LEAST_RANGE = 4.0
_CLUSTERED_WINDOWS = 150
_SMALLEST_CLUSTER = 5
# Least squares costs its rows times the square of its unknowns, and both the rules and the inputs
# grow with the classes. Beyond so many, each class gets one rule, and its sets are not tuned.
_MANY_CLASSES = 16
_MOST_DISCRIMINANTS, _MOST_PRODUCTS, _FEWEST_ROWS_A_CLASS = 31, 6e9, 100


@dataclass(frozen=True)
class AnfisSettings:
    """See `AnfisClassifier` for their meaning."""

    rules_per_class: int = 3
    radius: float = 1.2
    width: float = 6.0
    shrinkage: float = 0.1
    context_inputs: int = 3
    ridge: float = 0.03
    epochs: int = 3
    #: With many classes, the rules and the epochs give way so that fitting stays quick.
    frugal: bool = True


@dataclass(frozen=True, eq=False)
class RuleBase:
    projection: Projection
    system: Sugeno

    def recognise(self, values: Array) -> tuple[Array, Array]:
        outputs, strengths = self.system.infer(self.projection(values))
        return as_scores(outputs), strengths

    def rules(self, gestures: Sequence[str]) -> list[Rule]:
        """Sets are named by their place among the others, and a rule by its centre's answer."""
        centres, consequents = self.system.centres, self.system.consequents
        answers = as_scores((centres[:, None] @ consequents[:, :-1])[:, 0] + consequents[:, -1])
        return [
            Rule(f"IF {premise} THEN {gestures[answer.argmax()]}", gestures[answer.argmax()])
            for premise, answer in zip(premises_in_words(centres), answers, strict=True)
        ]


def premises_in_words(centres: Array) -> list[str]:
    """Names each set by its place among the others. Sets that nearly coincide are all average."""
    middle = (centres.min(axis=0) + centres.max(axis=0)) / 2
    place = 0.5 + (centres - middle) / np.maximum(np.ptp(centres, axis=0), _LEAST_RANGE)
    words = np.minimum(place * len(SET_WORDS), len(SET_WORDS) - 1).astype(int)
    return [
        " AND ".join(f"x{number} is {SET_WORDS[word]}" for number, word in enumerate(row, start=1))
        for row in words
    ]


def fit_rule_base(
    values: Array, labels: Array, weights: Array, scale: Array, settings: AnfisSettings
) -> tuple[RuleBase, list[float]]:
    """The classifier and its learning curve. `weights` sum to 1; `scale` standardises `values`."""
    projection = discriminant_projection(
        values, labels, weights, scale, settings.shrinkage, settings.context_inputs
    )
    one_hot = np.eye(labels.max() + 1)
    if is_large := settings.frugal and len(one_hot) > _MANY_CLASSES:
        settings = replace(settings, rules_per_class=1, epochs=0)
        weakest = slice(_MOST_DISCRIMINANTS, min(len(one_hot) - 1, values.shape[1]))
        projection = replace(projection, matrix=np.delete(projection.matrix, weakest, axis=1))
    inputs = projection(values)
    rules = [
        (centre, spread, one_hot[label])
        for label in range(len(one_hot))
        for centre, spread in _clusters(inputs[labels == label], weights[labels == label], settings)
    ]
    centres, spreads, prior = map(np.array, zip(*rules, strict=True))
    start = Sugeno(centres, settings.width * spreads, np.ones_like(centres), np.empty(0))
    if is_large:
        most = max(int(_MOST_PRODUCTS / centres.size**2), _FEWEST_ROWS_A_CLASS * len(one_hot))
        rows = np.random.default_rng(0).permutation(len(labels))[:most]
        inputs, labels, weights = inputs[rows], labels[rows], balanced(labels[rows], weights[rows])
    ridge = settings.ridge / len(one_hot)
    system, errors = hybrid_learning(
        start, inputs, one_hot[labels], weights, ridge, prior, settings.epochs
    )
    return RuleBase(projection, system), errors


def _clusters(inputs: Array, weights: Array, settings: AnfisSettings) -> list[tuple[Array, Array]]:
    """The centre and spread of each cluster of one class."""
    some = slice(None, None, len(inputs) // _CLUSTERED_WINDOWS + 1)
    radius = settings.radius * np.sqrt(inputs.shape[1])
    rows = subtractive_clustering(inputs[some], radius, settings.rules_per_class, weights[some])
    nearest = squared_distances(inputs, inputs[some][rows]).argmin(axis=1)
    clusters: list[tuple[Array, Array]] = []
    for cluster in range(len(rows)):
        members = nearest == cluster
        if members.sum() >= (_SMALLEST_CLUSTER if clusters else 1):
            centre = np.average(inputs[members], axis=0, weights=weights[members])
            variance = np.average((inputs[members] - centre) ** 2, axis=0, weights=weights[members])
            # Half its own and half that of all classes, which is 1: a few windows cannot pin a set.
            clusters.append((centre, np.sqrt((1 + variance) / 2)))
    return clusters
