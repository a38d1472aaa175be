"""The last step before the hand: what may move it, how fast, and when it must hold."""

import math
from collections.abc import Sequence

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.motion.braking import Brake
from emg_prosthesis.control.motion.limits import limited_step, opening_only, yielding
from emg_prosthesis.control.motion.trajectory import Point, Trajectory, plan
from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands.base import Hand, Reading

#: Longer than the time between decisions, so that a stream of commands needs no ticks between.
TICK_SECONDS = 0.033
#: A trajectory this short is one step of a stream, and lapses unless another follows.
STREAM_SECONDS = 0.1001
LAPSE_SECONDS, GRACE_SECONDS = 0.1, 0.04
MAX_AGE_SECONDS = 0.25
MAX_DELAY_SECONDS = 10.0
RELEASE_SPEED = 0.5  # radians a second
_REFUSAL_SHOWN_SECONDS = 3.0
# These are radians: of a command that moves a finger, and over all the fingers of one that opens.
_STILL, _OPENING = 1e-3, 0.1


class Supervisor:
    """Owns a hand. Call `step` after each request, and every TICK_SECONDS in between."""

    def __init__(self, hand: Hand, enable: bool = False, prefix: str = "") -> None:
        self.hand = hand
        self.names = [prefix + name for name in hand.joints.names]
        self.enabled = enable or not hand.real
        self.releasing = False
        self.refused = 0
        #: None while the hand is not connected.
        self.reading: Reading | None = None
        self._goal: Array = np.zeros(len(self.names))
        self._trajectory: Trajectory | None = None
        self._lapse = math.inf
        self._asked: Array | None = None
        # A real hand is only watched, and may be moved by hand, until it is first told to move.
        self._driving = False
        self._stepped = -math.inf
        self._hot: Array = np.zeros(len(self.names), dtype=bool)
        self._brake = Brake()
        self._refusal = ("", -math.inf)
        # A jammed joint gives up after this, so that it cannot surprise anyone by moving later.
        self._patience = (
            float(((hand.joints.upper - hand.joints.lower) / hand.joints.speed).max()) + 1
        )
        self._fingers, self._is_closing = hand.joints.fingers, False

    @property
    def moving(self) -> bool:
        return self._trajectory is not None

    @property
    def position(self) -> Array:
        """Measured where the hand can measure, otherwise commanded."""
        return self.reading.position if self.reading and self.hand.measured else self._goal

    @property
    def problem(self) -> str:
        if self.hand.problem:
            return self.hand.problem
        if self._hot.any():
            hot = ", ".join(np.array(self.names)[self._hot])
            return f"Too hot: {hot}. They have eased off and can only open. Let them cool."
        refusal, until = self._refusal
        return refusal if self._stepped < until else ""

    def follow(
        self,
        names: Sequence[str],
        points: Sequence[Point],
        now: float,
        delay: float = 0.0,
        strength: float = 1.0,
    ) -> None:
        """Replace the motion with one that starts `delay` from now. No points means stop.

        Fingers that it closes push with at most the share `strength` of their load limit.
        """
        if not self.enabled or self.releasing or self.reading is None:
            return
        if not points:
            self._hold()
            return
        # Starting from the last step, not from now, makes the very next step move.
        start = now + delay - min(max(now - self._stepped, 0.0), TICK_SECONDS)
        duration = points[-1][0]
        try:
            trajectory = plan(self.names, self._goal, start, names, points)
            if not -MAX_AGE_SECONDS - duration <= delay <= MAX_DELAY_SECONDS:
                raise EmgError("its stamp is far from now. Send a zero stamp, or match the clocks")
        except EmgError as error:
            self.refused += 1
            self._refusal = (f"A trajectory was refused: {error}.", now + _REFUSAL_SHOWN_SECONDS)
            self._hold()
            return
        streamed, asked = 0 < duration <= STREAM_SECONDS, trajectory.positions[-1].copy()
        self._choose_strength(asked, strength)
        if streamed and self._asked is not None:
            # A sender that takes back part of its last step is stopping. A slow hand that is
            # still far behind stops too, instead of catching up.
            behind = np.abs(asked - self._goal) > self.hand.joints.speed * duration / 2
            taken_back = (asked - self._goal) * (self._asked - asked) > 1e-9
            trajectory.positions[:, behind & taken_back] = self._goal[behind & taken_back]
        self._trajectory, self._asked = trajectory, asked if streamed else None
        lasts = (
            max(LAPSE_SECONDS, duration + GRACE_SECONDS) if streamed else duration + self._patience
        )
        self._lapse = now + delay + lasts

    def enable(self) -> None:
        self.enabled = True

    def stop(self) -> None:
        self.enabled = False
        self._hold()

    def release(self, now: float) -> bool:
        """Open the fingers slowly, even when stopped. The wrist stays, so that nothing spills."""
        if self.reading is None:
            return False
        joints = self.hand.joints
        opened = np.where(self._fingers, np.clip(0.0, joints.lower, joints.upper), self._goal)
        seconds = float(np.abs(opened - self._goal).max()) / RELEASE_SPEED
        self._trajectory = Trajectory([now, now + seconds], np.array([self._goal, opened]))
        self._lapse = now + seconds + self._patience
        self.releasing = True
        self._choose_strength(opened, 1.0)
        return True

    def step(self, now: float) -> None:
        seconds, self._stepped = now - self._stepped, now
        if not self._sense(now):
            return
        if now >= self._lapse or seconds < 0:
            self._hold()
        if self._trajectory is not None:
            self._advance(self._trajectory, now, seconds)
        if self._driving:
            self.hand.write(self._goal, now)

    def _sense(self, now: float) -> bool:
        reading = self.hand.read(now)
        if reading is None or not np.isfinite(reading.position).all():
            self.reading, self._driving = None, False
            self._brake, self._hot = Brake(), np.zeros_like(self._hot)
            self._hold()
            return False
        self.reading = reading
        if not self._driving:
            self._goal = reading.position if reading.goal is None else reading.goal
            self._driving = self.moving or not self.hand.real
        if self.hand.measured:
            self._brake.observe(reading.position, now)
        if reading.hot is not None:
            # Only once: following a springy object all the way would open the hand.
            easing = reading.hot & ~self._hot & (np.abs(reading.position - self._goal) > 1e-6)
            self._goal = np.where(easing, reading.position, self._goal)
            self._driving |= bool(easing.any())
            self._hot = reading.hot
        return True

    def _advance(self, trajectory: Trajectory, now: float, seconds: float) -> None:
        joints, last, target = self.hand.joints, self._goal, trajectory.at(now)
        goal = free = limited_step(joints, last, target, seconds)
        if self.hand.measured:
            goal = yielding(joints, last, goal, self.position, self._loaded())
        self._goal = opening_only(last, goal, self._hot) if self._hot.any() else goal
        if now >= trajectory.times[-1] and seconds > 0 and (free == last).all():
            # The lapse stays due: it brakes a hand that is still on its way.
            self._trajectory = None
            if self.releasing:
                self.releasing, self._lapse = False, math.inf

    def _choose_strength(self, asked: Array, wanted: float) -> None:
        """Let a grip grow firmer and never weaker, until the fingers open."""
        change = (asked - self._goal)[self._fingers]
        if change.max() > max(-change.min(), _STILL):
            self.hand.strength = max(self.hand.strength * self._is_closing, wanted)
            self._is_closing = True
        elif (asked - self.position)[self._fingers].sum() < -_OPENING:
            self.hand.strength, self._is_closing = 1.0, False

    def _loaded(self) -> Array:
        if self.reading is None or self.reading.load is None:
            return np.zeros(len(self.names), dtype=bool)
        return ~(np.abs(self.reading.load) < np.where(self._fingers, self.hand.strength, 1.0))

    def _hold(self) -> None:
        """Stop here. A joint that trails its goal is stopped too, but one that grips keeps on."""
        self._trajectory, self._lapse, self.releasing = None, math.inf, False
        self._asked, braked = None, self._brake.goal(self._goal, self._stepped)
        self._goal = np.where(self._loaded(), self._goal, braked)
