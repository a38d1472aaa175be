from dataclasses import replace

import numpy as np
import pytest
from sklearn.datasets import make_circles, make_classification
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning import AnfisClassifier
from emg_prosthesis.learning.anfis.clustering import subtractive_clustering
from emg_prosthesis.learning.anfis.sugeno import Sugeno

BLOBS = make_classification(600, 12, n_informative=6, n_classes=3, class_sep=2, random_state=0)


def some_system(random):
    shape = (4, 3)
    return Sugeno(
        random.normal(size=shape),
        random.uniform(0.5, 2, shape),
        random.uniform(0.7, 2, shape),
        random.normal(size=(4, 4, 2)),
    )


def test_inference_is_the_weighted_average_of_bell_products():
    random = np.random.default_rng(0)
    system, x = some_system(random), random.normal(size=3)
    bells = 1 / (1 + np.abs((x - system.centres) / system.widths) ** (2 * system.slopes))
    proposals = np.append(x, 1) @ system.consequents
    expected = np.average(proposals, axis=0, weights=bells.prod(axis=1))
    assert system.infer(x[None])[0][0] == pytest.approx(expected)


@pytest.mark.parametrize(("index", "name"), list(enumerate(["centres", "widths", "slopes"])))
def test_gradients_agree_with_finite_differences(index, name):
    random = np.random.default_rng(1)
    system = some_system(random)
    data = random.normal(size=(20, 3)), random.random((20, 2)), random.random(20)
    numeric = np.zeros((4, 3))
    for place in np.ndindex(4, 3):
        nudge = np.zeros((4, 3))
        nudge[place] = 1e-6
        up, down = (replace(system, **{name: getattr(system, name) + s}) for s in (nudge, -nudge))
        numeric[place] = (up.error(*data) - down.error(*data)) / 2e-6
    assert system.gradients(*data)[index] == pytest.approx(numeric, rel=1e-5, abs=1e-7)


def test_back_propagation_lowers_the_error():
    curve = AnfisClassifier(epochs=20).fit(*BLOBS).loss_curve_
    assert curve == sorted(curve, reverse=True)
    assert curve[-1] < 0.9 * curve[0]


def test_clustering_finds_each_blob_once_and_the_densest_first():
    random = np.random.default_rng(2)
    blobs = [((0, 0), 30), ((5, 0), 60), ((0, 5), 20)]
    points = np.vstack([random.normal(centre, 0.2, (count, 2)) for centre, count in blobs])
    centres = points[subtractive_clustering(points, radius=2, most=10)]
    assert centres.round().tolist() == [[5, 0], [0, 0], [0, 5]]


def test_rules_part_classes_that_no_line_can():
    rings = make_circles(400, noise=0.08, factor=0.4, random_state=0)
    anfis = make_pipeline(StandardScaler(), AnfisClassifier(width=1.5))
    assert cross_val_score(anfis, *rings).mean() > 0.95
    assert cross_val_score(LinearDiscriminantAnalysis(), *rings).mean() < 0.6


def test_partial_fit_takes_new_classes_in_bounded_memory():
    values, labels = BLOBS
    model = AnfisClassifier(memory=100)
    for label in (0, 1, 2, 2, 2, 2):
        model.partial_fit(values[labels == label], labels[labels == label])
    assert model.score(values, labels) > 0.85
    assert len(model._kept[0]) == 300
    assert all(rule.startswith("IF x1 is ") for rule in model.rules_)


@pytest.mark.parametrize("scale", [1e-200, 1e-6, 1e200])
def test_the_scale_of_the_features_does_not_matter(scale):
    values, labels = BLOBS
    usual = AnfisClassifier().fit(values, labels).predict_proba(values)
    scaled = AnfisClassifier().fit(values * scale, labels).predict_proba(values * scale)
    assert scaled == pytest.approx(usual, abs=1e-6)


@pytest.mark.parametrize(
    "values", [np.ones((6, 3)), np.zeros((6, 1)), np.repeat([[0.0, 1], [1, 1]], 3, axis=0)]
)
def test_constant_features_and_duplicate_rows_stay_finite(values):
    scores = AnfisClassifier().fit(values, [0, 0, 0, 1, 1, 1]).predict_proba(values + 1e9)
    assert scores.sum(axis=1) == pytest.approx(1)


def test_a_bad_setting_is_named():
    with pytest.raises(EmgError, match="width is 0"):
        AnfisClassifier(width=0).fit(*BLOBS)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
def test_scikit_learns_own_checks_raise_nothing():
    check_estimator(AnfisClassifier(epochs=1))
