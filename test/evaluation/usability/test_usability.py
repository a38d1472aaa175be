import csv
import math
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.prompted.usability import score_usability
from emg_prosthesis._support.paths import data_dir
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.poses import load_poses
from emg_prosthesis.errors import EmgError
from emg_prosthesis.evaluation.usability.fitts_trial import Field, FittsAttempt, plan_moves
from emg_prosthesis.evaluation.usability.motion_trial import MotionAttempt
from emg_prosthesis.evaluation.usability.results_csv import results_dir, save_trials
from emg_prosthesis.evaluation.usability.runner import UsabilityRun
from emg_prosthesis.evaluation.usability.tac_trial import TacAttempt
from emg_prosthesis.evaluation.usability.trials import Trial, summarise
from emg_prosthesis.gestures import BUILT_IN

STEP = 0.025
POSES = {name: pose for name, pose in load_poses().items() if name in BUILT_IN}


def play(attempt, *stretches):
    """Each stretch is an action and its number of decisions, at full speed."""
    actions = [action for action, count in stretches for _ in range(count)]
    for number, action in enumerate(actions, 1):
        if attempt.outcome is None:
            attempt.decide(action, 1.0, number * STEP)
    return attempt.outcome


def take(run, reaction=20, speed=0.6):
    """A wearer who does as asked, `reaction` decisions late."""
    asked, now = ["rest"] * reaction, 0.0
    while not run.finished:
        now += STEP
        asked.append(run.prompt(now).gesture)
        run.decide(asked.pop(0), speed, now)
    return run.trials


def test_motion_counts_ten_correct_decisions_that_need_not_be_consecutive():
    stretches = ("rest", 8), ("close", 2), ("open", 4), ("close", 6), ("open", 6)
    trial = play(MotionAttempt("open"), *stretches)
    assert trial.completed and math.isnan(trial.path_efficiency)
    assert (trial.selection_time, trial.completion_time) == pytest.approx((11 * STEP, 26 * STEP))


def test_motion_fails_after_five_seconds_but_keeps_the_selection_time():
    trial = play(MotionAttempt("open"), ("rest", 192), ("open", 20))
    assert not trial.completed and math.isnan(trial.completion_time)
    assert trial.selection_time == pytest.approx(193 * STEP)


# The wrist's target is at 0.7 rad, and the test's hand turns it by 0.025 rad a decision.
def test_a_straight_path_is_fully_efficient_and_the_dwell_is_not_counted():
    trial = play(TacAttempt("wrist_flexion", POSES), ("wrist_flexion", 28), ("rest", 100))
    assert (trial.path_efficiency, trial.completion_time) == pytest.approx((1, 25 * STEP))


def test_an_overshoot_costs_efficiency_and_restarts_the_dwell():
    there_and_back = ("wrist_flexion", 38), ("wrist_extension", 10)
    trial = play(TacAttempt("wrist_flexion", POSES), *there_and_back, ("rest", 100))
    assert (trial.path_efficiency, trial.completion_time) == pytest.approx((28 / 48, 45 * STEP))


def test_a_wrong_gesture_has_to_be_undone():
    attempt = TacAttempt("wrist_flexion", POSES)
    assert play(attempt, ("close", 10), ("wrist_flexion", 28), ("rest", 40)) is None
    assert not attempt.on_target and attempt.advice == "open"


def test_passing_through_the_target_does_not_complete_a_trial():
    assert not play(TacAttempt("close", POSES), ("close", 700)).completed


@pytest.mark.parametrize("reaction", [12, 20, 28])
def test_the_prompts_steer_a_wearer_to_every_target(reaction):
    trials = take(UsabilityRun("tac", BUILT_IN, POSES, 0.0, repetitions=1, seed=1), reaction)
    assert sorted(trial.gesture for trial in trials if trial.completed) == sorted(BUILT_IN[1:])


@given(
    st.sampled_from(BUILT_IN[1:]),
    st.lists(st.tuples(st.sampled_from([*BUILT_IN, "other"]), st.floats()), max_size=60),
)
def test_the_test_hand_stays_within_its_limits_on_any_decisions(gesture, decisions):
    attempt, joints = TacAttempt(gesture, POSES), load_joints()
    for number, (action, speed) in enumerate(decisions):
        attempt.decide(action, speed, number * 0.2)
        assert np.all((joints.lower <= attempt.positions) & (attempt.positions <= joints.upper))
        assert attempt.advice in BUILT_IN


