import subprocess
import sys
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from emg_prosthesis._support.paths import share_dir
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.poses import load_poses, neutral_pose, posed
from emg_prosthesis.description import hand_urdf
from emg_prosthesis.errors import EmgError
from support.kinematics import Kinematics
from support.needs import need_program

JOINTS, POSES = load_joints(), load_poses()
DIGITS = ("thumb", "index", "middle", "ring", "little")


@pytest.fixture(scope="module")
def hand():
    return Kinematics()


@pytest.fixture(scope="module")
def robot():
    return ElementTree.fromstring(hand_urdf())


def checked_urdf(xacro_file, folder):
    beside = Path(sys.executable).with_name("xacro")
    xacro = beside if beside.exists() else need_program("xacro", "ros-jazzy-xacro")
    path = folder / "robot.urdf"
    subprocess.run([xacro, xacro_file, "-o", path], check=True, cwd=folder)
    subprocess.run([need_program("check_urdf", "liburdfdom-tools"), path], check=True)
    return ElementTree.parse(path).getroot()


def test_xacro_needs_no_arguments_and_has_the_joint_tables_limits(tmp_path):
    robot = checked_urdf(share_dir() / "urdf" / "hand.urdf.xacro", tmp_path)
    limits = {j.get("name"): j.find("limit") for j in robot.iterfind("joint[@type='revolute']")}
    assert set(limits) == set(JOINTS.names)
    for key, values in (
        ("lower", JOINTS.lower),
        ("upper", JOINTS.upper),
        ("velocity", JOINTS.speed),
    ):
        assert [float(limits[name].get(key)) for name in JOINTS.names] == values.tolist()


def test_two_hands_mount_on_someone_elses_robot(tmp_path):
    (tmp_path / "arms.xacro").write_text(f"""
        <robot xmlns:xacro="http://www.ros.org/wiki/xacro" name="arms">
          <xacro:include filename="{share_dir()}/urdf/hand.macro.xacro"/>
          <link name="torso"/>
          <xacro:emg_hand parent="torso" prefix="r_"><origin xyz="0 -0.2 0"/></xacro:emg_hand>
          <xacro:emg_hand parent="torso" side="left" prefix="l_"><origin/></xacro:emg_hand>
          <xacro:emg_hand_ros2_control prefix="l_"/>
        </robot>""")
    robot = checked_urdf(tmp_path / "arms.xacro", tmp_path)
    names = {joint.get("name") for joint in robot.iterfind("joint[@type='revolute']")}
    assert names == {*load_joints("l_").names, *load_joints("r_").names}


def test_every_moving_link_is_solid_and_has_a_possible_inertia(robot):
    for joint in robot.iterfind("joint[@type='revolute']"):
        link = robot.find(f"link[@name='{joint.find('child').get('link')}']")
        assert link.find("collision") is not None
        moments = sorted(float(link.find("inertial/inertia").get(k)) for k in ("ixx", "iyy", "izz"))
        assert moments[2] < moments[0] + moments[1]
    assert {shape.tag for shape in robot.iterfind(".//geometry/*")} == {"box", "cylinder", "sphere"}


def test_the_hand_has_an_adults_size_and_weight(hand):
    hand.at(POSES["open"])
    assert 0.17 < np.linalg.norm(hand.place("middle_tip") - hand.place("palm")) < 0.21
    assert 0.35 < hand.model.body("palm").subtreemass[0] < 0.6


def test_pinch_and_tripod_bring_their_tips_together(hand):
    assert hand.at(POSES["pinch"]).tip_gap("thumb", "index") < 0.005
    for pair in combinations(DIGITS[:3], 2):
        assert hand.at(POSES["tripod"]).tip_gap(*pair) < 0.015


@pytest.mark.parametrize("gesture", POSES)
def test_no_pose_passes_through_itself_nor_does_the_way_to_it(hand, gesture):
    for start in (np.zeros(len(JOINTS.names)), neutral_pose(POSES)):
        for positions in np.linspace(start, posed(start, POSES[gesture]), 20):
            overlaps = {k: gap for k, gap in hand.at(positions).clearances().items() if gap < 0}
            assert overlaps == {}


def test_the_check_sees_a_hand_that_passes_through_itself(hand):
    assert min(hand.at(JOINTS.upper).clearances().values()) < -0.002


def test_the_left_hand_is_the_mirror_image(hand):
    left, pose = Kinematics("left"), JOINTS.upper * 0.4
    for digit in DIGITS:
        mirrored = hand.at(pose).place(f"{digit}_tip") * [1, -1, 1]
        assert left.at(pose).place(f"{digit}_tip") == pytest.approx(mirrored)


def test_the_wrist_of_a_right_hand_moves_as_named(hand):
    """The palm faces +x and the thumb is at +y, so pronation brings the thumb to +x."""
    assert hand.at(POSES["wrist_flexion"]).place("middle_tip")[0] > 0.1
    assert hand.at(POSES["open"]).place("thumb_tip")[1] > 0.08
    assert hand.at(POSES["pronation"]).place("thumb_tip")[0] > 0.08


@pytest.mark.parametrize("arguments", [{"side": "both"}, {"prefix": "${1/0}"}, {"prefix": "1"}])
def test_a_bad_side_or_prefix_is_refused(arguments):
    with pytest.raises(EmgError, match="cannot be"):
        hand_urdf(**arguments)


def test_the_srdf_has_every_pose_and_only_names_that_the_urdf_has(robot):
    import xacro

    file = str(share_dir() / "urdf" / "hand.srdf.xacro")
    srdf = ElementTree.fromstring(xacro.process_file(file, mappings={"prefix": "l_"}).toxml())
    groups = {group.get("name"): [j.get("name") for j in group] for group in srdf.iterfind("group")}
    assert sorted(groups["l_wrist"] + groups["l_hand"]) == sorted(load_joints("l_").names)
    states = {state.get("name"): state for state in srdf.iterfind("group_state")}
    assert set(states) == set(POSES)
    for name, state in states.items():
        assert [joint.get("name") for joint in state] == groups[state.get("group")]
        angles = {joint.get("name")[2:]: float(joint.get("value")) for joint in state}
        assert [angles.get(joint, 0) for joint in JOINTS.names] == list(np.nan_to_num(POSES[name]))
    pairs = srdf.findall("disable_collisions")
    solid = {f"l_{link.get('name')}" for link in robot.iterfind("link[collision]")}
    assert {pair.get(end) for pair in pairs for end in ("link1", "link2")} == solid


def test_the_grasp_frame_is_where_the_scenes_put_the_bottle(hand):
    assert hand.at(POSES["open"]).place("grasp_frame") == pytest.approx([0.047, 0, 0.176])


def test_rviz_paints_all_but_the_wrist_in_the_colour_of_the_shell(robot):
    links = robot.iterfind("link[visual]")
    dark = [each for each in links if each.find("visual/material").get("name") != "emg_shell"]
    assert [link.get("name") for link in dark] == ["wrist"]
