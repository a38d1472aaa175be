"""What another node's trajectory may do, with the real supervisor and a virtual hand."""

import numpy as np
import pytest

from emg_prosthesis.control.hand_control import HandControl, HandState, Wish
from emg_prosthesis.control.motion.errand import Ending, Errand, Tolerances
from emg_prosthesis.control.motion.gripper import WIDEST_GAP, Gripper
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.poses import load_poses
from emg_prosthesis.control.motion.steps import HORIZON
from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands import HandSettings, open_hand
from emg_prosthesis.hands.supervisor import Supervisor
from emg_prosthesis.recordings.guided.prompts import Prompt

JOINTS, POSES = load_joints(), load_poses()
ALL = np.ones(len(JOINTS.names), dtype=bool)


def angles_of(pose):
    return {n: a for n, a in zip(JOINTS.names, POSES[pose], strict=True) if not np.isnan(a)}


class Robot:
    def __init__(self):
        self.control, self.now = HandControl(POSES), 0.0
        self.hand = Supervisor(open_hand(HandSettings()))
        #: An object keeps every joint below this angle.
        self.obstacle = np.inf
        self.step()

    def step(self):
        self.now += 0.025
        if (point := self.control.tick(self.now)) is not None:
            self.hand.follow(JOINTS.names, [(HORIZON, point)], self.now)
        self.hand.step(self.now)
        self.control.motion.observe(np.minimum(self.hand.position, self.obstacle), self.now)

    def send(self, angles, duration=0.0, **tolerances):
        origin, points = self.control.motion.position(self.now), [(duration, [*angles.values()])]
        errand = Errand(JOINTS, origin, self.now, [*angles], points, Tolerances(**tolerances), ALL)
        self.control.send_on(errand, self.now)
        return errand

    def finish(self, errand):
        for _ in range(600):
            self.step()
            if errand.ending:
                return errand.ending


def test_a_goal_is_reached_on_time_but_never_faster_than_the_limits_allow():
    for seconds, wanted in ((2.0, 2.0), (0.0, 1.0 / JOINTS.speed[1])):
        robot = Robot()
        assert robot.finish(robot.send({JOINTS.names[1]: 1.0}, seconds)) is Ending.ARRIVED
        assert wanted <= robot.now < wanted + 0.25
        assert robot.hand.position == pytest.approx(np.eye(len(ALL))[1], abs=2e-3)


@pytest.mark.parametrize(
    ("tolerances", "ending"),
    [
        ({}, Ending.STALLED),
        ({"goal": {"index_mcp": 1.0}}, Ending.ARRIVED),
        ({"path": {"index_mcp": 0.2}}, Ending.OFF_PATH),
        ({"seconds": 0.1}, Ending.LATE),
    ],
)
def test_an_object_in_the_way_is_judged_by_the_tolerances_and_stays_gripped(tolerances, ending):
    robot = Robot()
    robot.obstacle = 0.6
    assert robot.finish(robot.send({"index_mcp": 1.4}, 2.0, **tolerances)) is ending
    assert 0.6 < robot.hand.position[JOINTS.names.index("index_mcp")] < 0.9


def test_a_held_grip_may_be_opened_but_not_changed():
    robot = Robot()
    assert robot.finish(robot.send(angles_of("close"))) is Ending.ARRIVED
    for other in ({"index_mcp": 0.0}, angles_of("thumb_up")):
        with pytest.raises(EmgError, match="close is in use"):
            robot.send(other)
    for allowed in ("pronation", "open", "thumb_up"):
        assert robot.finish(robot.send(angles_of(allowed))) is Ending.ARRIVED


@pytest.mark.parametrize(
    ("interrupt", "words"),
    [
        (lambda control, now: control.act(Wish("open", 1.0), now, None), "wearer"),
        (lambda control, now: control.set_hand(HandState(ready=False), now), "stopped"),
        (lambda control, now: control.set_prompt(Prompt(recording=True), now), "recording"),
        (lambda control, now: setattr(control, "standby", True), "standby"),
    ],
)
def test_those_with_a_better_right_end_a_goal_and_refuse_the_next(interrupt, words):
    robot = Robot()
    errand = robot.send({"wrist_rotation": 1.0}, 5.0)
    robot.step()
    interrupt(robot.control, robot.now)
    assert robot.finish(errand) is Ending.INTERRUPTED and words in errand.message
    with pytest.raises(EmgError, match=words):
        robot.send({"wrist_rotation": 1.0})
    assert abs(robot.hand.position).max() < 0.05


def test_a_goal_beyond_a_joints_range_is_refused():
    with pytest.raises(EmgError, match="index_mcp would leave its range"):
        Robot().send({"index_mcp": 3.0})


@pytest.mark.parametrize(("gap", "reached"), [(-1, 0), (0.03, 0.03), (1, WIDEST_GAP)])
def test_a_gripper_reports_the_gap_that_it_was_given(gap, reached):
    gripper, position = Gripper(POSES["open"], POSES["close"]), np.zeros(len(ALL))
    position[gripper.joints] = gripper.angles(gap)
    assert gripper.gap(position, ALL) == pytest.approx(reached)
