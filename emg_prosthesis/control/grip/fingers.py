"""Telling from the joints' angles whether the hand holds something."""

from collections.abc import Mapping

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.grip.policy import Move
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.gestures import OPEN

# Both are shares of the way from open to a grip.
#: This much travel puts a grip in use. A few wrong decisions at the onset stay below it.
COMMITTED = 0.25
#: Below this, the hand has opened.
OPENED = 0.2
#: This is the name of the grip while nobody knows where the fingers are.
UNKNOWN = "unknown"
# A pose that opens no joint by more than so many radians loosens nothing.
_SLACK = 0.05


class Fingers:
    """Fingers that are closed are holding something, however they came to be so."""

    def __init__(self, poses: Mapping[str, Array]) -> None:
        #: This is the grip that the hand is in, or "" if it is empty.
        self.held = UNKNOWN
        self._digits = np.array([name.partition("_")[0] for name in load_joints().names])
        self._is_finger = self._digits != "wrist"
        self._position, self._seen = np.zeros(len(self._digits)), b""
        # The pose that last closed the fingers, as it was then. There is none for a found grip.
        self._taken_by: tuple[str, Array] | None = None
        # How far a demonstration has closed the empty hand. That much is no grip.
        self._shown = 0.0
        self.use(poses)

    def use(self, poses: Mapping[str, Array]) -> None:
        """Go on with other poses. A grip that is held stays held."""
        self._poses, self._open = poses, np.nan_to_num(poses[OPEN])
        listed = {name: ~np.isnan(pose) & self._is_finger for name, pose in poses.items()}
        self._shaping = {name for name, joints in listed.items() if joints.any()}
        ways = {name: np.where(listed[name], poses[name] - self._open, 0.0) for name in poses}
        self._names = [name for name, way in ways.items() if way.any()]
        self._ways = np.array([ways[name] for name in self._names]).reshape(-1, len(self._open))
        self._lengths = np.square(self._ways).sum(axis=1)
        # One digit alone holds nothing.
        self._grasps = [len(set(self._digits[listed[name]])) > 1 for name in self._names]

    def observe(self, position: Array | None, shown: bool = False) -> None:
        """Take in where the joints are, if that is known. `shown` is for a demonstration."""
        if position is None:
            self.held, self._seen, self._taken_by = UNKNOWN, b"", None
            return
        if (seen := position.tobytes()) == self._seen:
            return
        self._position, self._seen = position, seen
        nearest, closure = self._nearest_grip(position)
        if shown and not self.held:
            self._shown, self._taken_by = closure, None
        self._shown = min(self._shown, closure)
        enough = min(self._shown + COMMITTED, 1 - OPENED if self._taken_by else np.inf)
        if self.held not in ("", UNKNOWN):
            self.held = self.held if closure >= OPENED else ""
        elif closure >= enough:
            self.held = self._taken_by[0] if self._taken_by else nearest
        else:
            self.held = ""

    def move_of(self, name: str) -> Move:
        """Return what the pose of this name would do to the fingers."""
        if name not in self._shaping:
            return Move.LEAVES
        if name == OPEN:
            return Move.OPENS
        if not self.held or self._took_the_grip(name):
            return Move.CLOSES
        if self._taken_by or self.held == UNKNOWN:
            return Move.CHANGES
        loosens = ((self._position - self._poses[name] > _SLACK) & self._is_finger).any()
        return Move.CHANGES if loosens and name != self.held else Move.CLOSES

    def move_along(self, positions: Array) -> Move:
        """Return what going through these (points, joints) angles would do to the fingers.

        The first point that loosens a grip decides. It opens it if no closed finger stays behind.
        """
        travel = (positions - self._position)[:, self._is_finger]
        loosening = travel[(travel < -_SLACK).any(axis=1)]
        if not (self.held and len(loosening)):
            return Move.CLOSES
        closed = (self._position - self._open)[self._is_finger] > _SLACK
        stays = np.where(closed, loosening[0] >= 0, loosening[0] > _SLACK)
        return Move.CHANGES if stays.any() else Move.OPENS

    def goal(self, name: str) -> Array:
        """Note that the hand moves toward this pose, and return the angles to move toward."""
        pose, move = self._poses[name], self.move_of(name)
        if move is Move.CLOSES and self.held and not self._took_the_grip(name):
            # Which pose took a found grip is only a guess, so no finger may give way.
            return np.where(self._is_finger, np.maximum(pose, self._position), pose)
        if move in (Move.CLOSES, Move.CHANGES):
            self._taken_by, self.held = (name, pose), self.held and name
        return pose

    def steer(self, angles: Array) -> None:
        """Note a move toward angles that are no pose. A grip that it shapes is a found one."""
        if (np.abs(angles - self._position)[self._is_finger] > 1e-3).any():
            self._taken_by, self._shown = None, 0.0

    def forget(self) -> None:
        """Note that someone else has moved the fingers, so that any grip is a found one."""
        self._taken_by = None

    def _took_the_grip(self, name: str) -> bool:
        if self._taken_by is None:
            return False
        pose, taken = self._poses[name], self._taken_by[1]
        return pose is taken or np.array_equal(pose, taken, equal_nan=True)

    def _nearest_grip(self, position: Array) -> tuple[str, float]:
        """Return the pose whose way from open passes nearest, and the share of it that is done."""
        if not self._names:
            return "", 0.0
        along = self._ways @ (position - self._open)
        shares = np.minimum(np.maximum(along / self._lengths, 0.0), 1.0)
        best = int((shares * (2 * along - shares * self._lengths)).argmax())
        return self._names[best], float(shares[best]) * self._grasps[best]
