"""Turns each window's features into a decision."""

import math
import time
from array import array
from collections import deque
from dataclasses import dataclass
from typing import Any

from std_msgs.msg import Bool, String
from std_srvs.srv import SetBool

from emg_prosthesis._support.background import Background
from emg_prosthesis._support.settings import setting
from emg_prosthesis.bringup.restarts import Note, stop_note
from emg_prosthesis.control.hand_control import PROMPT_LIFE
from emg_prosthesis.control.reasons import Reason
from emg_prosthesis.control.state import Situation
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.compiling import MAX_VOTE, Overrides
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.model_file import load_starting_model, parse_model
from emg_prosthesis.msg import FeatureVector, Gesture, HandStatus, ModelUpdate, PartSpeeds, Prompt
from emg_prosthesis.nodes.common import qos
from emg_prosthesis.nodes.common.base import ERROR, OK, WARN, Health, ProsthesisNode
from emg_prosthesis.nodes.common.efforts import EffortOutlet
from emg_prosthesis.nodes.common.frames import frames_from
from emg_prosthesis.nodes.common.shortcut import Inlet, Outlet
from emg_prosthesis.running.live import LiveCore

SILENT_SECONDS = 1.0
DISCOVERY_SECONDS = 5.0
FROM_MODEL = -1.0


@dataclass(frozen=True)
class ClassifierSettings:
    model: str = setting("", "A model file, which is used until the trainer sends another.")
    sensitivity: float = setting(
        FROM_MODEL,
        "0 (fewest unwanted movements) to 1 (quickest). -1 takes the model's.",
        -1,
        1,
        live=True,
    )
    vote: int = setting(1, "Decisions in a majority vote. 1 is no vote.", 1, MAX_VOTE, live=True)
    wake: str = setting(
        "", "Start in standby. Two quick pulses of this gesture switch it off and on."
    )
    standby_after: float = setting(
        0.0, "Go to standby after this many seconds with no movement. 0 is never.", 0, 86_400
    )

    @property
    def overrides(self) -> Overrides:
        """Return what these settings change in a plan."""
        if FROM_MODEL < self.sensitivity < 0:
            raise EmgError(f"The sensitivity is {self.sensitivity}. Set it between 0 and 1.")
        level = None if self.sensitivity == FROM_MODEL else self.sensitivity
        return Overrides(level, self.vote, self.wake, self.standby_after)


