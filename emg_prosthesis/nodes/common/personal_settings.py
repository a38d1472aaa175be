"""A profile's personal settings as messages, and back."""

from dataclasses import asdict
from typing import Any

import numpy as np

from emg_prosthesis import msg  # type: ignore[attr-defined]
from emg_prosthesis.choices import Choices, GestureSettings, OwnPose
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.poses import checked_pose
from emg_prosthesis.control.motion.repertoire import Repertoire
from emg_prosthesis.errors import EmgError
from emg_prosthesis.nodes.common.hand_poses import poses_message

COMMON = msg.GestureSettings.COMMON_SENSITIVITY


def personal_message(personal: Choices, stamp: Any) -> Any:
    names = load_joints().names
    poses = {
        pose.name: np.array([dict(pose.angles).get(joint, np.nan) for joint in names])
        for pose in personal.poses
    }
    own = poses_message(Repertoire(poses, np.ones(len(names), dtype=bool)), stamp)
    gestures = [_settings_message(settings) for settings in personal.gestures]
    return msg.PersonalSettings(header=own.header, gestures=gestures, poses=own)


def settings_from(message: Any) -> GestureSettings:
    fields = {name: getattr(message, name) for name in message.get_fields_and_field_types()}
    own = None if message.sensitivity == COMMON else message.sensitivity
    return GestureSettings(**{**fields, "sensitivity": own})


def switched_off_in(message: Any) -> set[str]:
    return {own.gesture for own in message.gestures if not own.enabled}


def pose_from(request: Any) -> OwnPose:
    names, angles = list(request.joint_names), list(request.angles)
    if not len(set(names)) == len(names) == len(angles):
        raise EmgError("A pose needs one angle for each joint that it names. Name each joint once.")
    checked_pose(dict(zip(names, angles, strict=True)), f"The pose {request.name[:80]}")
    return OwnPose(request.name, tuple(zip(names, angles, strict=True)))


def _settings_message(settings: GestureSettings) -> Any:
    own = COMMON if settings.sensitivity is None else settings.sensitivity
    return msg.GestureSettings(**{**asdict(settings), "sensitivity": own})
