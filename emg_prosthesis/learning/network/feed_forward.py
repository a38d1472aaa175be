"""A feed-forward network with one hidden layer, trained by Levenberg-Marquardt."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.learning.examples import contraction_folds
from emg_prosthesis.learning.recognizer import Lesson, Rule, as_scores
from emg_prosthesis.learning.reduction.projection import Projection, balanced

HIDDEN_UNITS = 10
_FIRST_DAMPING, _LEAST_DAMPING, _MOST_DAMPING = 0.1, 1e-9, 1e6
_MOST_EPOCHS, _PATIENCE = 40, 6
#: With no contraction to hold out, or no time. The paper's training stopped there.
_UNCHECKED_EPOCHS = 11
#: One contraction in seven is the paper's 15 %.
_FOLDS = 7
# An epoch's time grows with the windows, and neighbouring ones say nearly the same.
_MOST_WINDOWS = 1500


@dataclass(frozen=True, eq=False)
class Layers:
    """tanh units, then linear outputs. The last row of each matrix holds the biases."""

    #: (inputs + 1, units) and (units + 1, outputs).
    hidden: Array
    output: Array

    def __call__(self, inputs: Array) -> Array:
        return self._units(inputs) @ self.output[:-1] + self.output[-1]

    def error(self, inputs: Array, targets: Array, weights: Array) -> float:
        return float(weights @ np.square(targets - self(inputs)).sum(axis=1))

    def moved(self, step: Array) -> "Layers":
        """`step` lists the hidden weights and then the output weights, row by row."""
        hidden, output = np.split(step, [self.hidden.size])
        return Layers(
            self.hidden + hidden.reshape(self.hidden.shape),
            self.output + output.reshape(self.output.shape),
        )

    def normal_equations(
        self, inputs: Array, targets: Array, weights: Array
    ) -> tuple[Array, Array]:
        """J'WJ and J'We, for the outputs' Jacobian J and the errors e.

        J has a row per window and output, but the outputs' rows differ only by the output weights.
        So it is never built, which saves a factor of the number of outputs.
        """
        units, root = self._units(inputs), np.sqrt(weights)[:, None]
        errors = root * (targets - self(inputs))
        by_output = root * _with_ones(units)
        by_hidden = (root * _with_ones(inputs))[:, :, None] * (1 - units**2)[:, None]
        by_hidden = by_hidden.reshape(len(inputs), -1)
        onward = np.tile(self.output[:-1], (len(self.hidden), 1))
        mixed = ((by_hidden.T @ by_output)[:, :, None] * onward[:, None]).reshape(len(onward), -1)
        curvature = np.block(
            [
                [(by_hidden.T @ by_hidden) * (onward @ onward.T), mixed],
                [mixed.T, np.kron(by_output.T @ by_output, np.eye(targets.shape[1]))],
            ]
        )
        descent = [((by_hidden.T @ errors) * onward).sum(axis=1), (by_output.T @ errors).ravel()]
        return curvature, np.concatenate(descent)

    def _units(self, inputs: Array) -> Array:
        return np.tanh(inputs @ self.hidden[:-1] + self.hidden[-1])


@dataclass(frozen=True, eq=False)
class Network:
    projection: Projection
    layers: Layers

    def recognise(self, values: Array) -> tuple[Array, Array]:
        return as_scores(self.layers(self.projection(values))), np.empty((len(values), 0))

    def rules(self, gestures: Sequence[str]) -> list[Rule]:
        return []


def first_layers(inputs: int, outputs: int) -> Layers:
    random = np.random.default_rng(0)
    return Layers(
        random.normal(0, 0.5 / np.sqrt(inputs), (inputs + 1, HIDDEN_UNITS)),
        random.normal(0, 0.1, (HIDDEN_UNITS + 1, outputs)),
    )


def levenberg_marquardt(
    layers: Layers, inputs: Array, targets: Array, weights: Array
) -> Iterator[Layers]:
    """The layers after each epoch, until no step lowers the error."""
    damping, error = _FIRST_DAMPING, layers.error(inputs, targets, weights)
    while True:
        curvature, descent = layers.normal_equations(inputs, targets, weights)
        while True:
            step = np.linalg.solve(curvature + damping * np.eye(len(descent)), descent)
            trial = layers.moved(step)
            if (lower := trial.error(inputs, targets, weights)) < error:
                break
            damping *= 10
            if damping > _MOST_DAMPING:
                return
        layers, error, damping = trial, lower, max(damping / 10, _LEAST_DAMPING)
        yield layers


def best_epoch(errors: Iterator[float]) -> int:
    """Counted from 1. It stops asking once the error has not fallen for several epochs."""
    best, least = 1, np.inf
    for epoch, error in enumerate(islice(errors, _MOST_EPOCHS), start=1):
        if error < least:
            best, least = epoch, error
        elif epoch - best >= _PATIENCE:
            break
    return best


def fit_network(lesson: Lesson, projection: Projection) -> Network:
    """Held-out contractions say when to stop. Then all are learned for that many epochs."""
    inputs, labels = projection(lesson.values), lesson.labels
    targets = np.eye(labels.max() + 1)[labels]
    start = first_layers(inputs.shape[1], targets.shape[1])

    def data(chosen: Array) -> tuple[Array, Array, Array]:
        rows = spread_rows(labels, chosen, _MOST_WINDOWS)
        return inputs[rows], targets[rows], balanced(labels[rows], lesson.weights[rows])

    held, epochs = contraction_folds(labels, lesson.contractions, _FOLDS) == 1, _UNCHECKED_EPOCHS
    if held.any() and not lesson.quick:
        check, trials = data(held), levenberg_marquardt(start, *data(~held))
        epochs = best_epoch(layers.error(*check) for layers in trials)
    everything = data(np.ones(len(labels), dtype=bool))
    return Network(
        projection, [start, *islice(levenberg_marquardt(start, *everything), epochs)][-1]
    )


def spread_rows(labels: Array, chosen: Array, most: int) -> Array:
    """About `most` of the chosen rows, evenly spaced within each class."""
    classes = [np.flatnonzero(chosen & (labels == label)) for label in np.unique(labels[chosen])]
    share = most // len(classes)
    return np.concatenate(
        [rows[np.linspace(0, len(rows) - 1, min(share, len(rows)), dtype=int)] for rows in classes]
    )


def _with_ones(values: Array) -> Array:
    return np.column_stack([values, np.ones(len(values))])
