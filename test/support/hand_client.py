"""A user's node that commands and watches hand_interface."""

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.duration import Duration
from sensor_msgs.msg import JointState
from std_srvs.srv import Trigger
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from emg_prosthesis.msg import HandStatus
from emg_prosthesis.nodes.common import qos


def seconds(stamp):
    return stamp.sec + stamp.nanosec * 1e-9


class HandClient:
    def __init__(self, ros, connected=True):
        self.ros = ros
        self.states = ros.collect(JointState, "joint_states")
        self.statuses = ros.collect(HandStatus, "hand/status", qos.LATCHED)
        self.reports = ros.collect(DiagnosticArray, "/diagnostics")
        self.commands = ros.node.create_publisher(JointTrajectory, "hand/joint_trajectory", 1)
        ros.wait_for(lambda: self.statuses and self.commands.get_subscription_count())
        ros.wait_for(lambda: self.states or not connected)

    @property
    def status(self):
        return self.statuses[-1]

    def angle(self, joint, state=None):
        state = state or self.states[-1]
        return state.position[state.name.index(joint)]

    def send(self, angles, duration=0.0, until=lambda: True):
        """Repeated until `until()`, because a command that waits too long is dropped."""
        point = JointTrajectoryPoint(
            positions=list(angles.values()), time_from_start=Duration(seconds=duration).to_msg()
        )
        message = JointTrajectory(joint_names=list(angles), points=[point])
        self.commands.publish(message)
        timer = self.ros.node.create_timer(0.3, lambda: self.commands.publish(message))
        self.ros.wait_for(until)
        self.ros.node.destroy_timer(timer)

    def call(self, service):
        return self.ros.call(Trigger, f"hand/{service}")

    def watch(self, duration):
        """The joint states of the next `duration` seconds, by their own stamps."""
        first = len(self.states)
        self.ros.wait_for(lambda: len(self.states) > first)
        end = seconds(self.states[first].header.stamp) + duration
        self.ros.wait_for(lambda: seconds(self.states[-1].header.stamp) >= end)
        return self.states[first:]

    def said(self, node, words):
        """Whether the node's diagnostics have held these words."""
        lines = (status for report in self.reports for status in report.status)
        return any(line.name.endswith(node) and words in line.message for line in lines)
