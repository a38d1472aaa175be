"""The wearer's choices as messages, and back."""

import json
from dataclasses import asdict
from typing import Any

import numpy as np
from builtin_interfaces.msg import Time

from emg_prosthesis._support.loading import parse_json
from emg_prosthesis.choices import Choices, GestureSettings, OwnPose
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.poses import checked_pose
from emg_prosthesis.control.motion.repertoire import Repertoire
from emg_prosthesis.errors import EmgError
from emg_prosthesis.msg import GestureSettings as SettingsMessage
from emg_prosthesis.msg import PersonalSettings
from emg_prosthesis.nodes.common.hand_poses import poses_message
from emg_prosthesis.srv import SetPose

COMMON = SettingsMessage.COMMON_SENSITIVITY
#: The released message has only these. Any later setting travels as JSON.
_RELEASED = ("label", "enabled", "speed", "sensitivity", "grip")


def personal_message(choices: Choices, stamp: Time) -> PersonalSettings:
    names = load_joints().names
    poses = {
        pose.name: np.array([dict(pose.angles).get(joint, np.nan) for joint in names])
        for pose in choices.poses
    }
    own = poses_message(Repertoire(poses, np.ones(len(names), dtype=bool)), stamp)
    gestures = [_settings_message(settings) for settings in choices.gestures]
    return PersonalSettings(header=own.header, gestures=gestures, poses=own)


def choices_text(choices: Choices) -> str:
    """Return the JSON of `trainer/profile`, which has every setting of the table."""
    return json.dumps(asdict(choices))


def values_from(text: str) -> dict[str, Any]:
    """Return the settings of a request to `trainer/choose`."""
    try:
        return parse_json(text.encode())
    except ValueError as error:
        raise EmgError(
            f'The settings cannot be read: {error}. Give JSON such as {{"speed": 0.5}}.'
        ) from error


def values_in(message: SettingsMessage) -> dict[str, Any]:
    values = {name: getattr(message, name) for name in _RELEASED}
    return {**values, "sensitivity": None if message.sensitivity == COMMON else message.sensitivity}


def switched_off_in(message: PersonalSettings) -> set[str]:
    return {own.gesture for own in message.gestures if not own.enabled}


def pose_from(request: SetPose.Request) -> OwnPose:
    names, angles = list(request.joint_names), list(request.angles)
    if not len(set(names)) == len(names) == len(angles):
        raise EmgError("A pose needs one angle for each joint that it names. Name each joint once.")
    checked_pose(dict(zip(names, angles, strict=True)), f"The pose {request.name[:80]}")
    return OwnPose(request.name, tuple(zip(names, angles, strict=True)))


def _settings_message(settings: GestureSettings) -> SettingsMessage:
    values = {name: getattr(settings, name) for name in ("gesture", *_RELEASED)}
    own = COMMON if settings.sensitivity is None else settings.sensitivity
    return SettingsMessage(**{**values, "sensitivity": own})
