"""The trainer's services and action. Each answers when its activity ends, and none blocks."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from rclpy.action import ActionServer, CancelResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future
from std_srvs.srv import Trigger

from emg_prosthesis.action import Calibrate
from emg_prosthesis.learning.online import edits
from emg_prosthesis.learning.online.calibration import Training, calibrate
from emg_prosthesis.learning.online.coach import CALIBRATING, IDLE, REALIGNING, TEACHING
from emg_prosthesis.learning.online.session import Outcome, Session, Steps
from emg_prosthesis.srv import Named, SetLevel, Teach

if TYPE_CHECKING:
    from emg_prosthesis.nodes.trainer import Trainer


class Requests:
    def __init__(self, node: "Trainer", training: Training) -> None:
        self._node, self._training = node, training
        self._teacher = edits.Teacher(training)
        self._goal: Any = None
        # Re-entrant, so that the signal keeps coming while a request waits for its outcome.
        group, coach = ReentrantCallbackGroup(), node.coach
        for name, kind, activity, state in (
            ("undo", Trigger, coach.undo, IDLE),
            ("drop", Named, edits.drop_gesture, IDLE),
            ("load_profile", Named, coach.load_profile, IDLE),
            ("save_profile", Named, coach.save_profile, IDLE),
            ("set_sensitivity", SetLevel, edits.set_sensitivity, IDLE),
            ("realign", Trigger, edits.realign, REALIGNING),
        ):
            serve = self._service(activity, state)
            node.create_service(kind, f"trainer/{name}", serve, callback_group=group)
        node.create_service(Teach, "trainer/teach", self._teach, callback_group=group)
        self._server = ActionServer(
            node,
            Calibrate,
            "trainer/calibrate",
            self._calibrate,
            cancel_callback=lambda goal: CancelResponse.ACCEPT,
            callback_group=group,
        )

    def poll(self) -> None:
        if self._goal is not None and self._goal.is_cancel_requested:
            self._node.coach.cancel()

    def report(self, prompt: Any, progress: float) -> None:
        if self._goal is not None and self._node.coach.busy:
            self._goal.publish_feedback(Calibrate.Feedback(prompt=prompt, progress=progress))

    def _outcome(self, activity: Callable[[Session], Steps[Outcome]], state: str) -> Any:
        future = Future(executor=self._node.executor)
        self._node.start(activity, future.set_result, state)
        return future

    def _service(self, activity: Any, state: str) -> Any:
        async def serve(request: Any, response: Any) -> Any:
            fields = [getattr(request, name) for name in request.get_fields_and_field_types()]
            outcome = await self._outcome(lambda session: activity(session, *fields), state)
            response.success, response.message = outcome.success, outcome.message
            return response

        return serve

    async def _teach(self, request: Any, response: Any) -> Any:
        activity = partial(self._teacher.teach, name=request.gesture, seconds=request.max_seconds)
        outcome = await self._outcome(activity, TEACHING)
        response.learned, response.message = outcome.success, outcome.message
        response.rms_error, response.confused_with = outcome.rms_error, outcome.confused_with
        return response

    async def _calibrate(self, goal: Any) -> Any:
        request, node, started = goal.request, self._node, self._node.now()
        activity = partial(
            calibrate,
            training=self._training,
            gestures=request.gestures,
            keep_others=request.keep_others,
            repetitions=request.repetitions,
            demonstrate=request.demonstrate,
        )
        if not node.coach.busy:
            self._goal = goal
        outcome = await self._outcome(activity, CALIBRATING)
        if self._goal is goal:
            self._goal = None
        if outcome.model is not None:
            goal.succeed()
        elif goal.is_cancel_requested:
            goal.canceled()
        else:
            goal.abort()
        return Calibrate.Result(
            success=outcome.success,
            message=outcome.message,
            gestures=node.coach.model.gestures if node.coach.model else [],
            seconds=node.now() - started,
        )
