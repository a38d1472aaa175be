"""A real hand: a hand file, and a protocol that speaks to its servos."""

from dataclasses import replace

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.motion.poses import load_poses
from emg_prosthesis.control.motion.repertoire import Repertoire
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import CLOSE
from emg_prosthesis.hands import HandSettings, hand_class
from emg_prosthesis.hands.base import Hand, Reading
from emg_prosthesis.hands.servos.bus import SPEED_MARGIN, Bus, Feedback
from emg_prosthesis.hands.servos.jog import BROKEN, Jog
from emg_prosthesis.hands.servos.link import Link
from emg_prosthesis.hands.servos.linkage import Linkage
from emg_prosthesis.hands.servos.own_poses import common_poses
from emg_prosthesis.hands.servos.profile import Profile

COOLING_DEGREES = 8
UNKNOWN_POSITION = (
    "It is not known where the fingers are, so they are taken to be holding something. "
    "Open the hand, or press Release."
)
# Fingers that may be anywhere are taken to be this share of the way to a fist. It leaves room for
# closing to be a movement.
_ASSUMED_CLOSURE = 0.9
# A servo that may be anywhere gets its first pulse once its target has been still for so long.
_STILL_SECONDS = 0.1


class ServoHand(Hand):
    """Until the first `write` after connecting, the servos are watched and left as they are."""

    real = True
    bus: type[Bus]

    def __init__(self, settings: HandSettings) -> None:
        super().__init__(settings)
        self.profile = self.bus.load_profile(settings.profile)
        self._linkage = Linkage(self.profile.servos)
        self._fingers = np.array(
            [not s.joints or "wrist" not in s.joints[0] for s in self.profile.servos]
        )
        self.joints = self._linkage.joints
        self.repertoire = Repertoire({**common_poses(), **self.profile.poses}, self._linkage.driven)
        self._angles: Array = np.zeros(len(self.joints.names))
        self._targets = self._linkage.to_servos(self._angles)
        # What the joints cannot express, such as a finger found pushed sideways or past its end.
        self._offset: Array = np.zeros_like(self._targets)
        self._hot: Array = np.zeros(len(self._targets), dtype=bool)
        # These are the hobby servos that may be anywhere, and when the target of each last moved.
        self._unknown, self._moved_at = self._hot, np.full(len(self._targets), np.inf)
        self._first_reading = True
        # A board that resets after this must be given its pulses back.
        self._has_driven = False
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
            if (self._unknown & self._fingers).any():
                self.problem = self.problem or UNKNOWN_POSITION
            return Reading(self._angles)
        load = None if feedback.load is None else linkage.worst(feedback.load)
        return Reading(
            linkage.to_joints(feedback.position - self._offset, self._angles),
            load=load,
            # No servo measures a joint's torque, so the load limit stands for its full effort.
            effort=None if load is None else load * self.joints.effort,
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
        if self._unknown.any():
            # Any first pulse is a jump, so let it be to where the movement was meant to end.
            self._moved_at[np.abs(self._targets - last) > 1e-6] = now
            is_fixed = linkage.low == linkage.high
            self._unknown = self._unknown & ~is_fixed & (now - self._moved_at < _STILL_SECONDS)
        self._angles, self._driving, self._has_driven = position, True, True
        self._send()

    def start_jog(self) -> None:
        """Nothing moves until the jog is aimed."""
        if (feedback := self._link.feedback()) is None:
            self._driving = False
            raise EmgError(f"The hand is not connected. {self._link.problem}")
        self.jog, self.jog_problem = Jog(self._link, self.bus, self.profile, feedback), ""
        self._driving = self._has_driven = False

    def take_ends(self, profile: Profile) -> bool:
        """During a jog, take a hand file that differs only in its ends. Tell whether it did."""
        old, new = (
            ([replace(servo, ends=(0, 0)) for servo in each.servos], each.options)
            for each in (self.profile, profile)
        )
        if self.jog is None or old != new:
            return False
        self.profile, self._linkage = profile, Linkage(profile.servos)
        self.joints = self._linkage.joints
        return True

    def close(self) -> None:
        self._link.close()

    def _send(self) -> None:
        self._link.strength = self.strength
        self._link.send(np.where(self._unknown, np.nan, self._targets))

    def _take_over(self, feedback: Feedback) -> None:
        values = feedback.position if feedback.goal is None else feedback.goal
        limp = np.isnan(values)
        if self._link.memory:
            values = np.where(limp, self._link.memory.values, values)
        self._unknown = np.isnan(values)
        if self._first_reading and not self.measured:
            self._assume_a_fist()
        self._targets = np.where(self._unknown, self._targets, values)
        self._angles = self._linkage.to_joints(self._targets, self._angles)
        self._offset = self._targets - self._linkage.to_servos(self._angles)
        if self._has_driven and (limp & ~self._unknown).any():
            self._send()

    def _assume_a_fist(self) -> None:
        """Start from a fist, which unknown servos keep, and which shapes the known ones' joints."""
        fist = np.nan_to_num(self.repertoire.poses.get(CLOSE, load_poses()[CLOSE]))
        self._angles = _ASSUMED_CLOSURE * fist * self._linkage.driven
        self._targets, self._first_reading = self._linkage.to_servos(self._angles), False

    def _too_hot(self, feedback: Feedback) -> Array:
        if feedback.temperature is not None:
            limit = self.profile.options["temperature_limit"] - COOLING_DEGREES * self._hot
            self._hot = feedback.temperature >= limit
        return self._hot if feedback.overheated is None else self._hot | feedback.overheated


def bus_of(hand: str) -> type[Bus]:
    kind = hand_class(hand)
    assert issubclass(kind, ServoHand)
    return kind.bus
