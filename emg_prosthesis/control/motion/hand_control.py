"""Who moves the hand: the stop first, then a calibration, the wearer, and other nodes."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.decisions.freshness import Freshness
from emg_prosthesis.control.motion.grip_lock import GripLock
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.poses import movements_of, named_movements, neutral_pose, posed
from emg_prosthesis.control.motion.steps import Motion
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import OPEN, REST, gesture_name, parts_of
from emg_prosthesis.recordings.guided.prompts import HOLD, READY, Prompt

#: The speed of motion that the wearer does not steer: demonstrations and requested grips.
GUIDED_SPEED = 0.6
# The rest are seconds.
#: A requested grip that has not arrived by then has met an object.
REQUEST_LIFE = 3.0
#: After the wearer's last action, before another node may move the hand.
WEARER_PRIORITY = 0.5
#: Of silence from the trainer, before a demonstration stops and before the wearer has the hand.
DEMONSTRATION_LIFE, PROMPT_LIFE = 0.19, 2.0


@dataclass(frozen=True)
class HandState:
    """The defaults are for a hand that says nothing about itself, as under ros2_control."""

    real: bool = True
    ready: bool = True
    releasing: bool = False
    measured: bool = True


class HandControl:
    """`decide` and `tick` return the point to send, if there is one."""

    def __init__(self, poses: Mapping[str, Array]) -> None:
        self.poses = poses
        self.motion = Motion(load_joints())
        self.lock = GripLock(poses)
        #: Whether the latest decision came too late to act on.
        self.stale = False
        #: The movements that the latest decision may make, with their speeds.
        self.intent: dict[str, float] = {}
        self.standby = False
        self.grips: Mapping[str, str] = {}
        self._awaiting_rest = False
        self._neutral = neutral_pose(poses)
        self._freshness = Freshness()
        self._hand = HandState()
        self._prompt, self._prompted_at = Prompt(), -math.inf
        self._request, self._requested_at = list[str](), -math.inf
        self._wearer_acted_at = -math.inf

    def set_poses(self, poses: Mapping[str, Array]) -> None:
        """A grip in use stays locked. After a change, the hand waits until the wearer rests."""
        same = poses.keys() == self.poses.keys() and all(
            np.array_equal(pose, self.poses[name], equal_nan=True) for name, pose in poses.items()
        )
        if not same:
            self.lock = GripLock(poses, self.lock.in_use)
            self.poses, self._neutral = poses, neutral_pose(poses)
            self._request, self._awaiting_rest = [], bool(self.intent)

    def set_grips(self, grips: Mapping[str, str]) -> None:
        """The gestures that move the hand to another pose than that of their own name."""
        if grips != self.grips:
            self.grips, self._awaiting_rest = grips, True

    def pose_name(self, gesture: str) -> str:
        return self.grips.get(gesture, gesture)

    def set_hand(self, hand: HandState, now: float) -> None:
        self._hand, self.motion.measured = hand, hand.measured
        if hand.releasing:
            self.motion.forget()
        elif not hand.ready:
            self.motion.interrupt(now)
        if self._obstacle(now):
            self._request = []
        if self._stopped():
            self.intent = {}

    def set_prompt(self, prompt: Prompt, now: float) -> None:
        self._prompt, self._prompted_at = prompt, now
        if prompt.recording:
            self._request = []

    def decide(
        self,
        action: str,
        speed: float,
        now: float,
        delay: float | None,
        can_open: bool = True,
        part_speeds: Sequence[float] = (),
    ) -> Array | None:
        """Act on a decision. `delay` is its receipt minus its stamp, or None if it has no stamp."""
        self.stale = delay is not None and not self._freshness.is_fresh(delay, now)
        if action != REST:
            self._wearer_acted_at, self._request = now, []
        parts = parts_of(action)
        speeds = dict(zip(parts, part_speeds or [speed] * len(parts), strict=True))
        self._awaiting_rest &= action != REST
        held = action == REST or self.stale or self._recording(now) or self._stopped()
        self.intent = {} if held or self._awaiting_rest else self._allowed(speeds, now, can_open)
        if self.guided(now):
            return None
        if not self.intent or not self.motion.knows_position(now):
            return self.motion.hold(now)
        return self._move(self.intent, now)

    def request(self, name: str, now: float) -> str:
        """Start toward a pose for another node, or raise EmgError. `rest` takes a request back."""
        name = gesture_name(name)
        if name == REST:
            self._request = []
            return "Holding still."
        wanted = named_movements(name, self.poses)
        if obstacle := self._obstacle(now):
            raise EmgError(obstacle)
        if self._recording(now):
            raise EmgError("The trainer is recording. Ask again when it has finished.")
        if now - self._wearer_acted_at < WEARER_PRIORITY:
            raise EmgError("The wearer is moving the hand. Ask again when they rest.")
        if not all(self.lock.allows(part, self.motion.position(now)) for part in wanted):
            raise EmgError(f"The grip {self.lock.in_use} is in use. Ask for open first.")
        self._request, self._requested_at = wanted, now
        return f"Moving to {name}."

    def held_grip(self, now: float) -> str:
        """The grip that the hand is in, or ""."""
        if self.lock.in_use and self.motion.knows_position(now):
            self.lock.allows(OPEN, self.motion.position(now))  # which notices an opened hand
        return self.lock.in_use

    def guided(self, now: float) -> bool:
        """Whether a demonstration or a request has the hand, and so `tick` must be called."""
        return bool(self._request) or self._demonstrating(now)

    def tick(self, now: float) -> Array | None:
        if self._request and (
            self._obstacle(now)
            or now - self._requested_at > REQUEST_LIFE
            or all(self._is_at(self.poses[part], now) for part in self._request)
        ):
            self._request = []
        if self._request:
            return self._move(dict.fromkeys(self._request, GUIDED_SPEED), now)
        if self._demonstrating(now) and not self._obstacle(now):
            pose = self._demonstrated_pose()
            if not self._is_at(pose, now):
                return self.motion.move(pose, GUIDED_SPEED, now)
        return self.motion.hold(now)

    def _allowed(self, speeds: dict[str, float], now: float, can_open: bool) -> dict[str, float]:
        try:
            movements = movements_of({self.pose_name(n): v for n, v in speeds.items()}, self.poses)
        except EmgError:
            return {}
        # With no way to open, the first grip would be the last.
        locked = can_open and self.lock.in_use and self.motion.knows_position(now)
        return {
            name: speed
            for name, speed in movements.items()
            if 0 < speed < math.inf
            and (not locked or self.lock.allows(name, self.motion.position(now)))
        }

    def _move(self, speeds: Mapping[str, float], now: float) -> Array:
        for name in speeds:
            self.lock.note(name, self.motion.position(now))
        return self.motion.move_together([(self.poses[n], v) for n, v in speeds.items()], now)

    def _is_at(self, pose: Array, now: float) -> bool:
        return not np.any(np.abs(pose - self.motion.position(now)) > 1e-3)

    def _obstacle(self, now: float) -> str:
        if not (stopped := self._stopped()) and not self.motion.knows_position(now):
            return "The hand's position is unknown. Check that joint_states has all its joints."
        return stopped

    def _stopped(self) -> str:
        if self._hand.releasing:
            return "The hand is being released. Wait until it is open."
        if not self._hand.ready:
            return "The hand is stopped or not connected. See hand/status, and call hand/enable."
        return "The hand is in standby. Wake it first." if self.standby else ""

    def _recording(self, now: float) -> bool:
        return self._prompt.recording and now - self._prompted_at < PROMPT_LIFE

    def _demonstrating(self, now: float) -> bool:
        # A grip is never opened for a demonstration: the hand may be holding something.
        allowed = (self._prompt.demonstrate or not self._hand.real) and not self.held_grip(now)
        return self._prompt.recording and allowed and now - self._prompted_at < DEMONSTRATION_LIFE

    def _demonstrated_pose(self) -> Array:
        pose = self._neutral
        if self._prompt.phase in (READY, HOLD):
            with suppress(EmgError):
                for name in named_movements(self._prompt.gesture, self.poses):
                    pose = posed(pose, self.poses[name])
        return pose
