import numpy as np
import pytest

from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.poses import load_poses
from emg_prosthesis.control.motion.steps import HORIZON, MAX_LEAD, Motion, step

JOINTS, POSES = load_joints(), load_poses()
OPEN = np.zeros(len(JOINTS.names))
INDEX = JOINTS.names.index("index_mcp")


def drive(motion, gesture, start, count, report, speed=1.0):
    """`report` gives the hand's position from the last point."""
    for now in start + 0.025 * np.arange(count):
        point = motion.move(POSES[gesture], speed, now)
        motion.observe(report(point), now)
    return point


def at(positions):
    motion = Motion(JOINTS)
    motion.observe(positions, 0.0)
    return motion


@pytest.mark.parametrize("speed", [0.2, 1.0])
def test_joints_move_in_step_and_the_slowest_sets_the_pace(speed):
    moved = step(OPEN, POSES["close"], speed, 0.1, JOINTS)
    assert np.max(moved / JOINTS.speed) == pytest.approx(speed * 0.1)
    assert np.ptp(moved[2:] / POSES["close"][2:]) < 1e-12


def test_a_step_ends_at_the_pose_and_leaves_other_joints():
    moved = step(OPEN + 0.2, POSES["pronation"], 1.0, 5.0, JOINTS)
    assert moved.tolist() == [1.4] + [0.2] * 17


def test_the_first_point_starts_where_the_hand_is():
    point = at(OPEN + 0.5).move(POSES["wrist_flexion"], 1.0, 0.0)
    assert point == pytest.approx([0.5, 0.5 + 2.0 * HORIZON] + [0.5] * 16)


def test_the_position_is_unknown_until_every_joint_is_reported_and_after_silence():
    motion = at(np.where(np.arange(18) < 9, 0.0, np.nan))
    assert not motion.knows_position(0.0)
    motion.observe(np.where(np.arange(18) < 9, np.nan, 0.0), 0.1)
    assert motion.knows_position(0.1)
    assert not motion.knows_position(2.0)


def test_a_blocked_hand_is_not_wound_up():
    assert drive(at(OPEN), "close", 0, 200, lambda point: OPEN).max() == MAX_LEAD


def test_holding_and_turning_the_wrist_keep_the_squeeze():
    def on_object(point):
        return np.minimum(point, 0.6)

    motion = at(OPEN)
    grip = drive(motion, "close", 0, 80, on_object)
    assert grip[INDEX] == pytest.approx(0.6 + MAX_LEAD)
    assert motion.hold(2.0)[INDEX] == pytest.approx(grip[INDEX])
    assert motion.hold(2.025) is None
    assert drive(motion, "pronation", 2.1, 80, on_object)[INDEX] == pytest.approx(grip[INDEX])
    assert drive(motion, "close", 5, 9, on_object, 0.01)[INDEX] == pytest.approx(grip[INDEX])


def test_fingers_that_give_under_a_later_load_go_on_pulling():
    motion = at(OPEN)
    hook = drive(motion, "hook", 0, 80, lambda point: point)
    loaded = drive(motion, "pronation", 2, 80, lambda point: point - 0.15 * (point > 1))
    assert loaded[2:] == pytest.approx(hook[2:])


@pytest.mark.parametrize(("measured", "shift"), [(True, 0.4), (False, 0.03)])
def test_a_hand_that_someone_else_moved_is_not_pulled_back(measured, shift):
    motion = at(OPEN)
    motion.measured = measured
    fist = drive(motion, "close", 0, 80, lambda point: point)
    motion.observe(fist, 3.0)
    moved = np.maximum(fist - shift, 0)
    motion.observe(moved, 3.1)
    assert motion.move(POSES["pronation"], 1.0, 3.1)[INDEX] == moved[INDEX]


def test_a_slow_hand_stops_where_it_is_instead_of_catching_up():
    motion, hand = at(OPEN), OPEN.copy()

    def slowly(point):
        hand[:] += np.clip(point - hand, -0.02, 0.02)
        return hand

    assert drive(motion, "close", 0, 30, slowly)[INDEX] - hand[INDEX] > 0.2
    assert 0 <= motion.hold(0.75)[INDEX] - hand[INDEX] < 0.06
