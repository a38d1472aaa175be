"""Asking a running graph's stand-in wearer for gestures, and watching its hand."""

from sensor_msgs.msg import JointState
from std_msgs.msg import String


class LiveGraph:
    def __init__(self, ros, namespace=""):
        self._ros = ros
        self.states = ros.collect(JointState, f"{namespace}/joint_states")
        self._asked = String(data="rest")
        publisher = ros.node.create_publisher(String, f"{namespace}/emg/perform", 1)
        ros.node.create_timer(0.1, lambda: publisher.publish(self._asked))

    def value(self, joint, kind="position"):
        state = self.states[-1]
        return getattr(state, kind)[state.name.index(joint)]

    def perform(self, gesture, joint=None, until=None):
        """Ask for a gesture, and wait for `until(the joint's angle)`."""
        self._asked.data = gesture
        if until:
            self._ros.wait_for(lambda: self.states and until(self.value(joint)))
