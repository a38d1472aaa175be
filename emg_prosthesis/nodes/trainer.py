"""Calibrates and teaches on request, and hands each new model to the classifier."""

import json
import math
import secrets
from array import array
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from std_msgs.msg import Float32MultiArray, String

from emg_prosthesis import msg  # type: ignore[attr-defined]
from emg_prosthesis._support.background import Background
from emg_prosthesis._support.settings import setting
from emg_prosthesis.bringup.starter import reworded
from emg_prosthesis.choices import DEFAULT_SENSITIVITY, Choices
from emg_prosthesis.control.reasons import Reason
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.adaptation.keeping_up import Bearings
from emg_prosthesis.learning.coaching.fit_monitor import FitMonitor
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.model_file import model_bytes
from emg_prosthesis.learning.online.calibration import Training
from emg_prosthesis.learning.online.coach import IDLE, Coach
from emg_prosthesis.learning.online.profiles import DEMO, Profiles
from emg_prosthesis.learning.online.profiles.first_model import first_model
from emg_prosthesis.learning.online.session import Chunk, Outcome, Session, Steps
from emg_prosthesis.learning.presets import PRESETS
from emg_prosthesis.nodes.common import qos
from emg_prosthesis.nodes.common.base import OK, WARN, Health, ProsthesisNode
from emg_prosthesis.nodes.common.frames import samples_from
from emg_prosthesis.nodes.common.model_review import review_message, sets_message
from emg_prosthesis.nodes.common.personal_settings import choices_text, personal_message
from emg_prosthesis.nodes.common.prompts import prompt_message
from emg_prosthesis.nodes.common.shortcut import Inlet
from emg_prosthesis.nodes.requests.progress import ProgressKeeper
from emg_prosthesis.nodes.requests.trainer import Requests
from emg_prosthesis.recordings.guided.prompts import Prompt
from emg_prosthesis.signal.recipe import Recipe

PROMPT_SECONDS = 0.1
HISTORY_CHUNKS = 16
RETRY_SECONDS = 5.0
MISFIT = "The signals no longer fit the model."


@dataclass(frozen=True)
class TrainerSettings:
    model: str = setting("", "A model file to start from. It is never changed.")
    profile: str = setting("", "The profile to load and save to. Empty takes the last one used.")
    preset: str = setting(
        "", "What a calibration trains. Empty keeps the model's.", choices=("", *PRESETS)
    )
    ring: bool = setting(False, "The electrodes form an evenly spaced band.")
    mains: float = setting(
        0.0, "The notch in Hz. 0 finds it in the signal.", choices=(0.0, 50.0, 60.0)
    )
    keep_up: bool = setting(False, "Switch keeping up on in the model that it starts with.")
    wake: str = setting("", "The classifier's wake gesture, whose pulses keeping up learns from.")
    keep_up_seconds: float = setting(60.0, "It has no effect: keeping up has no rounds.", 5, 600)


