"""When a recognised gesture may start the hand, on real signal."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.common.actions import score_actions, starts_a_minute
from benchmarks.control import responsiveness
from benchmarks.fit_start_test import AGAINST, EITHER_WAY
from benchmarks.sets import datasets, life_sets
from emg_prosthesis.control import Pipeline
from emg_prosthesis.control.decisions.gating.clues import ArmActivity, Attempt, Clues
from emg_prosthesis.control.decisions.gating.start_test import load_start_test
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import parts_of
from emg_prosthesis.learning import train
from emg_prosthesis.learning.coaching.fit_monitor import FitMonitor
from emg_prosthesis.learning.compiling import compile_plan
from emg_prosthesis.learning.model_file import model_bytes, parse_model
from emg_prosthesis.signal.extractor import Extractor, join_frames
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
    assert starts[0] < starts[1] < min(starts[2], 4)


def verdicts(model, samples, holding):
    plan = compile_plan(model)
    gates = plan.limits.new_gates(plan.gestures, plan.tick)
    windows = plan.recogniser.weigh(join_frames(list(Extractor(model.recipe).push(samples))))
    return [gates.judge(plan.limits, each, np.argmax(each.scores), holding) for each in windows]


def test_opening_a_full_hand_takes_more_evidence_and_closing_an_empty_one_less(data):
    taught, tested = responsiveness.brief_task(folder_of(data, "brief") / "brief" / "S1" / "day1")
    model, faint = train(taught), tested.samples / 2
    empty, full = (
        Counter(part for parts, _ in verdicts(model, faint, holding) for part in parts)
        for holding in (False, True)
    )
    assert 0 < full["open"] < empty["open"]
    when_empty, when_full = compile_plan(model).limits.leniencies[model.gestures.index("close")]
    assert when_empty > when_full == 0
    assert full["wrist_flexion"] == pytest.approx(empty["wrist_flexion"], rel=0.05)


def test_a_pattern_half_way_to_rest_is_familiar_but_not_one_as_far_the_other_way(data):
    limits = compile_plan(band_wearer(data).model).limits
    for label, pattern in list(enumerate(limits.patterns))[1:]:
        way = (limits.patterns[0] - pattern) / 2
        assert limits.distance(label, pattern + way) == pytest.approx(0, abs=1e-9)
        assert limits.distance(label, pattern - way) > 0.1


def test_a_fist_that_reaches_the_sensors_limits_is_no_fault(data):
    wearer = band_wearer(data)
    fist = np.clip(wearer.held["close"] * 5, -128, 127)
    assert (np.abs(fist) >= 127).mean(axis=0).max() > 0.3
    decisions = Pipeline(wearer.model).push(np.vstack([wearer.doing(("rest", 2)), fist]))
    assert not [each.reason for each in decisions if "clipped" in each.reason]
    assert np.mean([each.action == "close" for each in decisions[-80:]]) > 0.9


def test_effort_that_moved_the_hand_is_no_background_and_rest_is_no_refusal():
    carried_out, refused = ArmActivity(0.025), ArmActivity(0.025)
    for _ in range(80):
        carried_out.note(1.0, moved=True)
        refused.note(1.0, moved=False)
    assert carried_out.clues()[:2] == ArmActivity(0.025).clues()[:2] < refused.clues()[:2]
    assert refused.clues()[2] == pytest.approx(1 - np.exp(-2 / 5))
    carried_out.note(0.1, moved=False, resting=True)
    assert carried_out.clues()[2] == 0


@pytest.mark.parametrize("tick", [0.025, 0.05])
@pytest.mark.parametrize(
    ("moved", "pause", "repeat"), [(True, 0.5, 0.75), (True, 8, 0), (False, 0.5, 0)]
)
def test_only_a_movement_that_was_just_made_is_a_repeat(tick, moved, pause, repeat):
    attempt, background = Attempt("close", tick), ArmActivity(tick)
    for count in range(round(0.5 / tick)):
        attempt.extend(count, 0.9, 1.0, background)
        attempt.moving = moved
    attempt.extend(round((0.5 + pause) / tick), 0.9, 1.0, background)
    assert not attempt.moving
    assert attempt.clues((0.9, 0), 0.2, 1, (1, 1), tick).repeat == pytest.approx(repeat, abs=0.03)


@given(
    values=st.lists(st.floats(-1, 1), min_size=len(Clues._fields), max_size=len(Clues._fields)),
    clue=st.sampled_from(sorted(set(Clues._fields) - set(EITHER_WAY))),
    step=st.floats(0, 2),
    leniency=st.floats(-20, 20),
)
def test_a_better_clue_never_takes_a_start_away(values, clue, step, leniency):
    clues, test = Clues(*values), load_start_test()
    better = clues._replace(**{clue: getattr(clues, clue) + (-step if clue in AGAINST else step)})
    assert test.refusal(clues, leniency) or not test.refusal(better, leniency)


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
    postures = life_sets.posture_task(folder_of(data, "postures-more"), 3)
    taught, tested = (life_sets.cut_out([life_sets.only(p, [k]) for p in postures]) for k in (1, 2))
    model = train(taught)
    needed = dict(zip(model.gestures, model.thresholds.mistaken_below, strict=True))
    assert needed["rest"] == 0 < 0.6 < needed["pinch"]
    plain = replace(model, thresholds=replace(model.thresholds, mistaken_below=None))
    stored = parse_model(model_bytes(model), "it")
    assert score_actions(stored, tested)["wrong"] < 0.7 * score_actions(plain, tested)["wrong"]
