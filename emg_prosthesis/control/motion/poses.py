"""Where each gesture takes the joints."""

from collections.abc import Mapping
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

from emg_prosthesis._support.loading import read_yaml
from emg_prosthesis._support.paths import share_dir
from emg_prosthesis._support.settings import suggestion
from emg_prosthesis._support.types import Array
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import (
    OPEN,
    REST,
    check_combination,
    gesture_name,
    parts_of,
    spelled_as,
)

NEUTRAL_CLOSURE = 0.3


def load_poses(path: str | Path = "") -> dict[str, Array]:
    """The built-in poses, and over them those in `path`.

    A pose is in radians, in the order of `load_joints`, with NaN for each joint it leaves alone.
    """
    return {**_read(share_dir() / "config" / "poses.yaml"), **read_pose_file(path)}


def read_pose_file(path: str | Path) -> dict[str, Array]:
    """Only the poses in `path`, and none without a path."""
    return _read(Path(path).expanduser()) if path else {}


def movements_of(speeds: Mapping[str, float], poses: Mapping[str, Array]) -> dict[str, float]:
    """The poses that make these movements, with their speeds. A part with no pose is left out.

    A pose that is named for the whole combination wins over its parts. Raises EmgError if two
    parts would fight over a joint.
    """
    if len(speeds) > 1 and (whole := spelled_as("+".join(speeds), poses)) in poses:
        return {whole: max(speeds.values())}
    found = {name: speed for name, speed in speeds.items() if name in poses}
    for one, other in combinations(found, 2):
        for joint in np.flatnonzero(np.isfinite(poses[one] + poses[other])):
            raise EmgError(
                f"{one} and {other} cannot be made at once: both move {load_joints().names[joint]}."
            )
    return found


def named_movements(name: str, poses: Mapping[str, Array]) -> list[str]:
    """The poses that a gesture's name asks for, each of which must exist."""
    if (whole := spelled_as(name, poses)) in poses:
        return [whole]
    for part in parts_of(check_combination(name)):
        if part not in poses:
            raise EmgError(f"There is no pose {part}. {suggestion(part, list(poses))}")
    return list(movements_of(dict.fromkeys(parts_of(name), 1.0), poses))


def posed(positions: Array, pose: Array) -> Array:
    """`positions`, with the joints that `pose` lists at the pose."""
    return np.where(np.isnan(pose), positions, pose)


def neutral_pose(poses: Mapping[str, Array]) -> Array:
    """A relaxed, half-open hand, from which opening can be seen as well as closing."""
    opened, closed = np.nan_to_num(poses[OPEN]), np.nan_to_num(poses["close"])
    return opened + NEUTRAL_CLOSURE * (closed - opened)


def _read(path: Path) -> dict[str, Array]:
    poses = {}
    for key, angles in read_yaml(path, "pose file").items():
        name = gesture_name(str(key))
        if name == REST:
            raise EmgError(f"{path}: rest always holds the hand still. Remove its pose.")
        if name in poses:
            raise EmgError(f"{path}: {name} has two poses. Remove one.")
        poses[name] = checked_pose(angles, f"{path}, pose {name}")
    return poses


def checked_pose(angles: Any, where: str) -> Array:
    if not isinstance(angles, dict):
        raise EmgError(f"{where}: give 'joint: radians' pairs, or {{}} to move nothing.")
    joints = load_joints()
    pose = np.full(len(joints.names), np.nan)
    for joint, angle in angles.items():
        if joint not in joints.names:
            hint = suggestion(str(joint), joints.names)
            raise EmgError(f"{where}: there is no joint {joint!r}. {hint}")
        index = joints.names.index(joint)
        low, high = float(joints.lower[index]), float(joints.upper[index])
        if type(angle) not in (int, float) or not low <= angle <= high:
            raise EmgError(f"{where}: {joint} must be a number of radians, {low:g} to {high:g}.")
        pose[index] = angle
    return pose