class Trainer(ProsthesisNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("trainer", **options)
        settings = self.read_settings(TrainerSettings)
        self._background = Background()
        self._models = self.create_publisher(msg.ModelUpdate, "trainer/model", qos.LATCHED)
        self._recipes = self.create_publisher(String, "trainer/recipe", qos.LATCHED)
        self._prompts = self.create_publisher(msg.Prompt, "trainer/prompt", qos.LATCHED)
        self._statuses = self.create_publisher(msg.TrainerStatus, "trainer/status", qos.LATCHED)
        self._learning = self.create_publisher(msg.LearningStatus, "trainer/learning", qos.LATCHED)
        self._reviews = self.create_publisher(msg.ModelReview, "trainer/review", qos.LATCHED)
        self._sets = self.create_publisher(Float32MultiArray, "trainer/sets", qos.LATCHED)
        self._own = self.create_publisher(msg.PersonalSettings, "trainer/personal", qos.LATCHED)
        self._profile = self.create_publisher(msg.ProfileState, "trainer/profile", qos.LATCHED)
        self._preset = settings.preset
        self._run_id, self._next_save = secrets.token_hex(4), 0.0
        self._findings = self.create_publisher(String, "trainer/bearings", qos.LATCHED)
        self._standby = bool(settings.wake)
        self._told: Bearings | None = None
        self._recipe: Recipe | None = None
        self._earlier_profile = ""
        self.coach = self._first_coach(settings)
        self.progress = ProgressKeeper(self, self.coach, self._background)
        self._fit, self._revision = FitMonitor(), -1
        self._fitted = self.coach.model
        self._prompt, self._prompted = Prompt(), 0.0
        self._history: deque[tuple[float, msg.EmgChunk]] = deque(maxlen=HISTORY_CHUNKS)
        Inlet(self, msg.EmgChunk, "emg/raw", self._hear)
        Inlet(self, msg.Gesture, "gesture", self._watch_fit, qos.WATCH)
        self._timer = self.every(0.02, lambda: self._feed(None))
        self._timer.cancel()
        training = Training(settings.preset, settings.ring or None, settings.mains or None)
        self._requests = Requests(self, training)
        self.coach.begin()
        self._prompts.publish(prompt_message(self._prompt, self.stamp()))
        self._publish_status()
        self._background.submit(self.coach.profiles.sweep)
        self.every(1.0, self._look_after_profiles)

    def start(
        self,
        activity: Callable[[Session], Steps[Outcome]],
        done: Callable[[Outcome], None],
        state: str = IDLE,
    ) -> None:
        def finish(outcome: Outcome) -> None:
            if outcome.message:
                self.get_logger().info(outcome.message)
            self._publish_status()
            done(outcome)

        recent = (_chunk(chunk) for heard, chunk in self._history if self.now() - heard < 1)
        self.coach.start(activity, finish, state, [chunk for chunk in recent if chunk])
        self._timer.reset()
        self._publish_status()
        self._feed(None)

    def _first_coach(self, settings: TrainerSettings) -> Coach:
        # What is chosen in the demo must not become the profile of a real arm.
        profiles = Profiles(self.get_namespace(), settings.profile != DEMO)
        first = first_model(profiles, settings.profile, settings.model)
        model, self._earlier_profile = first.model, first.earlier_profile
        if warning := reworded(first.warning):
            self.get_logger().warning(warning)
        if model is not None and settings.ring and not model.recipe.group:
            model = replace(model, setup=replace(model.setup, ring=model.recipe.channels >= 4))
        if model is not None and settings.keep_up:
            model.kept_examples("kept up to date")
            model = model.with_choices(keep_up=True)
        coach = Coach(
            profiles, first.profile, model, self._background, self._hand_over, settings.wake
        )
        coach.message = warning or ("" if model else "Calibrate to begin.")
        return coach

    def _hand_over(self, model: Model | None) -> None:
        """First without the examples, which take megabytes and matter only in a fault."""
        self._publish_model(model and model.light())
        if model and model.recipe != self._recipe:
            self._recipe = model.recipe
            self._recipes.publish(String(data=json.dumps(model.recipe.to_json())))
        if model and model.memory.examples is not None:
            self._publish_model(model.with_memory(earlier=()))

    def _publish_model(self, model: Model | None) -> None:
        update = msg.ModelUpdate(data=array("B", model_bytes(model) if model else b""))
        update.header.stamp = self.stamp()
        self._models.publish(update)

    def _publish_review(self, model: Model | None) -> None:
        self._reviews.publish(review_message(model, self.stamp()))
        self._sets.publish(sets_message(model))

    def _hear(self, message: msg.EmgChunk) -> None:
        self._history.append((self.now(), message))
        if self.coach.busy:
            self._feed(_chunk(message))
        elif self.coach.bearings and (chunk := _chunk(message)):
            self.coach.hear(chunk, self._standby)
        if self.coach.bearings is not self._told:
            self._publish_status()

    def _feed(self, chunk: Chunk | None) -> None:
        now = self.now()
        self._requests.poll()
        self.coach.feed(chunk, now)
        prompt = self.coach.prompt
        is_new = (prompt.phase, prompt.trial) != (self._prompt.phase, self._prompt.trial)
        if is_new or (prompt != Prompt() and abs(now - self._prompted) >= PROMPT_SECONDS):
            self._prompt, self._prompted = prompt, now
            message = prompt_message(prompt, self.stamp())
            self._prompts.publish(message)
            self._requests.report(message, self.coach.session.progress)
        if not self.coach.busy:
            self._timer.cancel()

    def _watch_fit(self, decision: msg.Gesture) -> None:
        self._standby = decision.reason == Reason.STANDBY
        if self.coach.model is not None:
            counted = self.coach.state == IDLE and not self._standby
            self.progress.tally.decision(decision.action, decision.reason, self.now(), counted)
        if (model := self.coach.model) and not self.coach.busy:
            before = self._fit.misfit
            # At rest it may be finding its bearings too, but that is no contraction.
            reason = decision.reason if decision.gesture != REST else ""
            self._fit.note(decision.action, reason, model.recipe.step / model.rate)
            if self._fit.misfit != before:
                self._publish_status()

    def _look_after_profiles(self) -> None:
        """Try a failed save again, and notice a profile that was imported or copied in."""
        coach = self.coach
        if not coach.busy and (coach.profiles.last_change(), coach.store.problem) != self._filed:
            self._publish_status()
        if coach.store.problem and not coach.busy and self.now() > self._next_save:
            self._next_save = self.now() + RETRY_SECONDS
            self._background.submit(coach.store.save)

    def _misfit_advice(self) -> str:
        adaptable = self.coach.model and self.coach.model.memory.examples is not None
        cure = "A touch-up will mend that." if adaptable else "Calibrate again."
        return f"{MISFIT} {cure}" if self._fit.misfit else ""

    def _publish_status(self) -> None:
        coach, model = self.coach, self.coach.model
        self._filed = coach.profiles.last_change(), coach.store.problem
        # With its file, an empty profile would start from that file's model.
        self.keep_for_restart(profile=coach.profile, **({} if model else {"model": ""}))
        if coach.revision != self._revision:
            # A setting changes nothing about how well the signals fit.
            if not (model and self._fitted and model.learned_alike(self._fitted)):
                self._fit = FitMonitor()
            self._revision, self._fitted = coach.revision, model
            self._own.publish(personal_message(model.choices if model else Choices(), self.stamp()))
            self._background.submit(self._publish_review, model)
        self._publish_profile()
        status = msg.TrainerStatus(
            state=coach.state,
            message=self._misfit_advice() or coach.message,
            profile=coach.profile,
            profiles=coach.profiles.names(),
            can_undo=bool(coach.undoes),
            sensitivity=model.choices.sensitivity if model else DEFAULT_SENSITIVITY,
            revision=coach.revision,
        )
        status.header.stamp = self.stamp()
        if model is not None:
            errors, rules = dict(model.memory.review.errors), model.recognizer.rules(model.gestures)
            status.gestures = model.gestures
            status.rms_errors = array("f", [errors.get(name, math.nan) for name in model.gestures])
            status.alike_first = [pair[0] for pair in model.memory.review.alike]
            status.alike_second = [pair[1] for pair in model.memory.review.alike]
            status.rules = [rule.text for rule in rules]
            status.rule_gestures = [rule.gesture for rule in rules]
            status.ring = model.setup.ring
            status.realign_suggested = self._fit.misfit and model.setup.ring
        self._statuses.publish(status)
        learning = msg.LearningStatus(header=status.header)
        learning.deleted_profiles = coach.profiles.deleted()
        if not coach.revision and self._earlier_profile in status.profiles:
            learning.earlier_profile = self._earlier_profile
        if model is not None:
            learning.touch_up_suggested = self._fit.misfit and model.memory.examples is not None
            learning.keeping_up, learning.wearings = (
                model.choices.keep_up,
                len(model.memory.earlier),
            )
            learning.ignoring = model.memory.ignored is not None
        if lesson := coach.held_back:
            learning.unconfirmed, learning.looked_like = lesson.gesture, lesson.looked_like
        self._learning.publish(learning)
        self._told = coach.bearings
        self._findings.publish(String(data=str(self._told or "")))

    def _publish_profile(self) -> None:
        coach, model = self.coach, self.coach.model
        state = msg.ProfileState(
            profile=coach.profile,
            revision=f"{self._run_id}-{coach.asked_changes}",
            undoes=coach.undoes,
            problem=coach.store.problem,
            preset=model.setup.preset if model else self._preset,
            choices=choices_text(model.choices if model else Choices()),
        )
        state.header.stamp = self.stamp()
        self._profile.publish(state)

    def health(self) -> Health:
        values = {"profile": self.coach.profile, "revision": self.coach.revision}
        unsaved = self.coach.store.problem
        advice = f"The last change is not saved. {unsaved}" if unsaved else self._misfit_advice()
        return (WARN, advice, values) if advice else (OK, self.coach.state, values)

    def close(self) -> None:
        if self.coach.cancel("The trainer is shutting down. Nothing changed."):
            self._prompts.publish(prompt_message(Prompt(), self.stamp()))
        while self.coach.busy:  # a change is being saved
            self._background.submit(lambda: None).result()
            self.coach.feed(None, self.now())
        self.progress.save()
        self._background.submit(self.coach.store.save)
        self._background.shutdown()
        self.coach.store.close()


def _chunk(message: msg.EmgChunk) -> Chunk | None:
    samples = samples_from(message)
    if samples is None or not len(samples):
        return None
    return Chunk(samples, message.first_sample, message.rate, message.envelope, message.synthetic)


NODE = Trainer
