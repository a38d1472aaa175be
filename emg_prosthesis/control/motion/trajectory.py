"""A checked joint trajectory, from whoever sent it."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError

#: Seconds from the start, and one angle for each named joint.
Point = tuple[float, Sequence[float]]
_FAR = 1e3  # radians; beyond any limit, and small enough that interpolation cannot overflow


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Straight lines between (times, joints) `positions`, the first being where the hand was."""

    times: list[float]
    positions: Array

    def at(self, time: float) -> Array:
        after = bisect_right(self.times, time)
        if after in (0, len(self.times)):
            return self.positions[-1 if after else 0]
        start, end = self.times[after - 1], self.times[after]
        origin = self.positions[after - 1]
        return origin + (self.positions[after] - origin) * ((time - start) / (end - start))


def plan(
    known: Sequence[str], origin: Array, start: float, names: Sequence[str], points: Sequence[Point]
) -> Trajectory:
    """The trajectory that leaves `origin` at `start`. Joints that are not named stay."""
    columns = _columns(tuple(known), tuple(names))
    if any(len(angles) != len(names) for _, angles in points):
        raise EmgError("a point has too few or too many positions. Give one for each joint")
    times = [time for time, _ in points]
    if not (times[0] >= 0 and times[-1] < np.inf and all(a < b for a, b in pairwise(times))):
        raise EmgError("time_from_start is negative or does not rise. Put the points in order")
    given = np.array([angles for _, angles in points], dtype=float)
    if not np.isfinite(given).all():
        raise EmgError("a position is NaN or infinite. Send finite angles in radians")
    positions = origin[None].repeat(len(points) + 1, axis=0)
    positions[1:, columns] = np.minimum(np.maximum(given, -_FAR), _FAR)
    return Trajectory([start, *(start + time for time in times)], positions)


@lru_cache(maxsize=8)
def _columns(known: tuple[str, ...], names: tuple[str, ...]) -> Array:
    for name in names:
        if name not in known:
            raise EmgError(f"there is no joint {name[:60]!r}. Use the names in joint_states")
    if not names or len(set(names)) < len(names):
        raise EmgError("joint_names is empty or repeats a name. Name each joint once")
    return np.array([known.index(name) for name in names])
