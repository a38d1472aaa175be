"""When a recognised gesture may start the hand, on real signal."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import datasets, life_sets
from benchmarks.actions import score_actions, starts_a_minute
from emg_prosthesis.control import Pipeline
from emg_prosthesis.control.decisions.gating.clues import Attempt, Bouts, Clues
from emg_prosthesis.control.decisions.gating.start_test import load_start_test
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import parts_of
from emg_prosthesis.learning import train
from emg_prosthesis.learning.coaching.fit_monitor import FitMonitor
from emg_prosthesis.learning.model_file import model_bytes, parse_model
from support.band_wearer import JUMPY, band_wearer
from support.subjects import folder_of


def seconds_to_start(model, before, held, gesture):
    decisions = Pipeline(model).push(np.vstack([before, held]))
    started = (e.sample for e in decisions if e.action == gesture and e.sample > len(before))
    return (next(started) - len(before)) / model.rate


@pytest.mark.parametrize("gesture", ["close", "wrist_flexion", "wrist_extension"])
def test_a_clean_contraction_starts_quickly_and_still_starts_amid_a_chore(data, gesture):
    wearer = band_wearer(data)
    held = wearer.held[gesture]
    assert seconds_to_start(wearer.model, wearer.doing(("rest", 3)), held, gesture) <= 0.2
    assert seconds_to_start(wearer.model, wearer.chores[2].samples[:2000], held, gesture) <= 1.0


def test_chores_seldom_start_the_hand_and_the_sensitivity_sets_how_seldom(data):
    wearer = band_wearer(data, JUMPY)
    chores = wearer.chores[::2]
    starts = [starts_a_minute(wearer.model, chores, sensitivity=s) for s in (0, 0.5, 1)]
    assert starts[0] < starts[1] < 7 < starts[2]


def test_a_fist_that_reaches_the_sensors_limits_is_no_fault(data):
    wearer = band_wearer(data)
    fist = np.clip(wearer.held["close"] * 5, -128, 127)
    assert (np.abs(fist) >= 127).mean(axis=0).max() > 0.3
    decisions = Pipeline(wearer.model).push(np.vstack([wearer.doing(("rest", 2)), fist]))
    assert not [each.reason for each in decisions if "clipped" in each.reason]
    assert np.mean([each.action == "close" for each in decisions[-80:]]) > 0.9


def test_a_bout_outlasts_a_stutter_and_its_own_onset_is_no_activity():
    bouts = Bouts(3, 0.025)
    for scores in [(0, 1, 0)] * 4 + [(0, 0, 1)] + [(0, 1, 0)] * 3:
        bouts.note(1.0, scores)
    activity, length, share = bouts.clues([1])
    assert (activity, length) == (0, pytest.approx(np.log(8)))
    assert share == pytest.approx(7 * bouts.clues([2])[2], rel=0.05)
    bouts.rest()
    bouts.note(1.0, (0, 1, 0))
    assert bouts.clues([1])[0] > 0 == bouts.clues([1])[1]


@given(
    values=st.lists(st.floats(-1, 1), min_size=len(Clues._fields), max_size=len(Clues._fields)),
    clue=st.sampled_from(
        [
            "effort",
            "confidence",
            "length",
            "share",
            "-distance",
            "-rival",
            "-fidgeting",
            "-activity",
        ]
    ),
    step=st.floats(0, 2),
    leniency=st.floats(-20, 20),
)
def test_a_better_clue_never_takes_a_start_away(values, clue, step, leniency):
    clues, name, test = Clues(*values), clue.lstrip("-"), load_start_test()
    better = clues._replace(**{name: getattr(clues, name) + (step if name == clue else -step)})
    was, now = (test.refusal(Attempt("close", 0.025), each, leniency) for each in (clues, better))
    assert was or not now


@pytest.fixture(scope="module")
def pairs(data):
    folder = folder_of(data, "combined")
    subject = life_sets.wearers(folder, "combined", "*/sub*", life_sets.TUNING)[0]
    taught, tested = life_sets.combined_task(subject)
    return life_sets.cut_out(taught), tested


def test_a_pair_moves_both_parts_each_at_its_own_speed_or_the_one_that_is_sure(pairs):
    taught, tested = pairs
    model, moving = train(taught), []
    for trial in tested:
        if len(parts := parts_of(trial.gestures[0])) > 1:
            decisions = Pipeline(model).push(trial.samples[:700])[-50:]
            moving += [(set(parts), each) for each in decisions if each.speed]
    assert np.mean([set(each.speeds) == parts for parts, each in moving]) > 0.8
    assert any(len(set(each.speeds.values())) == 2 for _, each in moving)
    assert any(each.action in parts_of(each.gesture) != (each.action,) for _, each in moving)
    assert all(each.speed == max(each.speeds.values()) for _, each in moving)


def test_a_pair_is_one_gesture_in_either_order_and_parts_that_fight_are_refused(pairs):
    def named(name):
        (part,) = (each for each in pairs[0] if each.gestures == ("close+pronation",))
        return [*pairs[0], datasets.contraction(part.samples, 200, name, 2)]

    assert train(named("pronation+close")).gestures == train(pairs[0]).gestures
    with pytest.raises(EmgError, match="open and close both move the grip"):
        train(named("open+close"))


def test_a_misfit_takes_three_strange_contractions_and_passes_again():
    monitor, seen = FitMonitor(), []
    for decision in [("rest", "unfamiliar")] * 3 + [("close", "")] * 5:
        for each in [decision] * 60 + [("rest", "")] * 40:
            monitor.note(*each, 0.025)
        seen.append(monitor.misfit)
    assert seen == [False, False, True, True, True, True, True, False]


def test_an_envelope_gesture_that_is_often_mistaken_needs_a_higher_score(data):
    postures = life_sets.posture_task(folder_of(data, "postures"), 2)
    taught, tested = (life_sets.cut_out([life_sets.only(p, [k]) for p in postures]) for k in (1, 2))
    model = train(taught)
    needed = dict(zip(model.gestures, model.thresholds.mistaken_below, strict=True))
    assert needed["pinch"] == 0 < 0.6 < needed["tripod"]
    plain = replace(model, thresholds=replace(model.thresholds, mistaken_below=None))
    stored = parse_model(model_bytes(model), "it")
    assert score_actions(stored, tested)["wrong"] < 0.7 * score_actions(plain, tested)["wrong"]
