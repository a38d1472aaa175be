"""Messages as the plain values that the page and the terminal show."""

import json
import math
from collections.abc import Iterable
from pathlib import PurePath
from typing import Any

from std_msgs.msg import Bool, Float32MultiArray, String

from emg_prosthesis import action, msg  # type: ignore[attr-defined]
from emg_prosthesis.console.hold_reasons import explain_hold
from emg_prosthesis.recordings.guided.prompts import IDLE
from emg_prosthesis.signal.electrodes.states import state_name

Part = dict[str, Any]
_DRAWN_INPUTS = 3
_FIGURES = ("selection_time", "completion_time", "path_efficiency")


def number(value: float, digits: int = 2) -> float | None:
    return round(value, digits) if math.isfinite(value) else None


def angles(names: Iterable[str], values: Iterable[float], prefix: str = "") -> dict[str, float]:
    return {
        name.removeprefix(prefix): round(value, 3)
        for name, value in zip(names, values, strict=False)
        if name.startswith(prefix) and math.isfinite(value)
    }


def signal(chunk: msg.EmgChunk) -> Part:
    return {"channels": chunk.channel_count, **_copied(chunk, "rate synthetic envelope")}


def electrodes(features: msg.FeatureVector) -> Part:
    states = list(map(state_name, features.electrodes))
    return {"states": states, "levels": _levels(features.levels)}


def _levels(values: Iterable[float]) -> list[float]:
    """Their unit is the sensor's own, so it is their digits that are cut, not their decimals."""
    return [float(f"{value:.3g}") if math.isfinite(value) else 0.0 for value in values]


def decision(message: msg.Gesture) -> Part:
    strengths = message.rule_strengths
    firing = [(index, share) for index, share in enumerate(strengths) if 0.005 < share < math.inf]
    firing.sort(key=lambda rule: -rule[1])
    return {
        **_copied(message, "gesture action classes contraction_state"),
        "confidence": number(message.confidence),
        "speed": number(message.speed),
        "why": explain_hold(message.reason),
        "scores": [number(score) for score in message.scores],
        "rules": [(index, round(share, 2)) for index, share in firing[:3]],
    }


def effort(message: msg.Effort) -> Part:
    return {
        "sites": [number(value) for value in message.sites],
        "thresholds": [number(value) for value in message.thresholds],
    }


def triggers(status: msg.TriggerStatus) -> Part:
    return _copied(status, "in_use grip wrist attempts kind effect flaw")


def hand(status: msg.HandStatus) -> Part:
    return _copied(status, "hand real connected enabled releasing problem")


def shown(poses: msg.HandPoses) -> Part:
    names, count = poses.joint_names, len(poses.joint_names)
    return {
        "poses": {
            gesture: angles(names, poses.angles[row * count : (row + 1) * count])
            for row, gesture in enumerate(poses.gestures)
        },
        "driven": [name for name, driven in zip(names, poses.driven, strict=False) if driven],
    }


def review(message: msg.ModelReview) -> Part:
    gestures = [
        {**_copied(one, "gesture verdict other electrode"), "levels": _levels(one.levels)}
        for one in message.gestures
    ]
    return {**_copied(message, "rules synthetic"), "gestures": gestures}


def sets(message: Float32MultiArray) -> Part:
    """Gives the bells of the first inputs, which part the gestures most."""
    rules = message.layout.dim[1].size if len(message.layout.dim) == 3 else 0
    values = [number(value) or 0.0 for value in message.data[: 3 * rules * _DRAWN_INPUTS]]
    bells = [values[at : at + 3] for at in range(0, len(values), 3)]
    return {"inputs": [bells[at : at + rules] for at in range(0, len(bells), rules or 1)]}


def profile(state: msg.ProfileState) -> Part:
    return {
        **_copied(state, "revision undoes problem preset"),
        "name": state.profile,
        "choices": json.loads(state.choices or "null"),
    }


def sensor(device: msg.SensorDevice) -> Part:
    return {
        **_copied(device, "source port channels board signal baud"),
        "rate": number(device.rate),
    }


def hand_device(device: msg.HandDevice) -> Part:
    servos = [
        {
            **_copied(servo, "id joints"),
            **{name: number(getattr(servo, name), 0) for name in ("low", "high", "value")},
            "ends": [number(end, 0) for end in servo.ends],
        }
        for servo in device.servos
    ]
    return {**_copied(device, "hand port profile jogging problem"), "servos": servos}


def trainer(status: msg.TrainerStatus) -> Part:
    return {
        **_copied(status, "state message profile profiles gestures rule_gestures"),
        **_copied(status, "can_undo ring realign_suggested revision"),
        "errors": [number(error) for error in status.rms_errors],
        "alike": list(zip(status.alike_first, status.alike_second, strict=False)),
        "sensitivity": number(status.sensitivity),
    }


def prompt(message: msg.Prompt) -> Part | None:
    if message.phase == IDLE:
        return None
    return {
        **_copied(message, "phase gesture text recording teaching demonstrate trial"),
        "effort": number(message.effort),
        "seconds_left": number(message.seconds_left, 1),
    }


def calibration(message: action.Calibrate.Impl.FeedbackMessage) -> Part:
    return {"progress": number(message.feedback.progress)}


touch_up = ignoring = calibration


def learning(status: msg.LearningStatus) -> Part:
    return {
        **_copied(status, "touch_up_suggested unconfirmed looked_like keeping_up wearings"),
        **_copied(status, "deleted_profiles earlier_profile"),
    }


def standby(message: Bool | String) -> bool | str:
    return message.data


grip = bearings = standby


def fitts(message: msg.FittsTarget) -> Part:
    return {
        **_copied(message, "gestures on_target"),
        "cursor": [number(float(value), 3) for value in message.cursor],
        "target": [number(float(value), 3) for value in message.target],
        "radius": number(message.radius, 3),
    }


def test(message: action.UsabilityTest.Impl.FeedbackMessage) -> Part:
    feedback = message.feedback
    return {
        "progress": number(feedback.progress),
        "positions": angles(feedback.joint_names, feedback.positions),
        "targets": angles(feedback.joint_names, feedback.targets),
        "on_target": feedback.on_target,
    }


def report(result: action.UsabilityTest.Result) -> Part:
    def figures(source: object) -> Part:
        return {name: number(getattr(source, name)) for name in _FIGURES}

    return {
        **figures(result),
        **_copied(result, "message csv_path"),
        "completion_rate": number(result.completion_rate),
        "file": PurePath(result.csv_path).name,
        "trials": [{**_copied(one, "gesture completed"), **figures(one)} for one in result.trials],
    }


def _copied(message: object, names: str) -> Part:
    return {name: getattr(message, name) for name in names.split()}
