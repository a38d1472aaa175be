from itertools import islice, pairwise

import numpy as np
import pytest
from sklearn.decomposition import PCA
from sklearn.preprocessing import scale

from emg_prosthesis.learning.network import feed_forward as network
from emg_prosthesis.learning.network.feed_forward import (
    best_epoch,
    first_layers,
    levenberg_marquardt,
)
from emg_prosthesis.learning.recognizer import Lesson
from emg_prosthesis.learning.reduction.principal import principal_components, standardising


def test_the_normal_equations_are_those_of_the_finite_difference_jacobian():
    random = np.random.default_rng(0)
    inputs, targets, weights = random.normal(size=(9, 4)), random.random((9, 3)), random.random(9)
    layers = first_layers(4, 3)
    steps = 1e-6 * np.eye(layers.hidden.size + layers.output.size)
    changes = [layers.moved(step)(inputs) - layers.moved(-step)(inputs) for step in steps]
    jacobian = np.reshape(changes, (len(steps), -1)).T / 2e-6
    weighted = jacobian.T * np.repeat(weights, 3)
    curvature, descent = layers.normal_equations(inputs, targets, weights)
    assert curvature == pytest.approx(weighted @ jacobian, abs=1e-7)
    assert descent == pytest.approx(weighted @ (targets - layers(inputs)).ravel(), abs=1e-7)


def test_every_epoch_lowers_the_error_until_xor_is_exact():
    data = np.array([[0.0, 0], [0, 1], [1, 0], [1, 1]]), np.c_[[0.0, 1, 1, 0]], np.full(4, 0.25)
    epochs = islice(levenberg_marquardt(first_layers(2, 1), *data), 30)
    errors = [layers.error(*data) for layers in epochs]
    assert all(later < earlier for earlier, later in pairwise(errors))
    assert errors[-1] < 1e-15


def test_training_stops_six_epochs_after_the_best():
    errors = iter([5, 3, 4, 2, 3, 3, 3, 3, 3, 3, 0])
    assert best_epoch(errors) == 4
    assert list(errors) == [0]


def test_early_stopping_holds_out_whole_contractions_and_does_not_learn_noise(monkeypatch):
    """Each contraction is a tight blob, and the labels mean nothing."""
    random, contractions = np.random.default_rng(0), np.repeat(np.arange(28), 10)
    values = random.normal(size=(28, 6))[contractions] + random.normal(0, 0.01, (280, 6))
    weights, labels = np.full(280, 1 / 280), contractions % 2
    lesson = Lesson(None, values, labels, weights, contractions, None)
    stops = []
    monkeypatch.setattr(network, "best_epoch", lambda e: stops.append(best_epoch(e)) or stops[-1])
    network.fit_network(lesson, standardising(values, weights))
    # Held-out windows of the same blobs would have gone on improving to the last epoch.
    assert stops[0] < 8


def test_principal_components_agree_with_scikit_learn():
    random = np.random.default_rng(0)
    values = random.normal(size=(200, 8)) @ random.normal(size=(8, 8)) * np.logspace(-6, 6, 8)
    ours = principal_components(values, np.full(200, 1 / 200), 5)(values)
    assert abs(ours) == pytest.approx(abs(scale(PCA(5).fit_transform(scale(values)))))
