"""The hand's joints and their limits, shared with the URDF through config/joints.yaml."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from emg_prosthesis._support.loading import read_yaml
from emg_prosthesis._support.paths import share_dir
from emg_prosthesis._support.types import Array


@dataclass(frozen=True, eq=False)
class Joints:
    """Radians and radians a second, in the order of `names`. Zero is the open, straight hand."""

    names: tuple[str, ...]
    lower: Array
    upper: Array
    speed: Array
    #: This is the most that each joint pushes with, in newton metres.
    effort: Array

    @property
    def fingers(self) -> Array:
        """Return which joints are those of the fingers and the thumb."""
        return np.array(["wrist" not in name for name in self.names])


@cache
def load_joints(prefix: str = "") -> Joints:
    table = read_yaml(share_dir() / "config" / "joints.yaml", "joint table")
    lower, upper, speed, effort = (
        np.array([joint[key] for joint in table.values()], dtype=float)
        for key in ("lower", "upper", "speed", "effort")
    )
    return Joints(tuple(prefix + name for name in table), lower, upper, speed, effort)
