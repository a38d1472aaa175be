"""The poses of the built-in profiles, as their servos get them."""

import numpy as np
import pytest

from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.poses import load_poses
from emg_prosthesis.control.motion.repertoire import Repertoire
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import BUILT_IN
from emg_prosthesis.hands import SERVO_HANDS
from emg_prosthesis.hands.servos.linkage import Linkage
from emg_prosthesis.hands.servos.own_poses import parse_poses
from emg_prosthesis.hands.servos.servo_hand import bus_of
from support.devices.bench import bench as bench

NAMES = load_joints().names
#: Servo values at which the tips meet on the makers' models. docs/hardware.md has the gaps.
FITTED = {
    ("ability", "pinch"): {0: 55.1, 4: 53.9, 5: -61.8},
    ("ability", "tripod"): {0: 55.1, 1: 58.0, 4: 53.2, 5: -76.0},
    ("inspire", "pinch"): {3: 490, 4: 510, 5: 150},
    ("inspire", "tripod"): {2: 480, 3: 480, 4: 530, 5: 0},
    ("feetech", "pinch"): {1: 724, 2: 298, 7: 596, 8: 426},
    ("dynamixel", "pinch"): {1: 2631, 2: 2539, 3: 2531, 12: 2778, 13: 2388, 14: 2231, 15: 2578},
    ("dynamixel", "tripod"): {1: 2519, 2: 2721, 5: 2611, 6: 2607, 12: 2893, 14: 2446, 15: 2413},
}


def servo_values(hand, gesture):
    profile = bus_of(hand).load_profile("")
    values = Linkage(profile.servos).to_servos(np.nan_to_num(profile.poses[gesture]))
    return dict(zip(profile.servos, values, strict=True))


@pytest.mark.parametrize("hand", SERVO_HANDS)
def test_a_fist_takes_every_finger_servo_most_of_its_way(hand):
    for servo, value in servo_values(hand, "close").items():
        if servo.joints and not servo.joints[0].startswith("wrist"):
            assert (value - servo.ends[0]) / (servo.ends[1] - servo.ends[0]) >= 0.85


@pytest.mark.parametrize(("hand", "gesture"), FITTED)
def test_grips_reach_the_fitted_values(hand, gesture):
    values = {servo.id: value for servo, value in servo_values(hand, gesture).items()}
    fitted = FITTED[hand, gesture]
    assert {number: values[number] for number in fitted} == pytest.approx(fitted, abs=0.6)


@pytest.mark.parametrize("hand", SERVO_HANDS)
def test_no_finger_pose_is_left_to_the_virtual_hand_and_the_wrist_cannot_bend(hand):
    profile, built_in = bus_of(hand).load_profile(""), load_poses()
    wrist = {"wrist_flexion", "wrist_extension", "pronation", "supination"}
    assert set(built_in) - set(profile.poses) == wrist
    shown = Repertoire({**built_in, **profile.poses}, Linkage(profile.servos).driven).shown().poses
    assert [name for name in BUILT_IN if name in shown] == [
        "open",
        "close",
        "pinch",
        "thumb_flexion",
    ]
    assert ("pronation" in shown) == (hand in ("arduino", "maestro"))


def test_a_profile_without_poses_moves_its_servos_as_it_always_has(bench):
    servo = "{id: 2, joints: [thumb_cmc, thumb_mcp, thumb_ip], ends: [1000, 2000], speed: 700}"
    (bench.folder / "old.yaml").write_text(f"hand: arduino\nservos: [{servo}]")
    hand = bench.hand("arduino", str(bench.folder / "unplugged"), bench.folder / "old.yaml").hand
    linkage, poses = Linkage(hand.profile.servos), hand.repertoire.poses
    pulses = [linkage.to_servos(np.nan_to_num(poses[n])).item() for n in ("close", "pinch", "key")]
    assert pulses == pytest.approx([1384.8, 1239.4, 1339.4], abs=0.1)


def test_a_joint_overrules_its_digit_and_the_rest_is_left_alone():
    (pose,) = parse_poses(
        {"Wave": {"index_pip": 0.2, "index": "50 %", "wrist_rotation": "0%"}}
    ).values()
    listed = {name: angle for name, angle in zip(NAMES, pose, strict=True) if angle == angle}
    assert listed == {
        "wrist_rotation": -1.4,
        "index_mcp": 0.785,
        "index_pip": 0.2,
        "index_dip": 0.65,
    }


@pytest.mark.parametrize(
    ("poses", "words"),
    [
        ([], "must look like"),
        ({"rest": {}}, "rest always holds"),
        ({"a b": {}, "A_B": {}}, "two poses"),
        ({"pinch": 3}, "must look like"),
        ({"pinch": {"indx": "3%"}}, "Did you mean index"),
        ({"pinch": {"index": 0.5}}, "Give 0% to 100%."),
        ({"pinch": {"index": "101%"}}, "Give 0% to 100%"),
        ({"pinch": {"index_mcp": 60}}, "0 to 1.57 radians"),
        ({"pinch": {"index_mcp": float("nan")}}, "radians"),
    ],
)
def test_mistakes_are_named(poses, words):
    with pytest.raises(EmgError, match=words):
        parse_poses(poses)
