"""The hand as a gripper, which has one number: how wide it is open."""

import numpy as np

from emg_prosthesis._support.types import Array

#: This many metres stand for the open hand, and zero for the closed grip.
WIDEST_GAP = 0.1


class Gripper:
    """The gaps lie evenly on the way from the pose `opened` to the pose `closed`."""

    def __init__(self, opened: Array, closed: Array) -> None:
        #: These are the joints that it moves.
        self.joints = np.isfinite(opened) & np.isfinite(closed)
        self._open, self._way = opened[self.joints], (closed - opened)[self.joints]

    def angles(self, gap: float) -> Array:
        """Return the angles of its joints for a gap, or for the nearest one that there is."""
        return self._open + self._way * (1 - min(max(gap / WIDEST_GAP, 0.0), 1.0))

    def gap(self, position: Array, driven: Array) -> float:
        """Return the gap that comes nearest to where the joints with a motor are."""
        way = self._way * driven[self.joints]
        share = way @ (position[self.joints] - self._open) / max(way @ way, 1e-9)
        return WIDEST_GAP * (1 - min(max(float(share), 0.0), 1.0))
