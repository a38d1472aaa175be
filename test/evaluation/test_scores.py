import subprocess
import sys
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from sklearn import metrics
from sklearn.dummy import DummyClassifier
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from emg_prosthesis.control import Pipeline
from emg_prosthesis.errors import EmgError
from emg_prosthesis.evaluation import cross_validate, evaluate
from emg_prosthesis.evaluation.cross_validation import repetition_folds
from emg_prosthesis.learning.training import train
from emg_prosthesis.recordings import Contraction, Recording
from emg_prosthesis.sources.stand_ins.simulator import simulated_recording
from support.subjects import biopatrec_parts, repetitions

THREE = ("rest", "open", "close")


@pytest.fixture(scope="module")
def parts(data):
    return biopatrec_parts(data, (0, 2))


@pytest.fixture(scope="module")
def model():
    return train(simulated_recording(THREE, channels=4), "lda")


def session(gestures=THREE, **options):
    return simulated_recording(gestures, (0.5,), **{"channels": 4, "seed": 1, **options})


def test_scores_are_scikit_learn_s_of_the_pipeline_s_decisions(parts):
    model, tested = train(repetitions(parts, 0), "lda"), repetitions(parts, 1, 2)
    decided = [(part.gestures[0], Pipeline(model).push(part.samples)) for part in tested]
    rows = [(label, d.gesture, d.action) for label, decisions in decided for d in decisions]
    truth, choice, action = map(np.array, zip(*rows, strict=True))
    scores = evaluate(model, tested)
    assert 0.5 < scores.accuracy < 1
    expected = metrics.confusion_matrix(truth, choice, labels=scores.gestures)
    assert scores.confusion.tolist() == expected.tolist()
    assert scores.accuracy == pytest.approx(metrics.accuracy_score(truth, choice))
    assert scores.balanced_accuracy == pytest.approx(metrics.balanced_accuracy_score(truth, choice))
    for name in scores.gestures:
        assert scores.sensitivity[name] == pytest.approx(np.mean(choice[truth == name] == name))
        assert scores.specificity[name] == pytest.approx(np.mean(choice[truth != name] != name))
    votes = [(label, [d.gesture for d in decisions]) for label, decisions in decided]
    won = [all(own.count(label) > own.count(x) for x in {*own} - {label}) for label, own in votes]
    assert scores.contraction_accuracy == pytest.approx(np.mean(won))
    moving = truth != "rest"
    assert scores.actions == pytest.approx(
        {
            "right": np.mean(action[moving] == truth[moving]),
            "held": np.mean(action[moving] == "rest"),
            "wrong": np.mean((action != truth)[moving] & (action != "rest")[moving]),
            "moved_at_rest": np.mean(action[~moving] != "rest"),
        }
    )


def test_unknown_labels_count_as_wrong_and_short_contractions_are_counted(model):
    recording = session((*THREE, "pinch"))
    labels = (Contraction(0, 199, "open", 0), *recording.contractions)
    scores = evaluate(model, replace(recording, contractions=labels))
    assert (scores.unknown, scores.short_contractions) == (("pinch",), 1)
    # A window ends every 25 ms of the last 1.8 s of each contraction.
    assert scores.windows == 4 * 73
    assert scores.accuracy == scores.balanced_accuracy == scores.contraction_accuracy == 0.75


def test_windows_with_bad_electrodes_are_scored_as_they_are_decided(model):
    for dead, accuracy in ((1, 1), (2, 1 / 3)):
        recording = session()
        recording.samples[:, :dead] = np.nan
        scores = evaluate(model, recording)
        assert scores.faulty_windows == scores.windows == 3 * 73
        assert scores.accuracy == pytest.approx(accuracy, abs=0.02)


def test_channels_are_put_in_order_and_the_rate_is_matched(model):
    fast = session(rate=2000)
    turned = replace(fast, samples=fast.samples[:, ::-1], channels=fast.channels[::-1])
    assert evaluate(model, turned).confusion.tolist() == evaluate(model, fast).confusion.tolist()
    assert evaluate(model, fast).windows == 3 * 73


def test_what_cannot_be_scored_is_refused(model):
    for recordings, words in (
        ([], "no recording"),
        (session(channels=2), "4 channels"),
        (replace(session(), contractions=()), "no gesture labels"),
        (session(seconds=0.1), "No contraction lasts"),
    ):
        with pytest.raises(EmgError, match=words):
            evaluate(model, recordings)


