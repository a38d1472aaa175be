"""Two movements at once, the intent that other robots get, and grips that the wearer chose."""

import numpy as np
import pytest

from emg_prosthesis.control.motion.intent import joystick
from emg_prosthesis.control.motion.poses import load_poses
from emg_prosthesis.recordings.guided.prompts import HOLD, Prompt
from support.bench_hand import BenchHand

PAIR = "close+pronation"


@pytest.fixture
def bench():
    return BenchHand()


@pytest.mark.parametrize("speeds", [(0.2, 0.8), (0.8, 0.2)])
def test_each_part_moves_as_it_would_alone_at_its_own_speed(bench, speeds):
    bench.act(PAIR, 0.4, max(speeds), part_speeds=speeds)
    for part, joint, speed in zip(
        PAIR.split("+"), ("index_pip", "wrist_rotation"), speeds, strict=True
    ):
        alone = BenchHand().act(part, 0.4, speed).angle(joint)
        assert alone > 0.1 and bench.angle(joint) == pytest.approx(alone)


@pytest.mark.parametrize("actions", [(PAIR, "close"), ("close", PAIR), ("pronation+close", PAIR)])
def test_adding_or_dropping_a_part_does_not_interrupt_the_other(bench, actions):
    alone = BenchHand().act("close", 0.6, 0.4)
    for action in actions:
        bench.act(action, 0.3, 0.4)
    assert np.allclose(np.array(bench.points)[:, 2:], np.array(alone.points)[:, 2:])


def test_a_part_that_is_dropped_stops_at_once(bench):
    turned = bench.act(PAIR, 0.3, 0.4).angle("wrist_rotation")
    assert bench.act("close", 0.5, 0.4).angle("wrist_rotation") == pytest.approx(turned, abs=0.005)


def test_the_grip_lock_holds_back_one_part_and_lets_the_other_go(bench):
    bench.act("close", 1).act("pinch+pronation", 1)
    assert bench.is_at("close") and bench.is_at("pronation")
    assert list(bench.control.intent) == ["pronation"]


def test_the_intent_has_a_signed_speed_for_each_axis(bench):
    bench.act("open+pronation", 0.1, part_speeds=(0.25, 0.5))
    assert joystick(bench.control.intent) == ([-0.25, 0, 0.5, 0, 0, 0], [1, 0, 0, 0, 0, 1])


@pytest.mark.parametrize("cause", ["rest", "late", "stopped", "standby", "recording", "no pose"])
def test_the_intent_is_zero_whenever_the_hand_holds(bench, cause):
    assert bench.act(PAIR, 0.2).control.intent
    if cause == "stopped":
        bench.supervisor.stop()
    bench.control.standby, bench.real = cause == "standby", True
    action = {"rest": "rest", "no pose": "wave"}.get(cause, PAIR)
    prompt = Prompt(HOLD, "close", recording=True) if cause == "recording" else None
    bench.act(action, 0.1, prompt=prompt, delay=0.5 * (cause == "late"))
    assert joystick(bench.control.intent) == ([0.0] * 6, [0] * 6)


def test_any_gesture_can_close_and_open_the_hand(bench):
    bench.control.set_grips({"wrist_flexion": "hook", "wrist_extension": "open"})
    assert bench.act("rest", 0.05).act("wrist_flexion", 1).act("pinch", 1).is_at("hook")
    assert bench.angle("wrist_flexion") == 0
    assert bench.act("wrist_extension", 1).is_at("open")


def test_a_new_grip_or_pose_does_not_act_on_a_contraction_that_is_under_way(bench):
    bench.act("close", 1).control.set_grips({"close": "open"})
    assert bench.act("close", 1).is_at("close")
    bench.control.set_grips({})
    before = bench.act("rest", 0.05).act("close", 0.1).position
    bench.control.set_poses({**load_poses(), "close": load_poses()["close"] / 2})
    assert bench.act("close", 1).position == pytest.approx(before)
    assert bench.act("rest", 0.05).act("pinch", 1).position == pytest.approx(before)


def test_a_pose_of_the_wearers_own_has_the_axis_of_its_gesture():
    assert joystick({"mug": 0.5}, {"close": "mug"})[0][0] == 0.5