def test_each_round_has_every_gesture_and_nothing_is_learned_from():
    run = UsabilityRun("motion", BUILT_IN, POSES, 0.0, ["Open", "pinch", "open"], 2, seed=0)
    prompt = run.prompt(0.0)
    assert (prompt.gesture, prompt.recording, prompt.teaching) == ("rest", False, False)
    names = [trial.gesture for trial in take(run)]
    assert sorted(names[:2]) == sorted(names[2:]) == ["open", "pinch"]
    assert run.prompt(99.0).phase == "idle"


def test_a_trial_waits_for_rest_but_not_for_ever():
    run = UsabilityRun("motion", BUILT_IN, POSES, 0.0)
    run.decide("open", 1.0, 4.9)
    assert run.attempt is None
    run.decide("open", 1.0, 5.0)
    assert run.attempt is not None


def test_the_target_test_leaves_out_what_cannot_be_undone():
    known = ("rest", "open", "close", "wrist_flexion", "wave")
    trials = take(UsabilityRun("tac", known, POSES, 0.0, repetitions=1))
    assert {trial.gesture for trial in trials} == {"open", "close"}


@pytest.mark.parametrize(
    ("test", "known", "gestures", "words"),
    [
        ("moton", BUILT_IN, [], "Did you mean motion"),
        ("motion", ["rest"], [], "Calibrate first"),
        ("motion", BUILT_IN, ["pinsh"], "Did you mean pinch"),
        ("motion", BUILT_IN, ["rest"], "no movement rest"),
        ("tac", ["rest", "close"], [], "another that undoes it"),
    ],
)
def test_a_bad_request_is_explained(test, known, gestures, words):
    with pytest.raises(EmgError, match=words):
        UsabilityRun(test, known, POSES, 0.0, gestures)


def test_means_are_over_the_completed_trials():
    trials = [Trial("a", True, 0.2, 1, 0.5), Trial("a", True, 0.4, 3, 1), Trial("a", False, 4)]
    assert list(summarise(trials).values()) == pytest.approx([2 / 3, 0.3, 2, 0.75])


def test_results_never_overwrite_and_names_stay_text():
    when = datetime(2030, 1, 2, 3, 4, 5)
    first = save_trials("tac", [Trial("=1+1", True, 0.25, 1.5, 0.8)], '@a,"b', False, when)
    second = save_trials("tac", [Trial("open", False)], "", True, when)
    assert (first.name, second.name) == ("tac-20300102-030405.csv", "tac-20300102-030405-2.csv")
    rows = [list(csv.reader(path.read_text().splitlines()))[1] for path in (first, second)]
    assert rows[0] == ["tac", "'@a,\"b", "0", "1", "'=1+1", "1", "0.250", "1.500", "0.800"]
    assert rows[1] == ["tac", "", "1", "1", "open", "0", "", "", ""]


def test_a_folder_that_cannot_be_made_is_named():
    data_dir().mkdir(parents=True)
    results_dir().write_text("in the way")
    with pytest.raises(EmgError, match="Cannot save the results"):
        save_trials("tac", [], "", False, datetime.now())


def test_the_stand_in_passes_both_tests_on_real_recordings(data):
    scores = score_usability(data("3dc").parent, limit=1)
    assert scores["motion_completion_rate"] >= 75 and scores["tac_completion_rate"] >= 50
    # No one is quicker than the stand-in's reaction.
    assert 0.25 < scores["motion_selection_time"] < scores["motion_completion_time"] < 2
    assert 40 < scores["tac_path_efficiency"] <= 100


def test_a_gesture_that_is_switched_off_is_never_asked_for():
    known = (*BUILT_IN, "close+pronation")
    run = UsabilityRun("motion", known, POSES, 0.0, repetitions=1, switched_off={"close"})
    assert {trial.gesture for trial in take(run)} == set(BUILT_IN) - {"rest", "close"}
    with pytest.raises(EmgError, match="Close is switched off"):
        UsabilityRun("motion", known, POSES, 0.0, ["pronation+close"], switched_off={"close"})


def test_a_failed_fitts_trial_keeps_its_difficulty():
    attempt = FittsAttempt(Field.of(POSES), (), *plan_moves(1)[0])
    attempt.decide("rest", 0.0, attempt.time_limit + 1)
    assert not attempt.outcome.completed and math.isnan(attempt.outcome.throughput)
    assert attempt.outcome.difficulty == pytest.approx(math.log2(math.sin(0.4 * math.pi) / 0.5 + 1))
