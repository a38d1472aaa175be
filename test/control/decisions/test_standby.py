"""Standby, with pulses cut from a real wearer's contractions."""

import csv
from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emg_prosthesis.choices import GestureSettings
from emg_prosthesis.control import Pipeline
from emg_prosthesis.control.core import Core
from emg_prosthesis.control.decisions.triggers.modes import Modes
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning import save_model
from emg_prosthesis.learning.compiling import Overrides, compile_plan
from emg_prosthesis.recordings import write_recording
from emg_prosthesis.running.spares import Spares
from emg_prosthesis.signal.extractor import Extractor, join_frames
from support.band_wearer import band_wearer
from support.subjects import trained_subject

REST, FLEX = ("rest", 1.5), ("wrist_flexion", 1.5)


def pulses(gesture="close", length=0.5, gap=0.5):
    return (REST, (gesture, length), ("rest", gap), (gesture, length), REST)


def states(decisions):
    """Each stretch of standby is False, and each stretch of use is True."""
    return [awake for awake, _ in groupby(each.reason != "standby" for each in decisions)]


def test_two_pulses_wake_the_hand_and_two_more_put_it_back(data, cli, tmp_path):
    wearer = band_wearer(data)
    samples = wearer.doing(REST, FLEX, *pulses(), FLEX, *pulses(), FLEX)
    save_model(wearer.model, tmp_path / "model")
    write_recording(tmp_path / "use.csv", replace(wearer.chores[0], samples=samples))
    printed = cli("predict", tmp_path / "model", tmp_path / "use.csv", "--wake", "Close")[1]
    rows = list(csv.DictReader(printed.splitlines()))
    flexing = [int(row["sample"]) / 200 for row in rows if row["action"] == "wrist_flexion"]
    assert 7.5 < flexing[0] < flexing[-1] < 9.3
    assert len(flexing) > 40
    assert {row["action"] for row in rows if not 7.5 < int(row["sample"]) / 200 < 13.5} == {"rest"}


@pytest.mark.parametrize(
    "steps",
    [
        (REST, ("close", 0.5), REST, REST),
        pulses(length=2.0),
        pulses(gap=2.0),
        pulses(length=0.1),
        pulses("wrist_extension"),
    ],
    ids=["one pulse", "long holds", "too far apart", "twitches", "another gesture"],
)
def test_nothing_else_wakes_it(data, steps):
    wearer = band_wearer(data)
    assert states(Pipeline(wearer.model, wake="close").push(wearer.doing(*steps))) == [False]


def test_chores_do_not_wake_it(data):
    wearer = band_wearer(data)
    for chore in wearer.chores:
        assert states(Pipeline(wearer.model, wake="close").push(chore.samples)) == [False]


@settings(max_examples=10)
@given(cuts=st.lists(st.integers(0, 2000), max_size=30))
def test_any_chunking_wakes_it_at_the_same_sample(data, cuts):
    wearer = band_wearer(data)
    samples, pipeline = wearer.doing(*pulses(), *pulses()), Pipeline(wearer.model, wake="close")
    pieces = [each for chunk in np.split(samples, sorted(cuts)) for each in pipeline.push(chunk)]
    whole = Pipeline(wearer.model, wake="close").push(samples)
    assert [each.reason for each in pieces] == [each.reason for each in whole]
    assert states(whole) == [False, True, False]


def test_pulses_of_open_never_open_the_hand_but_holding_it_does(data):
    model, unseen = trained_subject(data)

    def doing(*steps):
        return np.vstack([np.resize(unseen[g].samples, (round(s * 2000), 4)) for g, s in steps])

    pipeline = Pipeline(model, wake="open")
    decisions = pipeline.push(doing(*pulses("open") * 3))
    assert states(decisions) == [False, True, False, True]
    assert {each.action for each in decisions} == {"rest"}
    assert pipeline.push(doing(("open", 2.0)))[-1].action == "open"


def test_nor_do_pulses_of_a_gesture_that_was_given_the_grip_open(data):
    wearer = band_wearer(data)
    model = wearer.model.with_choices(
        gestures=(
            GestureSettings("close", grip="open"),
            GestureSettings("wrist_flexion", grip="key"),
        )
    )
    wake = pulses()
    decisions = Pipeline(model, wake="close").push(wearer.doing(*wake, FLEX, *wake))
    assert states(decisions) == [False, True, False]
    assert {each.action for each in decisions} == {"rest", "wrist_flexion"}


def test_an_idle_hand_goes_to_standby_and_a_busy_one_does_not(data):
    wearer = band_wearer(data)
    samples = wearer.doing(REST, FLEX, REST, FLEX, ("rest", 4), FLEX)
    frames = join_frames(list(Extractor(wearer.model.recipe).push(samples)))
    plan = compile_plan(wearer.model, Overrides(standby_after=3))
    passed = Core(plan, Spares(wearer.model), Modes()).run(frames)
    assert states(passed) == [True, False]
    assert 8.9 < next(each.sample for each in passed if each.reason == "standby") / 200 < 9.3


def test_a_gesture_that_cannot_wake_it_is_refused(data):
    model = band_wearer(data).model
    for wake, reason in (("clsoe", "no gesture clsoe.*close"), ("rest", "Rest cannot wake")):
        with pytest.raises(EmgError, match=reason):
            Pipeline(model, wake=wake)
