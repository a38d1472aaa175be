"""The Fitts test: steer a cursor in two axes to targets around a circle, as in ISO 9241-9."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.evaluation.usability.tac_trial import TacAttempt
from emg_prosthesis.evaluation.usability.trials import Trial
from emg_prosthesis.gestures import OPEN

#: The circle's diameter and the targets' width, on a field that runs from -1 to 1.
CIRCLES = ((1.0, 0.5), (1.4, 0.4), (1.4, 0.25))
#: On each circle. The count is odd, so that every move crosses it in a new direction.
TARGETS = 5
# Each moves the cursor one way and back. The first two that the wearer has are the test's axes.
_OPPOSITES = (("supination", "pronation"), ("wrist_flexion", "wrist_extension"), (OPEN, "close"))
_RADIANS = 0.8  # from the middle of the field to its edge


@dataclass(frozen=True, eq=False)
class Field:
    """The cursor is a posture of the test's hand."""

    #: Left, right, down and up.
    gestures: tuple[str, ...]
    poses: Mapping[str, Array]
    middle: Array
    #: (2, joints): from the middle to the right edge, and to the top.
    ways: Array

    @classmethod
    def of(cls, poses: Mapping[str, Array]) -> "Field":
        axes = [pair for pair in _OPPOSITES if set(pair) <= set(poses)][:2]
        if len(axes) < 2:
            raise EmgError(
                "The Fitts test needs two pairs of opposite gestures, such as open and close with "
                "wrist flexion and extension. Add the missing ones."
            )
        ends = np.nan_to_num([[poses[name] for name in pair] for pair in axes])
        ways = ends[:, 1] - ends[:, 0]
        ways *= _RADIANS / np.abs(ways).max(axis=1, keepdims=True)
        names = (*axes[0], *axes[1])
        return cls(
            names, {name: poses[name] for name in names}, ends.mean(axis=1).sum(axis=0), ways
        )

    def point(self, way: Array) -> Array:
        """Of a change of the joints, or of a posture less the `middle`."""
        return self.ways @ way / np.square(self.ways).sum(axis=1)


def plan_moves(rounds: int) -> list[tuple[Array, Array, float]]:
    """The start, the target and its width, for each trial."""
    moves = []
    for diameter, width in CIRCLES * rounds:
        angles = np.arange(TARGETS + 1) * (TARGETS // 2 + 1) * math.tau / TARGETS + 0.4
        points = diameter / 2 * np.column_stack([np.cos(angles), np.sin(angles)])
        moves += [(points[k], points[k + 1], width) for k in range(TARGETS)]
    return moves


class FittsAttempt(TacAttempt):
    dwell_seconds = 1.0

    def __init__(
        self, field: Field, combinations: Sequence[str], start: Array, target: Array, width: float
    ) -> None:
        self.field, self.radius, self.centre = field, width / 2, target
        self.tolerance = _RADIANS * self.radius / math.sqrt(2)
        self._difficulty = math.log2(math.dist(start, target) / width + 1)
        ways = enumerate((target - start).tolist())
        parts = [field.gestures[2 * axis + (way > 0)] for axis, way in ways]
        course = (field.middle + start @ field.ways, field.middle + target @ field.ways)
        super().__init__("+".join(parts), field.poses, combinations, course)

    @property
    def cursor(self) -> Array:
        return self.field.point(self.positions - self.field.middle)

    @property
    def on_target(self) -> bool:
        return self._length(self.positions - self.target) <= self.radius

    def _length(self, way: Array) -> float:
        return math.hypot(*self.field.point(way))

    def _failed(self) -> Trial:
        return replace(super()._failed(), difficulty=self._difficulty, overshoots=self._overshoots)

    def _completed(self, efficiency: float) -> Trial:
        trial = super()._completed(efficiency)
        return replace(trial, difficulty=self._difficulty, overshoots=self._overshoots)
