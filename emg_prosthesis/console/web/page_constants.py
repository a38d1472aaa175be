"""The facts that the page needs and that never change."""

import math
from dataclasses import asdict
from typing import Any

from emg_prosthesis._support.controls import described
from emg_prosthesis._support.types import Array
from emg_prosthesis.choices import Choices, GestureSettings
from emg_prosthesis.console.commands import COMMANDS
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.poses import load_poses, neutral_pose
from emg_prosthesis.evaluation.usability.tac_trial import TOLERANCE
from emg_prosthesis.export.boards import BOARDS
from emg_prosthesis.gestures import AXES, BUILT_IN
from emg_prosthesis.hands.servos.own_poses import DIGITS
from emg_prosthesis.hands.servos.own_profile import PARTS
from emg_prosthesis.hands.servos.servo_hand import UNKNOWN_POSITION
from emg_prosthesis.learning.online import calibration, guide
from emg_prosthesis.learning.online.profiles.archive import MAX_FILE_BYTES
from emg_prosthesis.sources import DEVICE_SOURCES


def page_setup() -> dict[str, Any]:
    poses, joints = load_poses(), load_joints()
    limits = joints.lower.tolist(), joints.upper.tolist()
    return {
        "built_in": BUILT_IN,
        "poses": {name: _by_joint(pose) for name, pose in poses.items()},
        "neutral": _by_joint(neutral_pose(poses)),
        "tolerance": TOLERANCE,
        "limits": {name: limit for name, *limit in zip(joints.names, *limits, strict=True)},
        "digits": DIGITS,
        "unknown_position": UNKNOWN_POSITION,
        "servo_parts": PARTS,
        "boards": {name: board.title for name, board in BOARDS.items()},
        "sources": DEVICE_SOURCES,
        "settings": {"gesture": described(GestureSettings), "profile": described(Choices)},
        "busy": {name: command.busy for name, command in COMMANDS.items()},
        "largest_import": MAX_FILE_BYTES,
        "repetitions": calibration.REPETITIONS,
        "axes": {name: axis for axis, sides in AXES.items() for side in sides for name in side},
        "thorough": asdict(guide.THOROUGH),
        "brief": asdict(guide.BRIEF),
        "changing_posture": calibration.CHANGING_POSTURE,
    }


def _by_joint(pose: Array) -> dict[str, float]:
    angles = zip(load_joints().names, pose.tolist(), strict=True)
    return {name: angle for name, angle in angles if not math.isnan(angle)}
