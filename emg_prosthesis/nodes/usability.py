"""Runs the Motion Test, the Target Achievement Control test and the Fitts test."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from rclpy.action import ActionServer, CancelResponse
from rclpy.action.server import ServerGoalHandle
from rclpy.task import Future

from emg_prosthesis import msg  # type: ignore[attr-defined]
from emg_prosthesis._support.settings import setting
from emg_prosthesis._support.types import Array
from emg_prosthesis.action import UsabilityTest
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.poses import load_poses
from emg_prosthesis.control.reasons import Reason
from emg_prosthesis.errors import EmgError
from emg_prosthesis.evaluation.usability.fitts_trial import FittsAttempt
from emg_prosthesis.evaluation.usability.results_csv import save_trials
from emg_prosthesis.evaluation.usability.runner import FITTS, TITLES, UsabilityRun
from emg_prosthesis.evaluation.usability.tac_trial import TacAttempt
from emg_prosthesis.evaluation.usability.trials import FIGURES, FITTS_FIGURES, summarise
from emg_prosthesis.msg import (
    FittsTarget,
    Gesture,
    Prompt,
    TestResult,
    TrainerStatus,
    UsabilityTrial,
)
from emg_prosthesis.nodes.common import qos
from emg_prosthesis.nodes.common.base import ProsthesisNode
from emg_prosthesis.nodes.common.part_speeds import PartSpeedWatch
from emg_prosthesis.nodes.common.personal_settings import switched_off_in
from emg_prosthesis.nodes.common.prompts import prompt_message
from emg_prosthesis.recordings.guided.prompts import Prompt as Asked

#: The target test's hand is steered by eye, so its feedback comes at every tick.
TICK_SECONDS, PROMPT_SECONDS = 0.05, 0.09
SILENT_SECONDS = 3.0
CANCELLED = "The test was cancelled."
# No gesture gets through these, so every trial would fail.
_HINDRANCES: dict[str, str] = {
    Reason.STANDBY: "The hand is in standby. Wake it, and start the test again.",
    Reason.STOPPED: "The hand is stopped. Enable it, and start the test again.",
}


@dataclass(frozen=True)
class UsabilitySettings:
    poses: str = setting("", "A YAML file of poses, added to the built-in ones.")


@dataclass
class _Sitting:
    goal: ServerGoalHandle
    heard: float
    profile: str
    #: Starts with the first decision, which names the model's gestures.
    run: UsabilityRun | None = None
    synthetic: bool = False
    asked: Asked = field(default_factory=Asked)
    asked_at: float = 0.0
    #: Is given what cut the test short, or "" if nothing did.
    ended: Future = field(default_factory=Future)


class Usability(ProsthesisNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("usability", **options)
        self._pose_file = self.read_settings(UsabilitySettings).poses
        self._trainer = TrainerStatus(state=TrainerStatus.STATE_IDLE)
        self._sitting: _Sitting | None = None
        self._poses: dict[str, Array] = {}
        self._prompts = self.create_publisher(Prompt, "trainer/prompt", qos.LATCHED)
        self.create_subscription(TrainerStatus, "trainer/status", self._on_trainer, qos.LATCHED)
        self._switched_off: set[str] = set()
        self.create_subscription(
            msg.PersonalSettings, "trainer/personal", self._on_personal, qos.LATCHED
        )
        self._fitts = self.create_publisher(FittsTarget, "usability/fitts", 1)
        self._results = self.create_publisher(TestResult, "usability/result", 10)
        self._part_speeds = PartSpeedWatch(self)
        self._server = ActionServer(
            self,
            UsabilityTest,
            "usability/test",
            self._execute,
            cancel_callback=lambda goal: CancelResponse.ACCEPT,
        )

    def _on_trainer(self, status: TrainerStatus) -> None:
        changed = list(status.gestures) != list(self._trainer.gestures)
        changed |= status.profile != self._trainer.profile
        self._trainer = status
        if status.state != status.STATE_IDLE:
            self._end(f"The test ended because the trainer is {status.state}.")
        elif changed and self._sitting and self._sitting.run:
            self._end("The test ended because the model was changed.")

    def _on_personal(self, message: msg.PersonalSettings) -> None:
        self._switched_off = switched_off_in(message)

    async def _execute(self, goal: ServerGoalHandle) -> UsabilityTest.Result:
        try:
            self._sitting = sitting = self._admit(goal)
        except EmgError as error:
            goal.abort()
            return UsabilityTest.Result(message=str(error), **summarise([]))
        decisions = self.create_subscription(Gesture, "gesture", self._decide, qos.STREAM)
        timer = self.every(TICK_SECONDS, self._tick)
        problem = await sitting.ended
        self.destroy_timer(timer)
        self.destroy_subscription(decisions)
        result = self._conclude(sitting, problem)
        if goal.is_cancel_requested:
            goal.canceled()
        elif result.success:
            goal.succeed()
        else:
            goal.abort()
        return result

    def _admit(self, goal: ServerGoalHandle) -> _Sitting:
        if self._sitting:
            raise EmgError("A test is already running. Wait for it, or cancel it.")
        if self._trainer.state != TrainerStatus.STATE_IDLE:
            raise EmgError(f"The trainer is {self._trainer.state}. Start the test when it is done.")
        self._poses = self._poses or load_poses(self._pose_file)
        return _Sitting(goal, self.now(), self._trainer.profile)

    def _decide(self, decision: Gesture) -> None:
        sitting, now = self._sitting, self.now()
        if sitting is None or sitting.ended.done():
            return
        if decision.reason in _HINDRANCES:
            return self._end(_HINDRANCES[decision.reason])
        sitting.heard = now
        sitting.synthetic |= decision.synthetic
        if sitting.run is None:
            goal = sitting.goal.request
            try:
                sitting.run = UsabilityRun(
                    goal.test,
                    decision.classes,
                    self._poses,
                    now,
                    goal.gestures,
                    goal.repetitions,
                    switched_off=self._switched_off,
                )
            except EmgError as error:
                self._end(str(error))
                return
        sitting.run.decide(decision.action, decision.speed, now, self._part_speeds.of(decision))
        asked = sitting.run.prompt(now)
        if sitting.run.finished:
            self._end("")
        elif asked.text != sitting.asked.text or now - sitting.asked_at >= PROMPT_SECONDS:
            sitting.asked, sitting.asked_at = asked, now
            self._prompts.publish(prompt_message(asked, self.stamp()))

    def _tick(self) -> None:
        if (sitting := self._sitting) is None:
            return
        if sitting.goal.is_cancel_requested:
            self._end(CANCELLED)
        elif self.now() - sitting.heard > SILENT_SECONDS:
            self._end("No decisions are arriving. Check the sensor, and start the test again.")
        elif run := sitting.run:
            prompt = prompt_message(run.prompt(self.now()), self.stamp())
            feedback = UsabilityTest.Feedback(prompt=prompt, progress=run.progress)
            if isinstance(attempt := run.attempt, TacAttempt):
                feedback.joint_names = load_joints().names
                feedback.positions = attempt.positions.tolist()
                feedback.targets = attempt.target.tolist()
                feedback.on_target = attempt.on_target
            sitting.goal.publish_feedback(feedback)
            if isinstance(attempt, FittsAttempt):
                self._show_target(attempt)

    def _show_target(self, attempt: FittsAttempt) -> None:
        message = FittsTarget(
            gestures=list(attempt.field.gestures),
            cursor=attempt.cursor.tolist(),
            target=attempt.centre.tolist(),
            radius=attempt.radius,
            on_target=attempt.on_target,
        )
        message.header.stamp = self.stamp()
        self._fitts.publish(message)

    def _end(self, problem: str) -> None:
        if self._sitting and not self._sitting.ended.done():
            self._sitting.ended.set_result(problem)

    def _conclude(self, sitting: _Sitting, problem: str) -> UsabilityTest.Result:
        """Whatever ended the test, the trials that were finished are kept."""
        self._sitting = None
        run = sitting.run
        trials = run.trials if run else []
        result = UsabilityTest.Result(success=not problem, message=problem, **summarise(trials))
        fields = ("gesture", "completed", *FIGURES)
        result.trials = [UsabilityTrial(**{n: getattr(each, n) for n in fields}) for each in trials]
        if run and self._trainer.state == TrainerStatus.STATE_IDLE:
            self._prompts.publish(prompt_message(Asked(), self.stamp()))
        if run and trials and not problem:
            outcome = TestResult(test=run.test, profile=sitting.profile)
            outcome.header.stamp, outcome.completion_rate = self.stamp(), result.completion_rate
            outcome.completion_time = result.completion_time
            self._results.publish(outcome)
        if run and trials:
            count = sum(trial.completed for trial in trials)
            words = [problem, f"{TITLES[run.test]}: {count} of {len(trials)} trials completed."]
            if run.test == FITTS and count:
                means = summarise(trials, FITTS_FIGURES)
                words.append(
                    f"The throughput was {means['throughput']:.2f} bits a second, "
                    f"with {means['overshoots']:.1f} overshoots a target."
                )
            try:
                where = sitting.profile, sitting.synthetic, datetime.now()
                result.csv_path = str(save_trials(run.test, trials, *where))
            except EmgError as error:
                result.success = False
                words.append(str(error))
            result.message = " ".join(words).strip()
        return result

    def close(self) -> None:
        if self._sitting:
            self._conclude(self._sitting, CANCELLED)


NODE = Usability