def test_cross_validation_is_training_without_each_repetition(parts):
    by_hand = sum(
        evaluate(
            train(repetitions(parts, *{0, 1, 2} - {held}), "lda", mains=50),
            repetitions(parts, held),
        ).confusion
        for held in range(3)
    )
    told = []
    scores = cross_validate(parts, "lda", progress=told.append)
    assert scores.windows == by_hand.sum()
    assert abs(scores.confusion - by_hand).sum() <= 0.01 * scores.windows
    assert sum(told) == pytest.approx(2 * sum(len(part.samples) for part in parts), abs=3)


def test_no_repetition_leaks_into_its_own_training():
    """The labels swap in the second repetition, which only a leak could learn."""
    recording = simulated_recording(("open", "close"), (0.5, 0.5), channels=4)
    names = ("a", "b", "b", "a")
    labels = (replace(c, gesture=n) for c, n in zip(recording.contractions, names, strict=True))
    swapped = replace(recording, contractions=tuple(labels))
    assert cross_validate(swapped, KNeighborsClassifier(1)).accuracy == 0


def test_any_scikit_learn_classifier(parts):
    classifier = make_pipeline(StandardScaler(), SVC())
    assert cross_validate(parts, classifier, features=["log_mav"]).balanced_accuracy > 0.7
    assert not hasattr(classifier[-1], "support_"), "the caller's classifier was fitted"
    assert cross_validate(parts, DummyClassifier()).balanced_accuracy == pytest.approx(1 / 7)


def test_a_mamdani_preset_is_cross_validated_under_its_own_names():
    recording = simulated_recording(("rest", "wrist_flexion", "wrist_extension"), channels=2)
    assert cross_validate(recording, "ulkir").sensitivity == pytest.approx(
        {"rest": 1, "close": 1, "open": 1}, abs=0.05
    )


def test_folds_follow_repetition_numbers_or_else_contractions():
    def file(*labels):
        return Recording(None, 1, (), tuple(Contraction(0, 1, *label) for label in labels))

    first = file(("rest", 0), ("open", 4), ("rest", 0), ("open", 7), ("open", 9), ("key", 1))
    second = file(("open", 7), ("rest", 0))
    assert repetition_folds([first, second], 2) == [[0, 0, 1, 1, 0, -1], [1, 0]]


def test_cross_validation_refuses_what_it_cannot_do():
    with pytest.raises(EmgError, match="No gesture is repeated"):
        cross_validate(session())
    with pytest.raises(EmgError, match="such as SVC"):
        cross_validate(session(), SVC)
    with pytest.raises(EmgError, match="2 or more"):
        cross_validate(session(), folds=1)


def test_importing_the_package_loads_no_learning_code():
    code = "import sys, emg_prosthesis.evaluation; print(*sys.modules)"
    assert "learning" not in subprocess.check_output([sys.executable, "-c", code], text=True)


def test_contractions_that_the_gates_ignore_are_missed_although_recognised(model):
    recording = simulated_recording(THREE, (0.5, 0.5), channels=4, seed=1)
    label = next(label for label in recording.contractions if label.gesture == "close")
    recording.samples[label.start : label.stop, 0] *= 4
    scores = evaluate(model, recording)
    held = Counter(
        str(decision.reason)
        for decision in Pipeline(model).push(recording.samples, recording.breaks)
        if label.start + 200 <= decision.sample <= label.stop and decision.action == "rest"
    )
    close = scores.outcomes["close"]
    assert scores.sensitivity["close"] > 0.95
    assert (close.contractions, close.carried_out, close.missed) == (2, 1, {"unfamiliar": 1})
    assert close.holds["unfamiliar"] >= held["unfamiliar"] > 50
    assert 0 < close.delay_ms < 400
    assert scores.carried_out == 0.75


def test_signal_to_noise_is_the_strongest_gesture_over_rest(model):
    gains = np.repeat([[1, 1, 1, 1], [10, 2, 1, 1], [3, 100, 1, 1]], 2000, axis=0)
    labels = tuple(Contraction(2000 * i, 2000 * i + 2000, name, 1) for i, name in enumerate(THREE))
    samples = np.random.default_rng(0).normal(size=gains.shape) * gains
    scores = evaluate(model, Recording(samples, 1000, model.channels, labels))
    assert list(scores.snr_db.values()) == pytest.approx([20, 40, 0, 0], abs=1)
    with pytest.raises(EmgError, match="cross_validate"):
        evaluate(SVC(), session())
