import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from emg_prosthesis.control.hand_control import HandControl, HandState, Wish
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.poses import load_poses, neutral_pose
from emg_prosthesis.control.motion.steps import HORIZON
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.guided.prompts import HOLD, READY, RELAX, Prompt
from support.bench_hand import BenchHand

JOINTS, POSES = load_joints(), load_poses()


@pytest.fixture
def bench():
    return BenchHand()


@pytest.mark.parametrize("gesture", POSES)
def test_each_gesture_reaches_its_pose(bench, gesture):
    assert bench.act(gesture, 1.0).is_at(gesture)


@pytest.mark.parametrize("speed", [0.1, 0.5, 1.0])
def test_the_hand_moves_at_the_speed_asked_for(bench, speed):
    before = bench.act("pronation", 0.2, speed).angle("wrist_rotation")
    after = bench.act("pronation", 0.4, speed).angle("wrist_rotation")
    assert (after - before) / 0.4 == pytest.approx(2.0 * speed, rel=0.02)


@pytest.mark.parametrize(
    "stop",
    [
        {"action": "rest"},
        {"action": "has_no_pose"},
        {"action": "close", "speed": 0.0},
        {"action": "close", "speed": np.nan},
        {"action": "close", "delay": 0.5},
    ],
)
def test_one_holding_point_stops_the_hand_at_once(bench, stop):
    before, count = bench.act("close", 0.3).position, len(bench.points)
    assert bench.act(seconds=1.0, **stop).position == pytest.approx(before, abs=0.005)
    assert len(bench.points) == count + 1


def test_silence_leaves_the_hand_still_and_it_goes_on_without_a_jump(bench):
    bench.act("close", 0.2)
    still = bench.act(None, 0.1).position
    assert (bench.act(None, 3).position == still).all()
    assert 0 < np.max(bench.act("close", 0.025).points[-1] - still) <= 2.5 * HORIZON + 1e-9


def test_a_grip_lasts_until_the_hand_has_opened_and_the_wrist_stays_free(bench):
    assert bench.act("close", 1).act("pinch", 1).act("thumb_flexion", 1).is_at("close")
    assert bench.act("wrist_flexion", 1).is_at("wrist_flexion")
    assert bench.is_at("close")
    assert not bench.act("open", 0.2).act("pinch", 1).is_at("pinch")
    assert bench.act("open", 0.4).act("pinch", 1).is_at("pinch")
    assert bench.is_at("wrist_flexion")


def test_neither_a_slip_at_the_onset_nor_the_thumb_alone_locks_the_hand(bench):
    assert bench.act("pinch", 0.075).act("close", 1).is_at("close")
    assert bench.act("open", 1).act("thumb_flexion", 1).act("key", 1).is_at("key")


def test_a_model_that_cannot_open_changes_a_virtual_hands_grips_freely(bench):
    assert bench.act("close", 1, can_open=False).act("pinch", 1, can_open=False).is_at("pinch")


def test_a_stopped_hand_is_not_wound_up(bench):
    bench.act("close", 0.2).supervisor.stop()
    stopped = bench.act("close", 2).position
    bench.supervisor.enable()
    assert bench.act("pronation", 1).position[2:] == pytest.approx(stopped[2:])


def test_a_released_hand_stays_open(bench):
    bench.act("close", 1).supervisor.release(bench.now)
    assert bench.act("close", 3).act("rest", 1).act("pronation", 1).is_at("open")
    assert bench.act("pinch", 1).is_at("pinch")


def test_a_virtual_hand_shows_the_prompt_and_ignores_the_wearer(bench):
    relax = Prompt(RELAX, recording=True)
    assert bench.act("close", 1, prompt=relax).position == pytest.approx(
        neutral_pose(POSES), abs=2e-3
    )
    assert bench.act("close", 1, prompt=Prompt(READY, "open", recording=True)).is_at("open")
    assert bench.act(None, 1.5, prompt=Prompt(HOLD, "pinch", recording=True)).is_at("pinch")
    assert bench.act("open", 1, prompt=relax).position == pytest.approx(
        neutral_pose(POSES), abs=2e-3
    )
    assert bench.act("key", 1, prompt=Prompt()).is_at("key")


@pytest.mark.parametrize("demonstrate", [False, True])
def test_a_real_hand_shows_the_prompt_only_when_asked(demonstrate):
    prompt = Prompt(HOLD, "pinch", recording=True, demonstrate=demonstrate)
    assert (
        BenchHand(real=True)
        .act("close", 2, prompt=prompt)
        .is_at("pinch" if demonstrate else "open")
    )


