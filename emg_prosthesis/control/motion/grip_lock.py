"""A grip in use does not change into another until the hand has opened."""

from collections.abc import Mapping

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.gestures import OPEN

# Both are shares of the way from open to the grip.
#: Travel that puts a grip in use. A few wrong decisions at the onset stay below it.
COMMITTED = 0.25
#: Below this, the hand has opened.
OPENED = 0.2


class GripLock:
    def __init__(self, poses: Mapping[str, Array], in_use: str = "") -> None:
        parts = np.array([name.partition("_")[0] for name in load_joints().names])
        self._open = np.nan_to_num(poses[OPEN])
        self._shapes_fingers = set()
        self._ways = {}
        for name, pose in poses.items():
            listed = ~np.isnan(pose) & (parts != "wrist")
            way = np.where(listed, pose - self._open, 0.0)
            if name != OPEN and listed.any():
                self._shapes_fingers.add(name)
            # One digit alone holds nothing.
            if len(set(parts[listed])) > 1 and way @ way > 0:
                self._ways[name] = way / (way @ way)
        self.clear()
        if in_use in self._ways:
            self.in_use = self._begun = in_use

    def clear(self) -> None:
        self.in_use = ""
        self._begun, self._begun_at = "", 0.0

    def allows(self, gesture: str, positions: Array) -> bool:
        if self.in_use and self._closure(self.in_use, positions) < OPENED:
            self.clear()
        return self.in_use in ("", gesture) or gesture not in self._shapes_fingers

    def note(self, gesture: str, positions: Array) -> None:
        """The hand is at `positions` and moving toward this gesture's pose."""
        if gesture not in self._ways:
            return
        closure = self._closure(gesture, positions)
        if gesture != self._begun:
            self.in_use, self._begun, self._begun_at = "", gesture, closure
        self._begun_at = min(self._begun_at, closure)
        if closure >= min(self._begun_at + COMMITTED, 1 - OPENED):
            self.in_use = gesture

    def _closure(self, grip: str, positions: Array) -> float:
        return float((positions - self._open) @ self._ways[grip])