class Classifier(ProsthesisNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("classifier", **options)
        settings = self.read_settings(ClassifierSettings, self._tune)
        self._background = Background()
        self._live = LiveCore(settings.overrides, self._background)
        self._held: str | None = None
        self._halt, self._model_digest = Reason.NONE, b""
        # After a restart, the first features may come before the hand's word that it is stopped.
        was_stopped = stop_note(self.context.get_domain_id(), self.get_namespace()).exists()
        self._presumed_stopped_until = time.monotonic() + DISCOVERY_SECONDS * was_stopped
        self._standby_note = Note(self.context.get_domain_id(), self.get_namespace(), "standby")
        if self._standby_note.read().get("asleep"):
            self._live.modes.sleep(True)
        self._prompt, self._prompt_ends = Prompt(), -math.inf
        if settings.model:
            self._live.offer(model := load_starting_model(settings.model))
            if problem := self._live.overrides.problem(model.gestures):
                raise EmgError(problem)
        self._arrived: deque[Model | None] = deque(maxlen=1)
        self._last: Any = None
        self._heard, self._count, self._missed = 0.0, 0, 0
        self._latencies: deque[float] = deque(maxlen=200)
        self._gestures = Outlet(self, Gesture, "gesture")
        self.create_subscription(ModelUpdate, "trainer/model", self._take_model, qos.LATCHED)
        self._parts = Outlet(self, PartSpeeds, "gesture/parts")
        self._efforts = EffortOutlet(self)
        self._standbys = self.create_publisher(Bool, "standby", qos.LATCHED)
        self._told_asleep: bool | None = None
        self._tell_standby()
        self.create_service(SetBool, "hand/standby", self._switch_standby)
        self.create_subscription(String, "hand/held_grip", self._note_grip, qos.LATCHED)
        self.create_subscription(HandStatus, "hand/status", self._note_hand, qos.LATCHED)
        self.create_subscription(Prompt, "trainer/prompt", self._note_prompt, qos.LATCHED)
        Inlet(self, FeatureVector, "emg/features", self._classify)

    def _tune(self, settings: ClassifierSettings) -> None:
        self._live.tune(settings.overrides)

    def _switch_standby(self, request: Any, response: Any) -> Any:
        self._live.modes.sleep(request.data)
        self._tell_standby()
        response.success = True
        response.message = "The hand is in standby." if request.data else "The hand is awake."
        return response

    def _tell_standby(self) -> None:
        if self._told_asleep != self._live.modes.asleep:
            self._told_asleep = self._live.modes.asleep
            self._standbys.publish(Bool(data=self._told_asleep))
            # A wake gesture starts in standby anyway, and a later run may have none to wake by.
            noted = {"asleep": self._told_asleep and not self._live.overrides.wake}
            self._background.submit(self._standby_note.update, noted)

    def _note_grip(self, message: Any) -> None:
        self._held = message.data

    def _note_hand(self, status: Any) -> None:
        stopped = Reason.NONE if status.enabled else Reason.STOPPED
        self._halt = Reason.RELEASING if status.releasing else stopped
        self._presumed_stopped_until = 0.0

    def _note_prompt(self, prompt: Any) -> None:
        """A trainer that dies in a lesson must not keep the grip shut for good."""
        self._prompt, self._prompt_ends = prompt, self.now() + PROMPT_LIFE

    def _situation(self) -> Situation:
        prompted = self.now() < self._prompt_ends
        recording, teaching = (
            prompted and self._prompt.recording,
            prompted and self._prompt.teaching,
        )
        halt = self._halt or (Reason.CALIBRATING if recording else Reason.NONE)
        if time.monotonic() < self._presumed_stopped_until:
            halt = Reason.STOPPED
        return Situation(self._held, halt, recording or teaching)

    def _take_model(self, message: Any) -> None:
        """A trainer that has started again hands over the same model, which is no change."""
        if (digest := message.data[-32:].tobytes()) != self._model_digest or not digest:
            self._model_digest = digest
            self._background.submit(self._parse, message.data)

    def _parse(self, data: Any) -> None:
        """Off the control thread, because checking a whole model takes longer than a decision."""
        try:
            self._arrived.append(parse_model(data.tobytes(), "from the trainer") if data else None)
        except EmgError as error:
            self.get_logger().error(str(error))

    def _classify(self, features: Any) -> None:
        while self._arrived:
            self._live.offer(self._arrived.popleft())
        model, gap = self._live.model, features.after_gap
        if model and self._last and not gap:
            missed = (features.sample - self._last.sample) // model.recipe.step - 1
            gap, self._missed = missed != 0, self._missed + max(missed, 0)
        decision = self._live.run(features.recipe_id, frames_from(features, gap), self._situation())
        core = self._live.core if self._live.model else None
        self._last = message = Gesture(
            header=features.header,
            sample=features.sample,
            gesture=decision.gesture,
            action=decision.action,
            confidence=decision.confidence,
            speed=decision.speed,
            reason=str(decision.reason),
            classes=core.plan.gestures if core else [REST],
            scores=array("f", decision.scores.tolist()),
            rule_strengths=array("f", decision.rule_strengths.tolist()),
            contraction_state=decision.contraction_state,
            synthetic=features.synthetic,
        )
        self._tell_standby()
        if core:
            self._efforts.tell(core, decision, features.header)
        if decision.part_speeds:
            parts, speeds = list(decision.speeds), array("d", decision.part_speeds)
            self._parts.publish(PartSpeeds(header=features.header, parts=parts, speeds=speeds))
        self._gestures.publish(message)
        stamp = features.header.stamp
        age = self.ros_nanoseconds() - stamp.sec * 10**9 - stamp.nanosec
        self._latencies.append(age * 1e-6)
        self._heard, self._count = self.now(), self._count + 1

    def health(self) -> Health:
        values = {
            "decisions": self._count,
            "missed_decisions": self._missed,
            "worst_latency_ms": f"{max(self._latencies, default=0):.1f}",
        }
        if self._last is None:
            return OK, "Waiting for emg/features.", values
        if self.now() - self._heard > SILENT_SECONDS:
            return ERROR, "No features are arriving, so the hand holds.", values
        if self._last.reason in (Reason.NO_MODEL, Reason.OTHER_RECIPE):
            return WARN, self._last.reason, values
        model = self._live.model
        if model and (problem := self._live.overrides.problem(model.gestures)):
            return WARN, problem, values
        if model and model.setup.synthetic and not self._last.synthetic:
            return WARN, "The model was trained on the simulator. Calibrate on this arm.", values
        return OK, "running", values

    def close(self) -> None:
        self._background.shutdown(cancel_futures=True)


NODE = Classifier
