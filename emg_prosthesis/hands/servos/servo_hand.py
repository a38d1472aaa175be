"""A real hand: a profile, and a protocol that speaks to its servos."""

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.motion.repertoire import Repertoire
from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands import HandSettings, hand_class
from emg_prosthesis.hands.base import Hand, Reading
from emg_prosthesis.hands.servos.bus import SPEED_MARGIN, Bus, Feedback
from emg_prosthesis.hands.servos.jog import BROKEN, Jog
from emg_prosthesis.hands.servos.link import Link
from emg_prosthesis.hands.servos.linkage import Linkage
from emg_prosthesis.hands.servos.own_poses import common_poses

COOLING_DEGREES = 8


class ServoHand(Hand):
    """Until the first `write` after connecting, the servos are watched and left as they are."""

    real = True
    bus: type[Bus]

    def __init__(self, settings: HandSettings) -> None:
        super().__init__(settings)
        self.profile = self.bus.load_profile(settings.profile)
        self._linkage = Linkage(self.profile.servos)
        self.joints = self._linkage.joints
        self.repertoire = Repertoire({**common_poses(), **self.profile.poses}, self._linkage.driven)
        self._angles: Array = np.zeros(len(self.joints.names))
        self._targets = self._linkage.to_servos(self._angles)
        # What the joints cannot express, such as a finger found pushed sideways or past its end.
        self._offset: Array = np.zeros_like(self._targets)
        self._hot: Array = np.zeros(len(self._targets), dtype=bool)
        self._unpowered = self._hot
        self._driving = False
        #: While this is set, it moves the servos and `write` does not.
        self.jog: Jog | None = None
        self.jog_problem, self._read_at = "", 0.0
        self._link = Link(self.bus, settings.port, self.profile, remember=not self.measured)

    def read(self, now: float) -> Reading | None:
        feedback, linkage = self._link.feedback(), self._linkage
        self.problem = self._link.problem
        seconds, self._read_at = now - self._read_at, now
        if self.jog and feedback is None:
            self.jog, self.jog_problem = None, BROKEN
        elif self.jog and feedback:
            self.jog_problem = self.jog.advance(feedback, seconds) or self.jog_problem
        if feedback is None:
            self._driving = False
            return None
        if not self._driving:
            self._take_over(feedback)
        if not self.measured:
            return Reading(self._angles)
        return Reading(
            linkage.to_joints(feedback.position - self._offset, self._angles),
            load=None if feedback.load is None else linkage.worst(feedback.load),
            hot=linkage.worst(self._too_hot(feedback)) > 0,
            temperature=None if feedback.temperature is None else float(feedback.temperature.max()),
            goal=self._angles,
        )

    def write(self, position: Array, now: float) -> None:
        if self.jog:
            return
        linkage, last = self._linkage, self._targets
        # The offset fades only while the hand moves, so that holding still is holding still.
        seconds = float((np.abs(position - self._angles) / self.joints.speed).max())
        fade = linkage.speeds * seconds * (SPEED_MARGIN - 1)
        exact = linkage.to_servos(position)
        self._targets = np.clip(
            exact + self._offset - np.clip(self._offset, -fade, fade),
            np.minimum(linkage.low, last),
            np.maximum(linkage.high, last),
        )
        self._offset = self._targets - exact
        self._unpowered = self._unpowered & (np.abs(self._targets - last) < 1e-6)
        if seconds > 0:
            self._unpowered = self._unpowered & (linkage.low < linkage.high)
        self._angles, self._driving = position, True
        self._link.send(np.where(self._unpowered, np.nan, self._targets))

    def start_jog(self) -> None:
        """Nothing moves until the jog is aimed."""
        if (feedback := self._link.feedback()) is None:
            self._driving = False
            raise EmgError(f"The hand is not connected. {self._link.problem}")
        self.jog, self.jog_problem = Jog(self._link, self.bus, self.profile, feedback), ""
        self._driving = False

    def close(self) -> None:
        self._link.close()

    def _take_over(self, feedback: Feedback) -> None:
        values = feedback.position if feedback.goal is None else feedback.goal
        self._unpowered = np.isnan(values)
        if self._link.memory:
            values = np.where(self._unpowered, self._link.memory.values, values)
        self._targets = np.where(np.isnan(values), self._targets, values)
        self._angles = self._linkage.to_joints(self._targets, self._angles)
        self._offset = self._targets - self._linkage.to_servos(self._angles)

    def _too_hot(self, feedback: Feedback) -> Array:
        if feedback.temperature is not None:
            limit = self.profile.options["temperature_limit"] - COOLING_DEGREES * self._hot
            self._hot = feedback.temperature >= limit
        return self._hot if feedback.overheated is None else self._hot | feedback.overheated


def bus_of(hand: str) -> type[Bus]:
    kind = hand_class(hand)
    assert issubclass(kind, ServoHand)
    return kind.bus
