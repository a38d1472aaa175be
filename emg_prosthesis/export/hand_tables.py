"""A hobby-servo hand's ends and poses, as an `emg_hand_plan`."""

from typing import Any

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.choices import Choices
from emg_prosthesis.control.motion.poses import checked_pose, load_poses
from emg_prosthesis.export.names import Names
from emg_prosthesis.gestures import CLOSE, OPEN
from emg_prosthesis.hands.servos.linkage import Linkage
from emg_prosthesis.hands.servos.own_poses import common_poses
from emg_prosthesis.hands.servos.profile import Profile

#: This is the share of a servo that a pose leaves alone.
_LEFT_ALONE = -1.0


def poses_of(profile: Profile, choices: Choices) -> dict[str, Array]:
    """Return the built-in poses, under the hand's own, under the wearer's."""
    own = {pose.name: checked_pose(dict(pose.angles), pose.name) for pose in choices.poses}
    return {**load_poses(), **common_poses(), **profile.poses, **own}


def hand_table(profile: Profile, poses: dict[str, Array], names: Names) -> dict[str, Any]:
    """Return the hand, in shares of the way between each servo's ends."""
    linkage = Linkage(profile.servos)
    joints = linkage.joints
    digits = np.array([name.partition("_")[0] for name in joints.names])
    moved = [np.isin(joints.names, servo.joints) for servo in profile.servos]
    sweeps = joints.speed / (joints.upper - joints.lower)

    def pose_table(pose: Array | None) -> dict[str, Any]:
        listed = np.zeros(len(digits), dtype=bool) if pose is None else np.isfinite(pose)
        shares = linkage.shares(np.where(listed, 0 if pose is None else pose, 0.0))
        return {
            "shares": np.where([(listed & own).any() for own in moved], shares, _LEFT_ALONE),
            "grasps": len(set(digits[listed & joints.fingers])) > 1,
        }

    servos = [
        {
            "pin": servo.id,
            "is_finger": bool((own & joints.fingers).any()),
            "ends": [round(end) for end in servo.ends],
            "speed": float(sweeps[own].min(initial=np.inf)),
        }
        for servo, own in zip(profile.servos, moved, strict=True)
    ]
    return {
        "servos": servos,
        "poses": [pose_table(poses.get(name)) for name in names.all],
        "straight": linkage.shares(np.zeros(len(digits))),
        "open": names.place(OPEN),
        "close": names.place(CLOSE),
    }
