"""Each fault is made in a real subject's recording, and must be named."""

from dataclasses import replace

import numpy as np
import pytest

from emg_prosthesis.learning.coaching.patterns import in_electrodes, rules_in_electrodes
from emg_prosthesis.learning.coaching.verdicts import Verdict, verdicts
from emg_prosthesis.learning.review import reviewed
from emg_prosthesis.learning.training import train
from support.subjects import biopatrec_parts, repetitions

GESTURES = ("rest", "open", "close", "wrist_flexion")


@pytest.fixture
def signals(data):
    """A recording for each gesture and repetition."""
    parts = [part for part in biopatrec_parts(data) if part.gestures[0] in GESTURES]
    return {(part.gestures[0], part.contractions[0].repetition): part for part in parts}


def judged(signals, changed=None):
    """`changed` has other samples for some of the recordings."""
    signals = dict(signals)
    for key, samples in (changed or {}).items():
        signals[key] = replace(signals[key], samples=np.resize(samples, signals[key].samples.shape))
    return verdicts(reviewed(train(list(signals.values()))))


def open_made_as(signals, gesture):
    return {("open", n): signals[gesture, (n + 1) % 3].samples for n in range(3)}


def test_a_good_calibration_is_called_good_and_a_single_round_unchecked(signals):
    assert set(judged(signals).values()) == {Verdict("good")}
    once = reviewed(train(repetitions(signals.values(), 0)))
    assert set(verdicts(once).values()) == {Verdict("unchecked")}


def test_a_gesture_that_is_hardly_made_is_too_weak(signals):
    found = judged(signals, open_made_as(signals, "rest"))
    assert (found["open"], found["close"]) == (Verdict("weak"), Verdict("good"))


def test_two_gestures_that_are_made_alike_name_each_other(signals):
    found = judged(signals, open_made_as(signals, "close"))
    assert (found["open"], found["close"]) == (Verdict("alike", "close"), Verdict("alike", "open"))


def test_a_gesture_that_is_made_in_another_way_once_differs_between_rounds(signals):
    found = judged(signals, {("open", 2): signals["close", 0].samples})
    assert found["open"] == Verdict("unsteady")


def test_an_electrode_on_no_muscle_is_named_when_gestures_are_mixed_up(signals):
    changed = {key: part.samples for key, part in signals.items()} | open_made_as(signals, "close")
    for key, samples in changed.items():
        changed[key] = samples.copy()
        changed[key][:, 2] = np.resize(signals["rest", key[1]].samples[:, 2], len(samples))
    assert judged(signals, changed)["open"] == Verdict("electrode", electrode=3)


def test_rules_are_worded_in_electrodes(signals):
    model = train(list(signals.values()))
    rules = model.recognizer.rules(model.gestures)
    words = list(zip(rules, rules_in_electrodes(model), strict=True))
    assert {text.split(" (")[0] for rule, text in words if rule.gesture == "rest"} == {"all quiet"}
    assert any("strong" in text for rule, text in words if rule.gesture == "close")
    shares, names = np.array([[0.4, 0.5, 0.9, 1.0, 0.4, 0.3, 0.1, 0.5]]), "abcdefgh"
    assert in_electrodes(shares, names) == "c and d strong; g quiet; the others medium"
    assert (
        in_electrodes(shares[:, [2, 6]], ["flexor", "extensor"])
        == "flexor strong and extensor quiet"
    )
