"""The trainer's services and actions. Each answers when its activity ends, and none blocks."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, Protocol

from rclpy.action import ActionServer, CancelResponse
from rclpy.action.server import ServerGoalHandle
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.executors import Executor
from rclpy.task import Future
from std_srvs.srv import SetBool, Trigger

from emg_prosthesis.action import Calibrate, Ignore, TouchUp
from emg_prosthesis.control.motion.poses import load_poses
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import BUILT_IN, gesture_name, spoken
from emg_prosthesis.learning.online import choosing, edits, upkeep
from emg_prosthesis.learning.online.calibration import Training, calibrate
from emg_prosthesis.learning.online.coach import CALIBRATING, IDLE, REALIGNING, TEACHING, Coach
from emg_prosthesis.learning.online.filing import Filing
from emg_prosthesis.learning.online.profiles.progress import CALIBRATIONS, TOUCH_UPS
from emg_prosthesis.learning.online.session import Outcome, Session, Steps
from emg_prosthesis.learning.presets import find_preset
from emg_prosthesis.msg import GestureSettings, HandPoses, Prompt, SensorDevice
from emg_prosthesis.nodes.common.personal_settings import pose_from, values_from, values_in
from emg_prosthesis.nodes.common.qos import LATCHED
from emg_prosthesis.nodes.requests.at_once import serve_at_once
from emg_prosthesis.nodes.requests.later import Done, Start, fill_plain, serve_later
from emg_prosthesis.nodes.requests.progress import ProgressKeeper
from emg_prosthesis.sources import is_band
from emg_prosthesis.srv import Choose, Named, Rename, SetGesture, SetLevel, SetPose, Teach

#: It takes the session, and then the fields of its request.
Activity = Callable[..., Steps[Outcome]]
_COUNTED = {Calibrate: CALIBRATIONS, TouchUp: TOUCH_UPS}


class TrainerHost(Protocol):
    """What the requests need of the node that serves them."""

    coach: Coach
    progress: ProgressKeeper
    executor: Executor
    create_subscription: Callable[..., object]

    def now(self) -> float: ...

    def start(
        self, activity: Callable[[Session], Steps[Outcome]], done: Done, state: str = IDLE
    ) -> None: ...


class Requests:
    def __init__(self, node: TrainerHost, training: Training) -> None:
        self._node, coach, filing = node, node.coach, Filing(node.coach)
        self._teacher, self._taught = edits.Teacher(training), coach.profile
        self._goal: ServerGoalHandle | None = None
        self._feedback: Callable[..., object] = dict
        self._usual = list(BUILT_IN)
        self._grips: list[str] | None = None
        self._hands_own: list[str] = []
        node.create_subscription(HandPoses, "hand/poses", self._note_poses, LATCHED)
        node.create_subscription(HandPoses, "hand/own_poses", self._note_hand, LATCHED)
        node.create_subscription(SensorDevice, "emg/device", self._note_sensor, LATCHED)
        services: dict[str, tuple[type, Start]] = {
            "undo": (Trigger, self._plain(coach.undo)),
            "confirm": (Trigger, self._plain(_named(coach.confirm, "the lesson"))),
            "keep_up": (SetBool, self._plain(_named(upkeep.set_keep_up, "the switch to keep up"))),
            "drop": (Named, self._plain(edits.drop_gesture)),
            "realign": (Trigger, self._plain(_named(edits.realign, "the realigning"), REALIGNING)),
            "choose": (Choose, self._plain(self._choose)),
            "set_sensitivity": (SetLevel, self._plain(choosing.set_sensitivity)),
            "set_gesture": (SetGesture, self._plain(self._set_gesture)),
            "set_pose": (SetPose, self._set_pose),
            "load_profile": (Named, self._filing(filing.load_profile)),
            "save_profile": (Named, self._filing(filing.save_profile)),
            "copy_profile": (Named, self._filing(filing.copy_profile)),
            "duplicate_profile": (Rename, self._filing(filing.duplicate_profile)),
            "rename_profile": (Rename, self._filing(filing.rename_profile)),
            "delete_profile": (Named, self._filing(filing.delete_profile)),
            "restore_profile": (Named, self._filing(filing.restore_profile)),
            "erase_deleted": (Trigger, self._filing(filing.erase_deleted)),
        }
        for name, (kind, start) in services.items():
            serve_later(node, kind, f"trainer/{name}", start)
        serve_later(node, Teach, "trainer/teach", self._plain(self._teach, TEACHING), _fill_teach)
        self._next_preset = ""
        serve_at_once(node, Named, "trainer/next_preset", self._choose_preset)
        serve_at_once(node, SetBool, "trainer/pause", self._pause)
        serve_at_once(node, Trigger, "trainer/cancel", self._cancel)
        self._servers = [
            ActionServer(
                node,
                kind,
                f"trainer/{name}",
                partial(self._guide, kind, _named(activity, what)),
                cancel_callback=lambda goal: CancelResponse.ACCEPT,
                # Re-entrant, so that the signal keeps coming while a goal waits for its outcome.
                callback_group=ReentrantCallbackGroup(),
            )
            for name, kind, activity, what in (
                ("calibrate", Calibrate, self._calibrate, "the calibration"),
                ("touch_up", TouchUp, upkeep.touch_up, "the touch-up"),
                ("ignore", Ignore, upkeep.ignore, "what it learned to ignore"),
            )
        ]

    def poll(self) -> None:
        if self._goal is not None and self._goal.is_cancel_requested:
            self._node.coach.cancel()

    def report(self, prompt: Prompt, progress: float) -> None:
        if self._goal is not None and self._node.coach.busy:
            self._goal.publish_feedback(self._feedback(prompt=prompt, progress=progress))

    def _note_poses(self, message: HandPoses) -> None:
        """A first calibration asks only for the gestures that the hand can show."""
        self._usual = [name for name in BUILT_IN if name in message.gestures] or list(BUILT_IN)
        self._grips = list(message.gestures)

    def _note_hand(self, message: HandPoses) -> None:
        self._hands_own = list(message.gestures)

    def _note_sensor(self, message: SensorDevice) -> None:
        """The setting `ring` is about the first sensor. The set-up may put another in its place."""
        training, sensor = self._teacher.training, f"{message.source} {message.channels}".strip()
        if training.sensor not in ("", sensor):
            training = replace(training, ring=is_band(message.source, message.channels))
            self._teacher.forget()
        self._teacher.training = replace(training, sensor=sensor)

    def _plain(self, activity: Activity, state: str = IDLE) -> Start:
        def start(request: Any, done: Done) -> None:
            fields = _fields(request).values()
            self._node.start(lambda session: activity(session, *fields), done, state)

        return start

    def _filing(self, activity: Activity) -> Start:
        """The progress so far is saved first, while it is clear whose it is."""

        def start(request: Any, done: Done) -> None:
            self._node.progress.save()
            self._plain(activity)(request, done)

        return start

    def _choose_preset(self, request: Named.Request) -> str:
        find_preset(request.name)
        if self._node.coach.state != IDLE:
            raise EmgError(f"The trainer is still {self._node.coach.state}. Wait for it first.")
        self._next_preset = request.name
        return f"The next calibration makes a model of the preset {request.name}."

    def _pause(self, request: SetBool.Request) -> str:
        if not self._node.coach.pause(request.data, self._node.now()):
            raise EmgError("Nothing is being recorded.")
        return "The recording is paused." if request.data else "The recording goes on."

    def _cancel(self, request: Trigger.Request) -> str:
        coach = self._node.coach
        if coach.held_back and not coach.busy:
            self._node.start(coach.decline, lambda outcome: None)
        elif coach.state not in (TEACHING, REALIGNING) or not coach.cancel():
            raise EmgError("There is no lesson to cancel.")
        return coach.message

    def _choose(self, session: Session, gesture: str, settings: str) -> Steps[Outcome]:
        return choosing.choose(session, values_from(settings), gesture, self._grips)

    def _set_gesture(self, session: Session, settings: GestureSettings) -> Steps[Outcome]:
        gesture = gesture_name(settings.gesture)
        return choosing.choose(session, values_in(settings), gesture, self._grips)

    def _set_pose(self, request: SetPose.Request, done: Done) -> None:
        pose, built_in = pose_from(request), [*load_poses(), *self._hands_own]
        activity = partial(choosing.set_pose, pose=pose, gesture=request.gesture, built_in=built_in)
        self._node.start(activity, done)

    def _teach(self, session: Session, name: str, seconds: float) -> Steps[Outcome]:
        if self._taught != self._node.coach.profile:
            self._taught = self._node.coach.profile
            self._teacher.forget()
        choosing.check_new_names(session.model, [name])
        what = f"the lesson on {spoken(gesture_name(name))}"
        return _named(self._teacher.teach, what)(session, name, seconds)

    def _calibrate(self, session: Session, **request: Any) -> Steps[Outcome]:
        choosing.check_new_names(session.model, request["gestures"], request["keep_others"])
        training, preset, self._next_preset = self._teacher.training, self._next_preset, ""
        training = replace(training, preset=preset or training.preset)
        return calibrate(session, training, usual=self._usual, **request)

    async def _guide(self, kind: Any, activity: Activity, goal: ServerGoalHandle) -> object:
        """The goal's fields are the activity's arguments."""
        node, started = self._node, self._node.now()
        if self._goal is None:
            self._goal, self._feedback = goal, kind.Feedback
        future = Future(executor=node.executor)
        node.start(partial(activity, **_fields(goal.request)), future.set_result, CALIBRATING)
        outcome = await future
        if self._goal is goal:
            self._goal = None
        if outcome.model is not None:
            goal.succeed()
            if kind in _COUNTED:
                node.progress.tally.add(_COUNTED[kind])
        elif goal.is_cancel_requested:
            goal.canceled()
        else:
            goal.abort()
        result = kind.Result(**fill_plain(outcome), seconds=node.now() - started)
        if kind is Calibrate and node.coach.model:
            result.gestures = node.coach.model.gestures
        return result


def _named(activity: Activity, what: str) -> Activity:
    """Give Undo words for an activity's change, unless the activity has better ones."""

    def run(*arguments: object, **keywords: object) -> Steps[Outcome]:
        outcome = yield from activity(*arguments, **keywords)
        return replace(outcome, what=outcome.what or what)

    return run


def _fields(request: Any) -> dict[str, object]:
    return {name: getattr(request, name) for name in request.get_fields_and_field_types()}


def _fill_teach(outcome: Outcome) -> dict[str, object]:
    return {
        "learned": outcome.success,
        "rms_error": outcome.rms_error,
        "confused_with": outcome.confused_with,
        "message": outcome.message,
    }
