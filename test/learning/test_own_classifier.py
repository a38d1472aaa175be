import sys
import time

import numpy as np
import pytest
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import GaussianNB
from sklearn.svm import LinearSVC

from emg_prosthesis.control import Pipeline
from emg_prosthesis.errors import EmgError
from emg_prosthesis.evaluation import cross_validate, evaluate, feature_matrix
from emg_prosthesis.learning import adapt, load_model, save_model, train
from emg_prosthesis.learning.online.calibration import Training
from emg_prosthesis.learning.online.teaching import with_lesson
from emg_prosthesis.learning.own import trust
from emg_prosthesis.learning.training import collect_examples
from emg_prosthesis.recordings import Contraction, Recording, write_recording
from emg_prosthesis.sources.stand_ins.simulator import simulated_recording
from support.needs import need_module

need_module("skops")
THREE = ("rest", "open", "close")


def session(gestures=THREE, seed=0):
    return simulated_recording(gestures, (0.4, 0.6), channels=4, seed=seed)


@pytest.fixture(scope="module")
def model():
    return train(session(), GaussianNB(), features=["log_mav"], window_ms=150, step_ms=50)


def test_it_is_the_users_classifier_on_the_public_features(model, tmp_path):
    table = feature_matrix(session(), ["log_mav"], window_ms=150, step_ms=50)
    theirs = GaussianNB().fit(table.values, table.labels)
    save_model(model, tmp_path / "model")
    loaded = load_model(tmp_path / "model")
    order = [list(theirs.classes_).index(name) for name in loaded.gestures]
    scores = loaded.recognizer.recognise(table.values)[0]
    np.testing.assert_allclose(scores, theirs.predict_proba(table.values)[:, order], atol=1e-3)
    decisions = Pipeline(loaded).push(session(seed=1).samples)
    assert [each.sample for each in decisions[:2]] == [150, 200]
    assert {each.action for each in decisions} == set(THREE)
    assert evaluate(loaded, session(seed=1)).carried_out == 1


def test_it_is_taught_adapted_and_calibrated_like_ours(model):
    lesson = collect_examples([session(("pinch",))], model.recipe)
    taught = with_lesson(model, lesson, 0.9)
    assert taught.recall(lesson)["pinch"] > 0.9
    again = Training().model([session(seed=2)], model, envelope=False)
    assert again.recipe.id == model.recipe.id
    for each in (taught, again, adapt(model, [session(seed=3)])[0]):
        assert isinstance(each.recognizer.estimator, GaussianNB)


class Slow(GaussianNB):
    def predict_proba(self, X):
        time.sleep(0.03)
        return super().predict_proba(X)


class Broken(ClassifierMixin, BaseEstimator):
    def fit(self, X, y):
        raise RuntimeError("no luck")

    def predict_proba(self, X):
        return X


@pytest.mark.parametrize(
    ("classifier", "words"),
    [
        (Slow(), r"takes \d+ ms for one decision"),
        (Broken(), "Broken failed: no luck"),
        (LinearSVC(), "no predict_proba"),
        (LogisticRegression, "such as LogisticRegression"),
        ("own", "needs a classifier"),
    ],
)
def test_what_cannot_move_a_hand_is_refused(classifier, words):
    with pytest.raises(EmgError, match=words):
        train(session(), classifier, features=["log_mav"])


def test_a_type_is_not_even_imported_until_it_is_trusted(cli, tmp_path, monkeypatch):
    code = "from sklearn.naive_bayes import GaussianNB\nclass Net(GaussianNB): pass\n"
    (tmp_path / "my_lab.py").write_text(code)
    monkeypatch.syspath_prepend(tmp_path)
    write_recording(tmp_path / "a.csv", session())
    command = ("train", tmp_path / "a.csv", "-o", tmp_path / "model", "--classifier")
    assert "no class of an estimator" in cli(*command, "os.system('echo')")[2]
    assert "emg-prosthesis trust my_lab.Net" in cli(*command, "my_lab.Net(var_smoothing=1e-6)")[2]
    monkeypatch.setattr(trust, "_made_here", set())
    del sys.modules["my_lab"]
    code, _, err = cli("inspect", tmp_path / "model")
    assert (code, "my_lab" in sys.modules) == (2, False)
    assert "emg-prosthesis trust my_lab.Net" in err
    assert cli("trust", "my_lab.Net")[0] == 0
    assert "Net(var_smoothing=1e-06)" in cli("inspect", tmp_path / "model")[1]


def test_a_function_is_a_feature_until_a_model_is_to_be_stored():
    def peak(samples, rate):
        return np.abs(samples).max(axis=-1) / rate

    table = feature_matrix(session(), [peak, "ar(order=2)"])
    assert table.names[3:6] == ("peak ch4", "ar(order=2)[1] ch1", "ar(order=2)[2] ch1")
    assert table.values.shape == (len(table.labels), 12)
    assert set(table.repetitions) == {label.repetition for label in session().contractions}
    assert cross_validate(session(), "lda", features=[peak]).balanced_accuracy > 0.8
    with pytest.raises(EmgError, match="entry point"):
        train(session(), features=[peak])
    with pytest.raises(EmgError, match=r"must give \(windows, channels\)"):
        feature_matrix(session(), [lambda samples: samples.mean()])


def test_trials_of_128_ms_train_with_the_window_that_the_error_advises(cli, tmp_path):
    gains = np.tile(np.repeat([[1, 1], [9, 2]], 128, axis=0), (30, 1))
    labels = (Contraction(128 * i, 128 * i + 128, THREE[i % 2], i) for i in range(60))
    samples = gains * np.random.default_rng(0).normal(size=gains.shape)
    trials = Recording(samples, 1000, ("a", "b"), tuple(labels), tuple(range(128, 7680, 128)))
    write_recording(tmp_path / "a.csv", trials)
    command = ("train", tmp_path / "a.csv", "-o", tmp_path / "model")
    assert "--window 64" in cli(*command)[2]
    assert "recognised 100.0 %" in cli(*command, "--window", 64)[1]
    assert "at most 100 ms" in cli(*command, "--force", "--window", 64, "--step", 500)[2]
