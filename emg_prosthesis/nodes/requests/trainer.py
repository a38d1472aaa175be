"""The trainer's services and actions. Each answers when its activity ends, and none blocks."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, Protocol

from rclpy.action import ActionServer, CancelResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future
from std_srvs.srv import SetBool, Trigger

from emg_prosthesis.action import Calibrate, Ignore, TouchUp
from emg_prosthesis.gestures import BUILT_IN
from emg_prosthesis.learning.online import edits, upkeep
from emg_prosthesis.learning.online.calibration import Training, calibrate
from emg_prosthesis.learning.online.coach import CALIBRATING, IDLE, REALIGNING, TEACHING, Coach
from emg_prosthesis.learning.online.progress import CALIBRATIONS, TOUCH_UPS
from emg_prosthesis.learning.online.session import Outcome, Session, Steps
from emg_prosthesis.msg import HandPoses, SensorDevice
from emg_prosthesis.nodes.common.personal_settings import pose_from, settings_from
from emg_prosthesis.nodes.common.qos import LATCHED
from emg_prosthesis.nodes.requests.later import Done, Start, fill_plain, serve_later
from emg_prosthesis.nodes.requests.progress import ProgressKeeper
from emg_prosthesis.sources import is_band
from emg_prosthesis.srv import Named, Rename, SetGesture, SetLevel, SetPose, Teach

_COUNTED = {Calibrate: CALIBRATIONS, TouchUp: TOUCH_UPS}


class Host(Protocol):
    """What the requests need of the node that serves them."""

    coach: Coach
    progress: ProgressKeeper
    executor: Any

    def now(self) -> float: ...

    def create_subscription(self, *arguments: Any) -> Any: ...

    def start(
        self, activity: Callable[[Session], Steps[Outcome]], done: Done, state: str = IDLE
    ) -> None: ...


class Requests:
    def __init__(self, node: Host, training: Training) -> None:
        self._node = node
        self._teacher = edits.Teacher(training)
        self._goal: Any = None
        self._feedback: Any = None
        self._usual = list(BUILT_IN)
        self._grips: list[str] | None = None
        node.create_subscription(HandPoses, "hand/poses", self._note_hand, LATCHED)
        self._on_band: bool | None = None
        node.create_subscription(SensorDevice, "emg/device", self._note_sensor, LATCHED)
        coach = node.coach
        for name, kind, activity, state in (
            ("undo", Trigger, coach.undo, IDLE),
            ("confirm", Trigger, coach.confirm, IDLE),
            ("keep_up", SetBool, upkeep.set_keep_up, IDLE),
            ("drop", Named, edits.drop_gesture, IDLE),
            ("set_sensitivity", SetLevel, edits.set_sensitivity, IDLE),
            ("realign", Trigger, edits.realign, REALIGNING),
        ):
            serve_later(node, kind, f"trainer/{name}", self._plain(activity, state))
        for name, kind in (
            *((f"{verb}_profile", Named) for verb in ("load", "save", "copy", "delete", "restore")),
            ("rename_profile", Rename),
            ("erase_deleted", Trigger),
        ):
            serve_later(node, kind, f"trainer/{name}", self._filing(getattr(coach, name)))
        serve_later(node, SetGesture, "trainer/set_gesture", self._set_gesture)
        serve_later(node, SetPose, "trainer/set_pose", self._set_pose)
        serve_later(node, Teach, "trainer/teach", self._teach, _fill_teach)
        self._servers = [
            ActionServer(
                node,
                kind,
                f"trainer/{name}",
                partial(self._guide, kind, activity),
                cancel_callback=lambda goal: CancelResponse.ACCEPT,
                # Re-entrant, so that the signal keeps coming while a goal waits for its outcome.
                callback_group=ReentrantCallbackGroup(),
            )
            for name, kind, activity in (
                ("calibrate", Calibrate, self._calibrate),
                ("touch_up", TouchUp, upkeep.touch_up),
                ("ignore", Ignore, upkeep.ignore),
            )
        ]

    def poll(self) -> None:
        if self._goal is not None and self._goal.is_cancel_requested:
            self._node.coach.cancel()

    def report(self, prompt: Any, progress: float) -> None:
        if self._goal is not None and self._node.coach.busy:
            self._goal.publish_feedback(self._feedback(prompt=prompt, progress=progress))

    def _note_hand(self, message: Any) -> None:
        """A first calibration asks only for the gestures that the hand can show."""
        self._usual = [name for name in BUILT_IN if name in message.gestures] or list(BUILT_IN)
        self._grips = list(message.gestures)

    def _note_sensor(self, message: Any) -> None:
        """The setting `ring` is about the first sensor. The set-up may put another in its place."""
        on_band = is_band(message.source, message.channels)
        if self._on_band not in (None, on_band):
            self._teacher.training = replace(self._teacher.training, ring=on_band)
        self._on_band = on_band

    def _plain(self, activity: Callable[..., Steps[Outcome]], state: str) -> Start:
        def start(request: Any, done: Done) -> None:
            fields = _fields(request).values()
            self._node.start(lambda session: activity(session, *fields), done, state)

        return start

    def _filing(self, activity: Callable[..., Steps[Outcome]]) -> Start:
        """The progress so far is saved first, while it is clear whose it is."""

        def start(request: Any, done: Done) -> None:
            self._node.progress.save()
            self._plain(activity, IDLE)(request, done)

        return start

    def _set_gesture(self, request: Any, done: Done) -> None:
        settings = settings_from(request.settings)
        self._node.start(partial(edits.set_gesture, settings=settings, grips=self._grips), done)

    def _set_pose(self, request: Any, done: Done) -> None:
        activity = partial(edits.set_pose, pose=pose_from(request), gesture=request.gesture)
        self._node.start(activity, done)

    def _teach(self, request: Any, done: Done) -> None:
        activity = partial(self._teacher.teach, name=request.gesture, seconds=request.max_seconds)
        self._node.start(activity, done, TEACHING)

    def _calibrate(self, session: Session, **request: Any) -> Steps[Outcome]:
        return calibrate(session, self._teacher.training, usual=self._usual, **request)

    async def _guide(self, kind: Any, activity: Callable[..., Steps[Outcome]], goal: Any) -> Any:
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


def _fields(request: Any) -> dict[str, Any]:
    return {name: getattr(request, name) for name in request.get_fields_and_field_types()}


def _fill_teach(outcome: Outcome) -> dict[str, Any]:
    return {
        "learned": outcome.success,
        "rms_error": outcome.rms_error,
        "confused_with": outcome.confused_with,
        "message": outcome.message,
    }
