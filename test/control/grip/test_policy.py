"""The grip policy, case by case, on the controller and a virtual hand."""

import numpy as np
import pytest

from emg_prosthesis.control.grip.policy import Asker, GripPolicy, Move
from emg_prosthesis.control.motion.poses import load_poses
from emg_prosthesis.control.reasons import Reason, kind_of
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.guided.prompts import HOLD, Prompt
from support.bench_hand import BenchHand

POSES = load_poses()


def found_in(grip, **options):
    return BenchHand(**options).act(grip, 1).restart_controller()


@pytest.mark.parametrize("grip", ["close", "pinch", "key", "cylindrical", "hook", "point"])
def test_a_hand_that_is_found_closed_is_holding_something(grip):
    bench = found_in(grip)
    assert bench.control.held_grip(bench.now) == grip
    before = bench.position
    for other in set(POSES) - {"open", "pronation", "supination", "wrist_extension"}:
        assert (bench.act("rest", 0.25).act(other, 0.25).position >= before - 1e-9).all()
    assert bench.act("rest", 0.25).act("open", 1).is_at("open")


def test_a_found_grip_outlasts_a_demonstration_a_lesson_and_a_contraction_under_way():
    bench = found_in("close")
    assert bench.act("open", 1).is_at("close")
    assert bench.act("rest", 1, prompt=Prompt(HOLD, "open", recording=True)).is_at("close")
    teaching = Prompt(HOLD, "open", teaching=True)
    assert bench.act("rest", 1, prompt=teaching).act("open", 1, prompt=teaching).is_at("close")
    with pytest.raises(EmgError, match="close is in use"):
        bench.act("rest", 1, prompt=Prompt()).control.request("thumb_up", bench.now)


def test_a_grip_that_was_found_half_made_can_be_tightened():
    assert BenchHand().act("close", 0.35).restart_controller().act("close", 1).is_at("close")


def test_a_grip_that_another_node_made_is_not_loosened_by_the_wearers_last_one():
    bench = BenchHand().act("pinch", 1).act("open", 1).act("rest", 1)
    bench.supervisor.follow(
        bench.supervisor.names, [(1.0, np.nan_to_num(POSES["close"]))], bench.now
    )
    assert bench.act("rest", 1.5).act("pinch", 1).is_at("close")


def test_a_fist_that_outlasts_a_release_does_not_shut_the_hand_again():
    bench = BenchHand().act("close", 1)
    bench.supervisor.release(bench.now)
    assert bench.act("close", 5).is_at("open")
    assert bench.act("rest", 0.25).act("close", 1).is_at("close")


def test_losing_the_gesture_open_does_not_unlock_a_grip():
    assert BenchHand().act("close", 1).act("pinch", 1, can_open=False).is_at("close")
    real = BenchHand(real=True).act("close", 1, can_open=False)
    assert real.act("pinch", 1, can_open=False).is_at("close")


def test_only_a_fifth_of_a_second_of_rest_ends_the_doubt_at_any_rate():
    for tick in (0.05, 0.025, 0.01):
        policy, waited = GripPolicy(), 0.0
        for relaxed in [True, False] * 50:
            policy.watch(True, relaxed, tick)
        while policy.refusal(Asker.WEARER, Move.OPENS, True) is Reason.CHANGED:
            policy.watch(True, True, tick)
            waited += tick
        assert waited == pytest.approx(0.2)


def test_a_reason_is_known_again_by_its_published_words():
    assert [kind_of(str(reason)) for reason in Reason] == list(Reason)
    assert kind_of("Electrode 2 is flat. Check its lead.") is Reason.ELECTRODE
    assert f"{Reason.WEAK}" == "too weak"
