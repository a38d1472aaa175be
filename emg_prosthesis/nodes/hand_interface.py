"""Drives a hand, within its limits, whoever sends the commands."""

from array import array
from dataclasses import asdict
from typing import Any

from sensor_msgs.msg import JointState
from std_srvs.srv import Trigger
from trajectory_msgs.msg import JointTrajectory

from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands import BRIDGED, HandSettings, open_hand
from emg_prosthesis.hands.supervisor import TICK_SECONDS, Supervisor
from emg_prosthesis.msg import HandPoses, HandStatus
from emg_prosthesis.nodes.common import qos
from emg_prosthesis.nodes.common.alarm import Alarm
from emg_prosthesis.nodes.common.base import ERROR, OK, WARN, Health, ProsthesisNode
from emg_prosthesis.nodes.common.bridged_hand import BridgedHand
from emg_prosthesis.nodes.common.efforts import StrengthWatch
from emg_prosthesis.nodes.common.hand_poses import poses_message
from emg_prosthesis.nodes.common.shortcut import Inlet, Outlet
from emg_prosthesis.nodes.requests.hand_setup import HandSetup
from emg_prosthesis.nodes.requests.stop_switch import STATUS_SECONDS, StopSwitch

IDLE_SECONDS = 0.1
STATES = "joint_states"


class HandInterface(ProsthesisNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("hand_interface", **options)
        self.settings = settings = self.read_settings(HandSettings)
        self.hand = BridgedHand(self, settings) if settings.hand == BRIDGED else open_hand(settings)
        self._supervisor = Supervisor(self.hand, settings.enable, settings.prefix)
        self._state = JointState(name=self._supervisor.names)
        self._status: dict[str, Any] = {}
        self._status_sent = 0.0
        self._states = Outlet(self, JointState, STATES)
        self._robot_states = self._second_publisher(settings.robot_joint_states)
        self._statuses = self.create_publisher(HandStatus, "hand/status", qos.LATCHED)
        self._poses = self.create_publisher(HandPoses, "hand/own_poses", qos.LATCHED)
        self._poses.publish(poses_message(self.hand.repertoire, self.stamp()))
        Inlet(self, JointTrajectory, "hand/joint_trajectory", self._follow, qos.COMMAND)
        if StopSwitch(self, self._switch).found_stopped:
            self._supervisor.stop()
        self.create_service(Trigger, "hand/release", self._release)
        self._setup, self._grip = HandSetup(self), StrengthWatch(self)
        self._alarm = Alarm(self, TICK_SECONDS, self._step)
        self._step()

    def _second_publisher(self, topic: str) -> Any:
        """A robot's robot_state_publisher listens on one topic for the joints of all its parts."""
        try:
            if not topic or self.resolve_topic_name(topic) == self.resolve_topic_name(STATES):
                return None
        except RuntimeError as error:
            raise EmgError(f"{topic!r} cannot be a topic. Give one such as /{STATES}.") from error
        return self.create_publisher(JointState, topic, qos.STREAM)

    def change_hand(self, settings: HandSettings) -> None:
        self.close()
        self.settings, self.hand = settings, open_hand(settings)
        self.keep_for_restart(**asdict(settings))
        self._poses.publish(poses_message(self.hand.repertoire, self.stamp()))
        self.watch_afresh()

    def watch_afresh(self) -> None:
        self._supervisor = Supervisor(self.hand, False, self.settings.prefix)
        self._step()

    def _follow(self, message: Any) -> None:
        stamp = _seconds(message.header.stamp)
        delay = stamp - _seconds(self.stamp()) if stamp else 0.0
        points = [(_seconds(point.time_from_start), point.positions) for point in message.points]
        self._supervisor.follow(message.joint_names, points, self.now(), delay, self._grip.strength)
        self._step()

    def _switch(self, enabled: bool) -> None:
        self._setup.end_jog()
        if enabled:
            self._supervisor.enable()
        else:
            self._supervisor.stop()
        self._step()

    def _release(self, request: Any, response: Any) -> Any:
        self._setup.end_jog()
        if self._supervisor.release(self.now()):
            return self._answer(response, True, "The hand is opening.")
        return self._answer(response, False, f"The hand is not connected. {self.hand.problem}")

    def _answer(self, response: Any, success: bool, message: str) -> Any:
        self._step()
        response.success, response.message = success, message
        return response

    def _step(self) -> None:
        supervisor, now = self._supervisor, self.now()
        self._state.header.stamp = self.stamp()
        supervisor.step(now)
        if (reading := supervisor.reading) is not None:
            self._state.position = array("d", supervisor.position.tolist())
            if reading.effort is not None:
                self._state.effort = array("d", reading.effort.tolist())
            self._states.publish(self._state)
            if self._robot_states:
                self._robot_states.publish(self._state)
        self._publish_status(now)
        self._setup.tell()
        busy = supervisor.moving or self.hand.real or self.hand.measured
        self._alarm.set(TICK_SECONDS if busy else IDLE_SECONDS)

    def _publish_status(self, now: float) -> None:
        status = {
            "hand": self.settings.hand,
            "real": self.hand.real,
            "connected": self._supervisor.reading is not None,
            "enabled": self._supervisor.enabled,
            "releasing": self._supervisor.releasing,
            "measured": self.hand.measured,
            "problem": self._supervisor.problem,
        }
        if status == self._status and 0 <= now - self._status_sent < STATUS_SECONDS:
            return
        news = status["problem"] != self._status.get("problem", "")
        self._status, self._status_sent = status, now
        self._statuses.publish(HandStatus(header=self._state.header, **status))
        if news:
            self.report_health()

    def health(self) -> Health:
        supervisor, reading = self._supervisor, self._supervisor.reading
        values: dict[str, Any] = {
            "hand": self.settings.hand,
            "connected": reading is not None,
            "enabled": supervisor.enabled,
            "joint_states": "measured" if self.hand.measured else "commanded",
            "refused": supervisor.refused,
        }
        if reading is None:
            return ERROR, supervisor.problem or "Connecting to the hand.", values
        if reading.load is not None:
            values["load"] = f"{abs(reading.load).max():.2f}"
        if reading.temperature is not None:
            values["temperature"] = f"{reading.temperature:.0f}"
        if supervisor.problem:
            return WARN, supervisor.problem, values
        if not supervisor.enabled:
            return WARN, "The hand is stopped. Enable it in the console or by hand/enable.", values
        return OK, "running", values

    def close(self) -> None:
        self._setup.end_jog()
        self._supervisor.stop()
        self._supervisor.step(self.now())
        self.hand.close()


def _seconds(time: Any) -> float:
    return time.sec + time.nanosec * 1e-9


NODE = HandInterface
