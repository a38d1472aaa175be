"""The poses that a hand file carries."""

import re
from typing import Any

import numpy as np

from emg_prosthesis._support.loading import read_yaml
from emg_prosthesis._support.paths import share_dir
from emg_prosthesis._support.settings import suggestion
from emg_prosthesis._support.types import Array
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST, gesture_name

#: A digit's name stands for the joints that bend it.
DIGITS = {
    "thumb": ("thumb_cmc", "thumb_mcp", "thumb_ip"),
    **{
        finger: (f"{finger}_mcp", f"{finger}_pip", f"{finger}_dip")
        for finger in ("index", "middle", "ring", "little")
    },
}


def common_poses() -> dict[str, Array]:
    """For each finger pose that a hand file leaves out."""
    return parse_poses(read_yaml(share_dir() / "config/hands/common/poses.yaml", "pose file"))


def parse_poses(content: Any) -> dict[str, Array]:
    """Radians in the order of `load_joints`, with NaN for each joint that a pose leaves alone."""
    if not isinstance(content, dict):
        raise EmgError("poses must look like {pinch: {thumb: 70%, index: 60%}}.")
    poses = {}
    for key, parts in content.items():
        if (name := gesture_name(str(key))) == REST:
            raise EmgError("rest always holds the hand still. Remove its pose.")
        if name in poses:
            raise EmgError(f"{name} has two poses. Remove one.")
        if not isinstance(parts, dict):
            raise EmgError(f"the pose {name} must look like {{index: 60%}}, or be {{}}.")
        poses[name] = _pose(name, parts)
    return poses


def _pose(name: str, parts: dict[Any, Any]) -> Array:
    joints = load_joints()
    pose = np.full(len(joints.names), np.nan)
    # Digits first, so that a joint which is named as well has the last word.
    for part, value in sorted(parts.items(), key=lambda item: item[0] not in DIGITS):
        if part not in DIGITS and part not in joints.names:
            hint = suggestion(str(part), [*DIGITS, *joints.names])
            raise EmgError(f"the pose {name} has no digit or joint {part!r}. {hint}")
        at = [joints.names.index(joint) for joint in DIGITS.get(part, [part])]
        low, high = joints.lower[at], joints.upper[at]
        share = isinstance(value, str) and re.fullmatch(r"(\d+(\.\d+)?) ?%", value)
        if share and float(share[1]) <= 100:
            pose[at] = np.minimum(low + (high - low) * float(share[1]) / 100, high)
        elif (
            part not in DIGITS
            and type(value) in (int, float)
            and low.item() <= value <= high.item()
        ):
            pose[at] = value
        else:
            radians = f", or {low[0]:g} to {high[0]:g} radians" * (part not in DIGITS)
            raise EmgError(f"in the pose {name}, {part} is {value!r}. Give 0% to 100%{radians}.")
    return pose
