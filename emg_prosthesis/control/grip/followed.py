"""The step's picture of the fingers, which goes by the names of poses."""

from collections.abc import Mapping
from functools import lru_cache

from emg_prosthesis.control.grip.fingers import COMMITTED, OPENED
from emg_prosthesis.control.grip.policy import Move
from emg_prosthesis.gestures import OPEN, axis_of

#: At full speed, the fingers go from open to a fist in this many seconds.
TRAVEL_SECONDS = 0.66
# These bend the wrist sideways. Our hand has no joint for that, so they have no axis.
_SIDEWAYS = ("radial_deviation", "ulnar_deviation")


class FollowedFingers:
    """A virtual hand follows the actions, and stands in where no hand reports, as with a file."""

    def __init__(self) -> None:
        self._closure, self._grip = 0.0, ""

    def held(self, reported: str | None) -> str:
        """Return the grip that is held, or "". What a real hand reports comes first."""
        return self._grip if reported is None else reported

    def follow(self, speeds: Mapping[str, float], seconds: float) -> None:
        """Move toward these poses, each at its speed."""
        for pose, speed in speeds.items():
            move = move_of(pose, self._grip)
            if move in (Move.OPENS, Move.CLOSES):
                travel = speed * seconds / TRAVEL_SECONDS * (-1 if move is Move.OPENS else 1)
                self._closure = min(max(self._closure + travel, 0.0), 1.0)
                if self._closure < OPENED:
                    self._grip = ""
                elif self._closure >= COMMITTED and move is Move.CLOSES:
                    self._grip = pose


@lru_cache(maxsize=1024)
def move_of(pose: str, held: str) -> Move:
    """Return what a pose would do to the fingers. Any that is not the wrist's may move them."""
    if axis_of(pose)[0].startswith("wrist") or pose in _SIDEWAYS:
        return Move.LEAVES
    if pose == OPEN:
        return Move.OPENS
    return Move.CLOSES if held in ("", pose) else Move.CHANGES