def test_a_dead_trainer_stops_its_demonstration_and_then_gives_the_hand_back(bench):
    bench.act(None, 0.1, prompt=Prompt(HOLD, "close", recording=True))
    stopped = bench.act("pinch", 0.225).position
    assert bench.act("pinch", 1.5).position == pytest.approx(stopped)
    assert bench.act("pinch", 1.5).is_at("pinch")


def test_a_requested_grip_is_carried_out_while_the_wearer_rests(bench):
    bench.control.request("Tripod", bench.now)
    assert bench.act("rest", 1.5).is_at("tripod")
    assert not bench.control.guided(bench.now)
    with pytest.raises(EmgError, match="tripod is in use"):
        bench.control.request("key", bench.now)


def test_the_wearer_overrides_a_request_and_shuts_out_new_ones(bench):
    bench.control.request("close", bench.now)
    fingers = bench.act("rest", 0.2).act("pronation", 0.2).position[2:]
    with pytest.raises(EmgError, match="wearer is moving"):
        bench.control.request("close", bench.now)
    assert bench.act("rest", 2).position[2:] == pytest.approx(fingers, abs=0.005)


def test_stop_ends_a_request_for_good(bench):
    bench.control.request("close", bench.now)
    bench.act("rest", 0.2).supervisor.stop()
    stopped = bench.act("rest", 0.1).position
    with pytest.raises(EmgError, match="stopped"):
        bench.control.request("close", bench.now)
    bench.supervisor.enable()
    assert (bench.act("rest", 2).position == stopped).all()


def test_nothing_moves_before_the_position_is_known():
    control = HandControl(POSES)
    assert control.act(Wish("close", 1.0), 0.0, 0.0) is None
    with pytest.raises(EmgError, match="joint_states"):
        control.request("close", 0.0)


NAMES = st.sampled_from([*POSES, "rest", "", "unknown"])
NUMBERS = st.floats(0, 1) | st.floats()
ANGLES = arrays(float, len(JOINTS.names), elements=st.floats(-2, 2) | st.floats())
FLAGS = [st.booleans()] * 4
EVENTS = st.one_of(
    st.tuples(st.just("decide"), st.tuples(NAMES, NUMBERS, st.none() | NUMBERS)),
    st.tuples(st.just("decide"), st.tuples(NAMES, NUMBERS, st.none())),
    st.tuples(st.just("observe"), ANGLES),
    st.tuples(st.just("request"), NAMES),
    st.tuples(st.just("hand"), st.just(HandState(real=False)) | st.builds(HandState, *FLAGS)),
    st.tuples(st.just("prompt"), st.builds(Prompt, st.just(HOLD), NAMES, recording=st.booleans())),
)


@given(
    st.lists(st.tuples(st.sampled_from([0, 0.001, 0.025, 0.025, 0.4, 9, -1]), EVENTS), min_size=30)
)
def test_any_input_gives_finite_commands_within_joint_and_speed_limits(events):
    control, now, reported = HandControl(POSES), 0.0, np.zeros(len(JOINTS.names))
    control.motion.observe(reported, now)
    # Each point is one step from a start, which lies between the last step and the reported hand.
    low, high, reach = reported, reported, JOINTS.speed * HORIZON + 1e-9
    for gap, (kind, value) in events:
        now, point = now + gap, None
        start = control.motion.position(now)
        if kind == "decide":
            point = control.act(Wish(*value[:2]), now, value[2])
        elif kind == "observe":
            control.motion.observe(value, now)
            reported = np.where(
                np.isfinite(value), value.clip(JOINTS.lower, JOINTS.upper), reported
            )
        elif kind == "hand":
            control.set_hand(value, now)
        elif kind == "prompt":
            control.set_prompt(value, now)
        else:
            with contextlib.suppress(EmgError):
                control.request(value, now)
        if point is None and control.guided(now):
            start = control.motion.position(now)
            point = control.tick(now)
        if point is not None:
            assert ((JOINTS.lower <= point) & (point <= JOINTS.upper)).all()
            # A joint that is to hold may fall back toward the hand, so that it stops there.
            back = np.where(control.motion.moving & control.motion.driven, start, reported)
            assert (np.minimum(start, back) - reach <= point).all()
            assert (point <= np.maximum(start, back) + reach).all()
            assert (np.minimum(low, reported) - 1e-9 <= start).all()
            assert (start <= np.maximum(high, reported) + 1e-9).all()
            low, high = np.minimum(start, point), np.maximum(start, point)
