"""The facts that the page needs and that never change."""

import math
from typing import Any

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.poses import load_poses, neutral_pose
from emg_prosthesis.evaluation.usability.tac_trial import TOLERANCE
from emg_prosthesis.gestures import BUILT_IN
from emg_prosthesis.learning.online import calibration, teaching


def page_setup() -> dict[str, Any]:
    poses = load_poses()
    return {
        "built_in": BUILT_IN,
        "poses": {name: _by_joint(pose) for name, pose in poses.items()},
        "neutral": _by_joint(neutral_pose(poses)),
        "tolerance": TOLERANCE,
        "learned": teaching.LEARNED_ERROR,
        "repetitions": calibration.REPETITIONS,
        "first_rest": calibration.FIRST_REST,
        "trial": calibration.COUNTDOWN + calibration.CONTRACTION,
    }


def _by_joint(pose: Array) -> dict[str, float]:
    angles = zip(load_joints().names, pose.tolist(), strict=True)
    return {name: angle for name, angle in angles if not math.isnan(angle)}
