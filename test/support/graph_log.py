"""What passed through the graph, with the times at which its own nodes logged it."""

from dataclasses import dataclass

import numpy as np
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from emg_prosthesis.control.motion.freshness import MAX_LATENESS
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.msg import EmgChunk, Gesture
from support.devices.bench import INDEX
from support.hand_client import seconds

TOPICS = {
    "emg/raw": EmgChunk,
    "gesture": Gesture,
    "hand/joint_trajectory": JointTrajectory,
    "joint_states": JointState,
}
#: The controller acts on no decision that has waited longer than this.
LONGEST_WAIT = MAX_LATENESS + 0.05


@dataclass
class Movement:
    #: The newest samples behind the decision.
    samples: list
    commanded_at: float


class GraphLog:
    def __init__(self, ros):
        self.ros, self.entries = ros, {topic: [] for topic in TOPICS}
        for topic, kind in TOPICS.items():
            ros.node.create_subscription(kind, topic, self._keeper(self.entries[topic]), 5000)

    @staticmethod
    def _keeper(entries):
        return lambda message, info: entries.append((info["source_timestamp"] * 1e-9, message))

    def clear(self):
        self.catch_up()
        for entries in self.entries.values():
            entries.clear()

    def hears_all(self, but=""):
        """A node that has just started may reach the others before it reaches this one."""
        return all(entries or topic == but for topic, entries in self.entries.items())

    def catch_up(self):
        idle = 0
        while idle < 20:
            before = sum(map(len, self.entries.values()))
            self.ros.executor.spin_once(timeout_sec=0)
            idle = idle + 1 if before == sum(map(len, self.entries.values())) else 0

    def last_movement(self):
        moving = [entry for entry in self.entries["gesture"] if entry[1].action != "rest"]
        if not moving:
            return None
        sent, decision = moving[-1]
        stamp = decision.header.stamp
        *_, chunk = (c for _, c in self.entries["emg/raw"] if c.header.stamp == stamp)
        commands = [at for at, _ in self.entries["hand/joint_trajectory"]]
        samples = np.reshape(chunk.samples, (-1, chunk.channel_count)).tolist()
        return Movement(samples, min(max([sent, *commands]), sent + LONGEST_WAIT))

    def closure_at(self, time):
        """The share of its travel to which the index finger had been sent by then."""
        *_, state = (s for _, s in self.entries["joint_states"] if seconds(s.header.stamp) <= time)
        joints = load_joints()
        finger = [joints.names.index(name) for name in INDEX]
        return np.array(state.position)[finger].sum() / joints.upper[finger].sum()
