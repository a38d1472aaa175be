"""The whole path from a real subject's samples to decisions."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from emg_prosthesis.control import Pipeline
from emg_prosthesis.control.decisions.speed import VelocityRamp
from emg_prosthesis.errors import EmgError
from emg_prosthesis.signal.electrodes import states
from support.faults import spoil
from support.subjects import trained_subject, unbroken

FAULTS = [states.FLAT, states.CLIPPED, states.HUMMING, states.LIFTED, states.NOT_FINITE]


def share(decisions, action):
    return np.mean([decision.action == action for decision in decisions])


@settings(max_examples=15)
@given(cuts=st.lists(st.integers(0, 10_400), max_size=40))
def test_any_chunking_gives_the_same_decisions_through_a_fault(data, cuts):
    model, unseen = trained_subject(data, (0, 2))
    samples = unbroken([unseen[name] for name in ("close", "rest", "open")]).samples.copy()
    samples[7000:7600, 1] = 0
    whole, pipeline = Pipeline(model).push(samples), Pipeline(model)
    pieces = [each for chunk in np.split(samples, sorted(cuts)) for each in pipeline.push(chunk)]
    assert [(*each[:3], each.reason) for each in pieces] == [(*e[:3], e.reason) for e in whole]
    assert [each.speed for each in pieces] == pytest.approx([each.speed for each in whole])


@given(
    junk=arrays(float, st.tuples(st.integers(1, 30), st.just(2))),
    repeats=st.integers(1, 40),
    breaks=st.sets(st.integers(0, 2000), max_size=2),
)
def test_whatever_comes_in_decisions_are_finite_and_in_range(data, junk, repeats, breaks):
    model, unseen = trained_subject(data, (0, 2))
    real = unseen["close"].samples
    samples = np.vstack([real[:1000], np.repeat(junk, repeats, axis=0), real[1000:2000]])
    for each in Pipeline(model).push(samples, sorted(breaks)):
        assert 0 <= each.confidence <= 1
        assert 0 <= each.speed <= (each.action != "rest")
        assert each.scores.sum() == pytest.approx(1)


def test_speed_ramps_up_follows_effort_and_stops_at_once(data):
    model, unseen = trained_subject(data)
    close = unseen["close"].samples
    usual = Pipeline(model).push(np.vstack([close, unseen["rest"].samples]))
    speeds = [each.speed for each in usual if each.action == "close"]
    assert speeds[0] <= 0.1 < 0.5 < max(speeds)
    gentle = Pipeline(model).push(0.6 * close)
    assert 0 < np.median([each.speed for each in gentle]) < 0.8 * np.median(speeds)
    last = max(each.sample for each in usual if each.speed)
    assert (last - len(close)) / model.rate <= 0.1


def test_the_ramp_gains_one_and_loses_two():
    ramp = VelocityRamp(0.025)
    assert [ramp.gains(["open"])["open"] for _ in range(12)][-4:] == [0.9, 1, 1, 1]
    gains = [ramp.gains(each) for each in ([], ["close"], ["open"], ["open", "pronation"])]
    assert gains == [{}, {"close": 0.1}, {"open": 0.7}, {"open": 0.8, "pronation": 0.1}]


def test_a_vote_delays_the_start_but_never_the_stop(data):
    model, unseen = trained_subject(data)
    samples = unbroken([unseen[name] for name in ("rest", "close", "rest")]).samples
    plain, voted = (
        [each.sample for each in Pipeline(model, vote=vote).push(samples) if each.action == "close"]
        for vote in (1, 31)
    )
    assert voted[0] > plain[0]
    assert voted[-1] == plain[-1]


def test_more_sensitivity_moves_the_hand_more(data):
    model, unseen = trained_subject(data)
    samples = unbroken(unseen.values()).samples
    held = [share(Pipeline(model, sensitivity=s).push(samples), "rest") for s in (0, 0.5, 1)]
    assert all(stricter > looser for stricter, looser in pairwise(held))


@pytest.mark.parametrize("state", FAULTS, ids=states.STATE_NAMES[1:6])
def test_with_two_electrodes_a_fault_holds_the_hand_and_is_named(data, state):
    model, unseen = trained_subject(data, (0, 2))
    others = unbroken(unseen.values()).samples
    samples = np.vstack([others, unseen["close"].samples])
    start = len(others) + 2000
    decisions = Pipeline(model).push(spoil(samples, model.rate, 1, start, state))
    assert any(each.speed for each in decisions if len(others) < each.sample <= start)
    late = [each for each in decisions if each.sample >= start + 0.25 * model.rate]
    assert {each.action for each in late} == {"rest"}
    assert late[0].reason.startswith(f"Electrode 2 is {states.STATE_NAMES[state]}.")


@pytest.mark.parametrize("state", FAULTS, ids=states.STATE_NAMES[1:6])
def test_with_four_electrodes_the_hand_carries_on_without_one(data, state):
    model, unseen = trained_subject(data)
    others = unbroken(unseen.values()).samples
    samples = np.vstack([others, unseen["wrist_flexion"].samples])
    decisions = Pipeline(model).push(spoil(samples, model.rate, 2, len(others) - 2000, state))
    assert share(decisions[-60:], "wrist_flexion") > 0.8


def test_two_dead_electrodes_of_four_hold_the_hand(data):
    model, unseen = trained_subject(data)
    decisions = Pipeline(model).push(unseen["close"].samples * [1, 0, 0, 1])
    assert share(decisions, "rest") == 1
    assert "Electrode 2 is flat, electrode 3 is flat" in decisions[-1].reason


def test_a_model_without_examples_holds_rather_than_guess(data):
    model, unseen = trained_subject(data)
    light = model.with_memory(examples=None)
    assert share(Pipeline(light).push(unseen["close"].samples * [1, 0, 1, 1]), "rest") == 1


def test_samples_of_the_wrong_shape_are_refused(data):
    with pytest.raises(EmgError, match=r"array of \(samples, 4\)"):
        Pipeline(trained_subject(data)[0]).push(np.zeros((4, 500)))
