"""Which gestures one hand can show."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array


@dataclass(frozen=True, eq=False)
class Repertoire:
    poses: Mapping[str, Array]
    #: For each joint, whether a motor moves it.
    driven: Array

    def shown(self) -> "Repertoire":
        """Only the poses that move a motor."""
        poses = {n: pose for n, pose in self.poses.items() if np.isfinite(pose[self.driven]).any()}
        return Repertoire(poses, self.driven)
