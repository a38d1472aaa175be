"""The actions of control_msgs, through which MoveIt and other planners move a hand."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from control_msgs.action import FollowJointTrajectory, GripperCommand
from rclpy.action import ActionServer, CancelResponse
from rclpy.task import Future

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.hand_control import HandControl
from emg_prosthesis.control.motion.errand import PATIENCE_SECONDS, Ending, Errand, Tolerances
from emg_prosthesis.control.motion.gripper import Gripper
from emg_prosthesis.control.motion.joints import Joints
from emg_prosthesis.control.motion.trajectory import Point
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import OPEN

FEEDBACK_SECONDS = 0.05
_Result = FollowJointTrajectory.Result
_CODES = {
    Ending.ARRIVED: _Result.SUCCESSFUL,
    Ending.STALLED: _Result.GOAL_TOLERANCE_VIOLATED,
    Ending.LATE: _Result.GOAL_TOLERANCE_VIOLATED,
    Ending.OFF_PATH: _Result.PATH_TOLERANCE_VIOLATED,
    Ending.INTERRUPTED: _Result.PATH_TOLERANCE_VIOLATED,
}


@dataclass
class _Watched:
    goal: Any
    errand: Errand
    feedback: Callable[[], Any]
    over: Any = field(default_factory=Future)


class RobotActions:
    """A goal becomes an errand of `control`. It is always accepted, so that a refusal has words.

    `driven` gives the joints that have a motor, and `wake` makes the node tick `control`.
    """

    def __init__(
        self,
        node: Any,
        control: HandControl,
        joints: Joints,
        driven: Callable[[], Array],
        wake: Callable[[], None],
    ) -> None:
        self._node, self._control, self._joints = node, control, joints
        self._driven, self._wake = driven, wake
        self._watched: list[_Watched] = []
        self._timer = node.every(FEEDBACK_SECONDS, self._watch)
        self._timer.cancel()
        self._servers = [
            ActionServer(node, kind, name, execute, cancel_callback=self._cancel)
            for kind, name, execute in (
                (GripperCommand, "hand/gripper_cmd", self._grip),
                (FollowJointTrajectory, "hand/follow_joint_trajectory", self._follow),
            )
        ]

    async def _grip(self, goal: Any) -> Any:
        control, gap = self._control, goal.request.command.position
        # A grip that is held closes and opens along its own way.
        closed = control.poses.get(control.held_grip(self._node.now()), control.poses["close"])
        gripper = Gripper(control.poses[OPEN], closed)
        names = [name for name, own in zip(self._joints.names, gripper.joints, strict=True) if own]

        def gap_now() -> float:
            return gripper.gap(control.motion.reported, self._driven())

        try:
            errand = self._begin(names, [(0.0, gripper.angles(gap).tolist())], Tolerances())
        except EmgError as error:
            self._node.get_logger().warning(f"A gripper command was refused: {error}")
            goal.abort()
            return GripperCommand.Result(position=gap_now())
        await self._until_over(goal, errand, lambda: GripperCommand.Feedback(position=gap_now()))
        arrived, stalled = errand.ending is Ending.ARRIVED, errand.ending is Ending.STALLED
        # Fingers that stall on an object have done what was wanted.
        self._conclude(goal, errand, arrived or stalled)
        return GripperCommand.Result(position=gap_now(), stalled=stalled, reached_goal=arrived)

    async def _follow(self, goal: Any) -> Any:
        request, trajectory = goal.request, goal.request.trajectory
        names, stamp = list(trajectory.joint_names), _seconds(trajectory.header.stamp)
        points = [(_seconds(point.time_from_start), point.positions) for point in trajectory.points]
        delay = stamp - _seconds(self._node.stamp()) if stamp else 0.0
        tolerances = Tolerances(
            _by_joint(request.path_tolerance),
            _by_joint(request.goal_tolerance),
            _seconds(request.goal_time_tolerance) or PATIENCE_SECONDS,
        )
        code = _Result.INVALID_GOAL
        try:
            if not points:
                raise EmgError("The trajectory has no points. To stop the hand, cancel its goal.")
            if stamp and delay + points[-1][0] < 0:
                code = _Result.OLD_HEADER_TIMESTAMP
                raise EmgError("The trajectory has ended already. Send a zero stamp.")
            if set(names) - set(self._joints.names):
                code = _Result.INVALID_JOINTS
            errand = self._begin(names, points, tolerances, delay)
        except EmgError as error:
            goal.abort()
            return _Result(error_code=code, error_string=str(error))
        await self._until_over(goal, errand, lambda: self._progress(errand, names))
        self._conclude(goal, errand, errand.ending is Ending.ARRIVED)
        assert errand.ending
        return _Result(error_code=_CODES[errand.ending], error_string=errand.message)

    def _begin(
        self,
        names: Sequence[str],
        points: Sequence[Point],
        tolerances: Tolerances,
        delay: float = 0.0,
    ) -> Errand:
        now = self._node.now()
        self._control.admit_a_node(now)
        origin, driven = self._control.motion.position(now), self._driven()
        try:
            errand = Errand(self._joints, origin, now + delay, names, points, tolerances, driven)
        except EmgError as error:
            raise EmgError(f"The goal cannot be followed: {error}.") from error
        self._control.send_on(errand, now)
        self._wake()
        return errand

    async def _until_over(self, goal: Any, errand: Errand, feedback: Callable[[], Any]) -> None:
        self._watched.append(watched := _Watched(goal, errand, feedback))
        self._timer.reset()
        await watched.over

    def _watch(self) -> None:
        for watched in list(self._watched):
            if watched.goal.is_cancel_requested:  # before its errand had begun
                self._cancel(watched.goal)
            if watched.errand.ending is None:
                watched.goal.publish_feedback(watched.feedback())
            else:
                self._watched.remove(watched)
                watched.over.set_result(None)
        if not self._watched:
            self._timer.cancel()

    def _cancel(self, goal: Any) -> Any:
        for watched in self._watched:
            if watched.goal is goal:
                watched.errand.end(Ending.INTERRUPTED, "The goal was cancelled.")
        return CancelResponse.ACCEPT

    def _conclude(self, goal: Any, errand: Errand, success: bool) -> None:
        if goal.is_cancel_requested:
            goal.canceled()
        elif success:
            goal.succeed()
        else:
            self._node.get_logger().warning(f"A goal has ended early. {errand.message}")
            goal.abort()

    def _progress(self, errand: Errand, names: list[str]) -> Any:
        columns = [self._joints.names.index(name) for name in names]
        feedback = FollowJointTrajectory.Feedback(joint_names=names)
        feedback.header.stamp = self._node.stamp()
        feedback.desired.positions = errand.desired[columns].tolist()
        feedback.actual.positions = errand.actual[columns].tolist()
        feedback.error.positions = (errand.desired - errand.actual)[columns].tolist()
        return feedback


def _by_joint(tolerances: Sequence[Any]) -> dict[str, float]:
    """Zero leaves a joint's default, and a negative tolerance means none at all."""
    given = (each for each in tolerances if each.position)
    return {each.name: each.position if each.position > 0 else math.inf for each in given}


def _seconds(time: Any) -> float:
    return float(time.sec + time.nanosec * 1e-9)
