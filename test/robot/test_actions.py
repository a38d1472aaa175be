"""The actions of control_msgs on a running graph. test/control/test_errands.py has their rules."""

import pytest

# CI skips too: no wheel has it.
pytest.importorskip("control_msgs", reason="control_msgs comes only with a ROS 2 install")

from action_msgs.msg import GoalStatus
from control_msgs.action import FollowJointTrajectory, GripperCommand
from rclpy.action import ActionClient
from rclpy.duration import Duration
from trajectory_msgs.msg import JointTrajectoryPoint

from support.decisions import Decisions
from support.hand_client import HandClient

Codes = FollowJointTrajectory.Result


class Planner:
    def __init__(self, ros, kind, name):
        self.ros, self.client, self.feedback = ros, ActionClient(ros.node, kind, name), []
        ros.wait_for(self.client.server_is_ready)

    def send(self, goal):
        self.feedback.clear()
        sent = self.client.send_goal_async(goal, lambda news: self.feedback.append(news.feedback))
        self.ros.wait_for(sent.done)
        return sent.result()

    def outcome(self, handle):
        answer = handle.get_result_async()
        self.ros.wait_for(answer.done)
        return answer.result().status, answer.result().result


def gap(metres):
    goal = GripperCommand.Goal()
    goal.command.position = metres
    return goal


def trajectory(seconds, **angles):
    goal, when = FollowJointTrajectory.Goal(), Duration(seconds=seconds).to_msg()
    goal.trajectory.joint_names = list(angles)
    goal.trajectory.points = [JointTrajectoryPoint(positions=angles.values(), time_from_start=when)]
    return goal


def test_goals_succeed_are_cancelled_and_yield_to_the_stop_and_the_wearer(ros):
    process = ros.start_command("run", "--nodes=hand_controller,hand_interface")
    hand, decisions = HandClient(ros), Decisions(ros)
    gripper = Planner(ros, GripperCommand, "hand/gripper_cmd")
    arm = Planner(ros, FollowJointTrajectory, "hand/follow_joint_trajectory")
    for metres in (0.02, 0.1):
        status, result = gripper.outcome(gripper.send(gap(metres)))
        assert (status, result.reached_goal) == (GoalStatus.STATUS_SUCCEEDED, True)
        assert result.position == pytest.approx(metres, abs=0.002)
        assert len({news.position for news in gripper.feedback}) > 2

    status, result = arm.outcome(arm.send(trajectory(0.5, wrist_flexion=0.5)))
    assert (status, result.error_code) == (GoalStatus.STATUS_SUCCEEDED, Codes.SUCCESSFUL)
    assert hand.angle("wrist_flexion") == pytest.approx(0.5, abs=0.01)
    assert arm.outcome(arm.send(trajectory(1, elbow=0.5)))[1].error_code == Codes.INVALID_JOINTS
    assert gripper.outcome(gripper.send(gap(float("nan"))))[0] == GoalStatus.STATUS_ABORTED

    for interrupt, ending, words in (
        (lambda handle: handle.cancel_goal_async(), GoalStatus.STATUS_CANCELED, "cancelled"),
        (lambda handle: hand.call("stop"), GoalStatus.STATUS_ABORTED, "stopped"),
        (lambda handle: decisions.say("close"), GoalStatus.STATUS_ABORTED, "wearer"),
    ):
        hand.call("enable")
        hand.watch(0.1)
        handle = arm.send(trajectory(30, wrist_rotation=1.4))
        ros.wait_for(lambda: arm.feedback and arm.feedback[-1].actual.positions[0] > 0)
        interrupt(handle)
        status, result = arm.outcome(handle)
        assert status == ending and words in result.error_string
        assert len({hand.angle("wrist_rotation", state) for state in hand.watch(0.6)[-3:]}) == 1
    assert process.stop() == 0 and "Traceback" not in process.output
