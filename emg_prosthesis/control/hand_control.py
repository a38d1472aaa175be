"""Who moves the hand: the stop first, then a calibration, the wearer, and other nodes."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.grip.fingers import Fingers
from emg_prosthesis.control.grip.policy import Asker, GripPolicy, Move
from emg_prosthesis.control.motion.errand import Ending, Errand
from emg_prosthesis.control.motion.freshness import Freshness
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.poses import movements_of, named_movements, neutral_pose, posed
from emg_prosthesis.control.motion.steps import SETTLING, Motion
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST, gesture_name, parts_of
from emg_prosthesis.recordings.guided.prompts import HOLD, READY, Prompt

#: This is the speed of motion that the wearer does not steer: demonstrations and requested grips.
GUIDED_SPEED = 0.6
# The rest are seconds.
#: A requested grip that has not arrived by then has met an object.
REQUEST_LIFE = 3.0
#: Another node may move the hand so long after the wearer's last action.
WEARER_PRIORITY = 0.5
#: After so much silence from the trainer a demonstration stops, and then the wearer has the hand.
DEMONSTRATION_LIFE, PROMPT_LIFE = 0.19, 2.0
#: After so long with no decision, the classifier may have started again with another model.
RESTART_SILENCE = 1.0
WEARER_FIRST = "The wearer is moving the hand. Ask again when they rest."
REPLACED = "A newer request has replaced this one."


@dataclass(frozen=True)
class HandState:
    """The defaults are for a hand that says nothing about itself, as under ros2_control."""

    real: bool = True
    ready: bool = True
    releasing: bool = False
    measured: bool = True
    #: It measures its own load, and so needs no limit on how deep it squeezes.
    limits_force: bool = False


@dataclass(frozen=True)
class Wish:
    """This is what one decision asks of the hand."""

    action: str
    speed: float
    #: A pair may have a speed for each of its parts.
    part_speeds: Sequence[float] = ()
    #: This is what was recognised, where a trigger has made the action something else.
    gesture: str = ""
    #: A decision that holds the hand for a reason does not show that the wearer has let go.
    held_back: bool = False
    #: The model has a gesture that opens the hand.
    can_open: bool = True
    #: The fingers may grip with this share of their strength.
    strength: float = 1.0


class HandControl:
    """`act` and `tick` return the point to send, if there is one."""

    def __init__(self, poses: Mapping[str, Array]) -> None:
        self.poses = poses
        self.motion = Motion(load_joints())
        #: This says whether the latest decision came too late to act on.
        self.stale = False
        #: These are the movements that the latest decision may make, with their speeds.
        self.intent: dict[str, float] = {}
        #: This is the share of its strength with which the latest step may grip.
        self.strength = 1.0
        self.standby = False
        self.grips: Mapping[str, str] = {}
        self._fingers, self._policy = Fingers(poses), GripPolicy()
        self._was_relaxed = False
        self._neutral = neutral_pose(poses)
        self._freshness = Freshness()
        self._hand = HandState()
        self._prompt, self._prompted_at = Prompt(), -math.inf
        self._request, self._requested_at = list[str](), -math.inf
        self._errand: Errand | None = None
        self._decided_at = self._wearer_acted_at = self._shown_at = -math.inf

    def set_poses(self, poses: Mapping[str, Array]) -> None:
        """Go on with these poses. A grip that is held stays held."""
        same = poses.keys() == self.poses.keys() and all(
            np.array_equal(pose, self.poses[name], equal_nan=True) for name, pose in poses.items()
        )
        if not same:
            self.poses, self._neutral, self._request = poses, neutral_pose(poses), []
            self._fingers.use(poses)
            self._policy.disturb()

    def set_grips(self, grips: Mapping[str, str]) -> None:
        """Take the gestures that move the hand to another pose than that of their own name."""
        if grips != self.grips:
            self.grips = grips
            self._policy.disturb()

    def pose_name(self, gesture: str) -> str:
        """Return the pose that a gesture moves the hand to."""
        return self.grips.get(gesture, gesture)

    def set_hand(self, hand: HandState, now: float) -> None:
        """Take in what the hand says about itself."""
        self._hand, self.motion.measured = hand, hand.measured
        if hand.releasing:
            self.motion.forget()
            self._policy.release()
        elif not hand.ready:
            self.motion.interrupt(now)
        if obstacle := self._obstacle(now):
            self._request = []
            self._interrupt_errand(obstacle)
        if self._stopped():
            self.intent = {}

    def set_prompt(self, prompt: Prompt, now: float) -> None:
        """Take in what the trainer asks of the wearer."""
        self._prompt, self._prompted_at = prompt, now
        if prompt.recording:
            self._request = []

    def act(self, wish: Wish, now: float, delay: float | None) -> Array | None:
        """Act on a decision. `delay` is its receipt minus its stamp, or None if it has no stamp."""
        self.stale = delay is not None and not self._freshness.is_fresh(delay, now)
        self._tell_the_policy(wish, now)
        if wish.action != REST:
            self._wearer_acted_at, self._request = now, []
            self._interrupt_errand(WEARER_FIRST)
        held = wish.action == REST or self.stale or self._recording(now) or self._stopped()
        self.intent = {} if held else self._allowed(wish, now)
        if self.guided(now):
            return None
        if not self.intent or not self.motion.knows_position(now):
            return self.motion.hold(now)
        return self._move(self.intent, now, wish.strength)

    def request(self, name: str, now: float) -> str:
        """Start toward a pose for another node, or raise EmgError. `rest` takes a request back."""
        name = gesture_name(name)
        if name == REST:
            self._request = []
            self._interrupt_errand(REPLACED)
            return "Holding still."
        wanted = named_movements(name, self.poses)
        self.admit_a_node(now)
        held = self.held_grip(now)
        if not all(self._may(Asker.NODE, part) for part in wanted):
            raise EmgError(f"The grip {held} is in use. Ask for open first.")
        self._interrupt_errand(REPLACED)
        self._request, self._requested_at = wanted, now
        return f"Moving to {name}."

    def admit_a_node(self, now: float) -> None:
        """Raise EmgError if another node may not move the hand now."""
        if objection := self._objection(now):
            raise EmgError(objection)

    def send_on(self, errand: Errand, now: float) -> None:
        """Start on another node's errand in place of any other, or raise EmgError."""
        self.admit_a_node(now)
        held, move = self.held_grip(now), self._fingers.move_along(errand.trajectory.positions)
        if self._policy.refusal(Asker.NODE, move, bool(held)):
            raise EmgError(f"The grip {held} is in use. Open the hand first.")
        self._interrupt_errand(REPLACED)
        self._errand, self._request = errand, []

    def held_grip(self, now: float) -> str:
        """Look at the fingers, and return the grip that they are in, or "" for an empty hand."""
        if not self.motion.knows_position(now):
            self._fingers.observe(None)
        else:
            if not self.motion.in_command:
                self._fingers.forget()
            self._fingers.observe(self.motion.position(now), now - self._shown_at < SETTLING)
        return self._fingers.held

    def guided(self, now: float) -> bool:
        """Tell whether a demonstration or a request has the hand, and so `tick` must be called."""
        on_errand = self._errand is not None and self._errand.ending is None
        return bool(self._request) or on_errand or self._demonstrating(now)

    def tick(self, now: float) -> Array | None:
        """Go on with a demonstration, a request or an errand."""
        if (errand := self._errand) and errand.ending is None:
            if objection := self._objection(now):
                errand.end(Ending.INTERRUPTED, objection)
            errand.judge(self.motion.reported, now)
            if errand.ending is None:
                aim = errand.aim(now)
                self._fingers.steer(aim)
                return self.motion.move(aim, 1.0, now)
        if self._request and (self._obstacle(now) or now - self._requested_at > REQUEST_LIFE):
            self._request = []
        if request := self._request:
            self.held_grip(now)
            if all(self._is_at(self._fingers.goal(part), now) for part in request):
                self._request = []
            return self._move(dict.fromkeys(request, GUIDED_SPEED), now)
        if self._demonstrating(now) and not self._obstacle(now):
            pose, self._shown_at = self._demonstrated_pose(), now
            if not self._is_at(pose, now):
                return self.motion.move(pose, GUIDED_SPEED, now)
        return self.motion.hold(now)

    def _tell_the_policy(self, wish: Wish, now: float) -> None:
        seconds, self._decided_at = now - self._decided_at, now
        holding, policy = bool(self.held_grip(now)), self._policy
        if not 0 <= seconds < RESTART_SILENCE:
            seconds = 0.0
            if not self._was_relaxed:
                policy.disturb()
        if self._hand.releasing:
            policy.release()
        in_lesson = self._prompt.teaching and now - self._prompted_at < PROMPT_LIFE
        relaxed = self._was_relaxed = wish.action == REST and not wish.held_back
        policy.watch(holding, relaxed, seconds, in_lesson or self._recording(now))
        # With no way to open, a simulated hand's first grip would be its last, to no purpose.
        policy.locks = wish.can_open or self._hand.real or (policy.locks and holding)

    def _allowed(self, wish: Wish, now: float) -> dict[str, float]:
        parts = parts_of(wish.action)
        speeds = zip(parts, wish.part_speeds or [wish.speed] * len(parts), strict=True)
        made = parts_of(wish.gesture) if wish.gesture else parts
        poses = {self.pose_name(part) if part in made else part: speed for part, speed in speeds}
        try:
            movements = movements_of(poses, self.poses)
        except EmgError:
            return {}
        # With no hand to move, the intent is for other robots alone.
        has_hand = self.motion.knows_position(now)
        return {
            name: speed
            for name, speed in movements.items()
            if 0 < speed < math.inf and (not has_hand or self._may(Asker.WEARER, name))
        }

    def _may(self, asker: Asker, name: str) -> bool:
        move, holding = self._fingers.move_of(name), bool(self._fingers.held)
        return not self._policy.refusal(asker, move, holding, name in self.intent)

    def _move(self, speeds: Mapping[str, float], now: float, strength: float = 1.0) -> Array:
        self.strength = strength
        self._shown_at = -math.inf
        goals = [(self._fingers.goal(name), speed) for name, speed in speeds.items()]
        return self.motion.move_together(goals, now, 1.0 if self._hand.limits_force else strength)

    def _is_at(self, pose: Array, now: float) -> bool:
        return not np.any(np.abs(pose - self.motion.position(now)) > 1e-3)

    def _interrupt_errand(self, why: str) -> None:
        if self._errand:
            self._errand.end(Ending.INTERRUPTED, why)

    def _objection(self, now: float) -> str:
        if obstacle := self._obstacle(now):
            return obstacle
        if self._recording(now):
            return "The trainer is recording. Ask again when it has finished."
        return WEARER_FIRST if now - self._wearer_acted_at < WEARER_PRIORITY else ""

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
        prompt = self._prompt
        asked = prompt.recording and (prompt.demonstrate or not self._hand.real)
        if not asked or now - self._prompted_at >= DEMONSTRATION_LIFE:
            return False
        holding = bool(self.held_grip(now))
        return not self._policy.refusal(Asker.DEMONSTRATION, Move.CHANGES, holding)

    def _demonstrated_pose(self) -> Array:
        pose = self._neutral
        if self._prompt.phase in (READY, HOLD):
            with suppress(EmgError):
                for name in named_movements(self._prompt.gesture, self.poses):
                    pose = posed(pose, self.poses[name])
        return pose
