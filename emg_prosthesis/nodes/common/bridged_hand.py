"""The hand in a Gazebo that ros_gz_bridge joins to ROS, by config/gazebo/bridge.yaml."""

from array import array
from typing import Any

import numpy as np
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from emg_prosthesis._support.types import Array
from emg_prosthesis.hands import HandSettings
from emg_prosthesis.hands.base import Hand, Reading
from emg_prosthesis.nodes.common import qos

STATES, TARGETS = "gazebo/joint_states", "gazebo/joint_targets"
SILENT_SECONDS = 0.25


class BridgedHand(Hand):
    measured = True

    def __init__(self, node: Any, settings: HandSettings) -> None:
        super().__init__(settings)
        self._now = node.now
        self._names = [settings.prefix + name for name in self.joints.names]
        self._position: Array | None = None
        self._goal: Array | None = None
        self._heard = 0.0
        self._targets = node.create_publisher(JointTrajectory, TARGETS, qos.COMMAND)
        node.create_subscription(JointState, STATES, self._hear, qos.WATCH)

    def _hear(self, message: Any) -> None:
        angles = dict(zip(message.name, message.position, strict=False))
        if angles.keys() >= set(self._names):
            self._position = np.array([angles[name] for name in self._names])
            self._heard = self._now()

    def read(self, now: float) -> Reading | None:
        if now < self._heard:  # time went back, so the world was reset
            self._position, self._goal, self._heard = None, None, now
        if self._position is None or now - self._heard > SILENT_SECONDS:
            self.problem = f"No joints are arriving on {STATES}. Check Gazebo and ros_gz_bridge."
            return None
        self.problem = ""
        return Reading(self._position, goal=self._goal)

    def write(self, position: Array, now: float) -> None:
        self._goal = position
        point = JointTrajectoryPoint(positions=array("d", position.tolist()))
        self._targets.publish(JointTrajectory(joint_names=self._names, points=[point]))
