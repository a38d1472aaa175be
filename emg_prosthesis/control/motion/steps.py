"""Short steps toward a pose, each starting from where the hand is."""

import math
from collections.abc import Sequence

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.motion.braking import Brake
from emg_prosthesis.control.motion.joints import Joints
from emg_prosthesis.control.motion.poses import posed

#: Seconds in which the hand should reach a point. After silence it stops within this time.
HORIZON = 0.06
#: Radians by which a command may lead the hand. Against an object, this is the squeeze.
MAX_LEAD = 0.25
#: Seconds after its last step in which a joint may still be catching up.
SETTLING = 0.3
#: Seconds for which a reported position counts.
POSITION_LIFE = 1.5


def step(positions: Array, pose: Array, speed: float, seconds: float, joints: Joints) -> Array:
    """`positions` after moving toward `pose` for `seconds`, so that all joints arrive together.

    The joint that needs longest moves at `speed` (0..1) times its limit.
    """
    goal = posed(positions, pose)
    needed = float((np.abs(goal - positions) / joints.speed).max())
    allowed = min(speed, 1.0) * seconds
    if not allowed > 0:  # NaN too
        return positions
    return goal if allowed >= needed else positions + (goal - positions) * (allowed / needed)


class Motion:
    """Makes the points to send, and keeps track of what the hand has been told.

    A finger on an object stands short of its command, and that difference is the grip. So points
    go on from the last command, and from the reported position only where that is void.
    """

    def __init__(self, joints: Joints) -> None:
        self._joints = joints
        count = len(joints.names)
        # Opposition only brings the thumb round, which even a gentle grip needs in full.
        self._squeezes = joints.fingers & ["opposition" not in name for name in joints.names]
        self._reported = np.full(count, np.nan)
        self._reported_at = np.full(count, -np.inf)
        self._oldest_report, self._brake = -math.inf, Brake()
        # The last point, and where and when the way to it began.
        self._start, self._end, self._sent_at = np.zeros(count), np.zeros(count), -math.inf
        self._commanded = np.zeros(count, dtype=bool)
        #: This says whether every joint is where our own commands have taken it.
        self.in_command = False
        self._stepped_at = np.full(count, -np.inf)
        self._squeeze = np.full(count, np.inf)
        self.moving, self.driven = False, np.zeros(count, dtype=bool)
        #: False if the hand only reports what it was told.
        self.measured = True

    def observe(self, positions: Array, now: float) -> None:
        """Take in reported positions, with NaN for the joints that were not reported."""
        known = np.isfinite(positions)
        self._reported = np.where(known, self._within_limits(positions), self._reported)
        self._reported_at[known] = now
        self._oldest_report = float(self._reported_at.min())
        self._brake.observe(self._reported, now)
        gap = np.abs(self._end - self._reported)
        settled = now - self._stepped_at > SETTLING
        self._squeeze = np.where(settled, np.fmin(self._squeeze, gap), np.inf)
        # Only a load explains a gap, so beyond what a load could do, someone else moved the joint.
        explained = self._squeeze + MAX_LEAD if self.measured else 0.0
        self._keep_command(~settled | (gap <= explained))

    @property
    def reported(self) -> Array:
        """Return where the hand last said that its joints were."""
        return self._reported

    def knows_position(self, now: float) -> bool:
        """Tell whether every joint has been reported lately."""
        return now - self._oldest_report <= POSITION_LIFE

    def position(self, now: float) -> Array:
        """Where the commands have taken the hand by now."""
        share = min(max((now - self._sent_at) / HORIZON, 0.0), 1.0)
        on_the_way = (
            self._end if share == 1 else self._end - (1 - share) * (self._end - self._start)
        )
        if self.in_command:
            return on_the_way
        return np.where(self._commanded, on_the_way, self._reported)

    def move(self, pose: Array, speed: float, now: float) -> Array:
        """The point to reach in HORIZON seconds. Needs `knows_position`."""
        return self.move_together([(pose, speed)], now)

    def move_together(
        self, movements: Sequence[tuple[Array, float]], now: float, strength: float = 1.0
    ) -> Array:
        """Step toward several poses that share no joint, each at a speed of its own.

        A finger that has met an object squeezes it by the share `strength` of MAX_LEAD.
        """
        start = self.position(now)
        driven = np.asarray(np.isfinite([pose for pose, _ in movements]).any(axis=0))
        if self.moving and (dropped := self.driven & ~driven).any():
            start = np.where(dropped, self._stopping_point(now), start)
        self.driven, end = driven, start
        for pose, speed in movements:
            end = step(end, pose, speed, HORIZON, self._joints)
        # A joint that is held back is pushed no further, but neither is it pulled back.
        low = np.minimum(start, self._reported - MAX_LEAD)
        high = np.maximum(start, self._reported + self._lead(strength))
        end = np.minimum(np.maximum(end, low), high)
        self._stepped_at[end != start] = now
        self.moving = True
        return self._send(start, end, now)

    def _lead(self, strength: float) -> Array | float:
        """Return how far a command may lead. A joint on its way lags, and presses on nothing."""
        if not self.measured or strength >= 1:
            return MAX_LEAD
        lag = HORIZON * np.maximum(self._brake.velocity(), 0.0)
        return np.where(self._squeezes, np.minimum(strength * MAX_LEAD + lag, MAX_LEAD), MAX_LEAD)

    def hold(self, now: float) -> Array | None:
        """The point that stops the hand, or None if it is still already."""
        was_moving, self.moving = self.moving, False
        if not was_moving:
            return None
        point = self._stopping_point(now)
        return self._send(point, point, now)

    def _stopping_point(self, now: float) -> Array:
        here = self.position(now)
        # A hand that is further along than we reckoned must not turn back.
        point = np.where(self._commanded, _between(self._reported, here, self._end), here)
        # One that trails must not go on to catch up. A joint that presses on something keeps on.
        return np.where(now - self._stepped_at <= SETTLING, self._brake.goal(point, now), point)

    def interrupt(self, now: float) -> None:
        """The hand has stopped by itself, so the steps that were under way are void."""
        self._keep_command(now - self._stepped_at > SETTLING)
        self.moving = False

    def forget(self) -> None:
        """Someone else is moving the hand."""
        self._keep_command(False)
        self.moving = False

    def _keep_command(self, joints: Array | bool) -> None:
        self._commanded &= joints
        self.in_command = bool(self._commanded.all())

    def _send(self, start: Array, end: Array, now: float) -> Array:
        self._start, self._sent_at = start, now
        self._end = self._within_limits(end)
        self._commanded[:] = self.in_command = True
        return self._end

    def _within_limits(self, positions: Array) -> Array:
        # np.clip takes three times as long.
        return np.minimum(np.maximum(positions, self._joints.lower), self._joints.upper)


def _between(value: Array, one: Array, other: Array) -> Array:
    return np.clip(value, np.minimum(one, other), np.maximum(one, other))
