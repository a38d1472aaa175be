"""A hand's repertoire as a message, and back."""

from typing import Any

import numpy as np

from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.repertoire import Repertoire
from emg_prosthesis.msg import HandPoses


def poses_message(repertoire: Repertoire, stamp: Any) -> Any:
    message = HandPoses(
        joint_names=load_joints().names,
        driven=repertoire.driven.tolist(),
        gestures=list(repertoire.poses),
        angles=[angle for pose in repertoire.poses.values() for angle in pose.tolist()],
    )
    message.header.stamp = stamp
    return message


def repertoire_from(message: Any) -> Repertoire | None:
    """None if the message is for other joints, or its lengths do not fit."""
    joints, names = load_joints(), message.gestures
    count = len(joints.names)
    fits = len(message.driven) == count and len(message.angles) == count * len(names)
    if not fits or tuple(message.joint_names) != joints.names:
        return None
    angles = np.array(message.angles).reshape(-1, count).clip(joints.lower, joints.upper)
    return Repertoire(dict(zip(names, angles, strict=True)), np.array(message.driven, dtype=bool))
