"""What Gazebo, ros2_control and RViz are given. None of them runs here, so names are compared."""

import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import yaml
from scipy.spatial.transform import Rotation

from emg_prosthesis._support.paths import share_dir
from emg_prosthesis.bringup.programs import (
    bridge_program,
    description_program,
    graph_programs,
    rviz_program,
    without_parameters,
)
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.steps import MAX_LEAD
from emg_prosthesis.description import hand_urdf
from emg_prosthesis.hands.simulators.scene import load_scene
from support.needs import need_program

CONFIG = share_dir() / "config"


def as_sdf(path):
    ign = need_program("ign", "ignition-tools")
    result = subprocess.run([ign, "sdf", "-p", path], capture_output=True, text=True, check=True)
    assert "Error" not in result.stderr
    return ElementTree.fromstring(result.stdout)


def texts(element, path):
    return [found.text for found in element.iterfind(path)]


@pytest.fixture(scope="module", params=["right", "left"])
def gazebo(request, tmp_path_factory):
    """The hand as Gazebo's own library converts it, and the bridge's topics."""
    mount, bridge = load_scene("cylinder", request.param).mount, bridge_program()
    values = {"side": request.param, "prefix": "my_"}
    description = description_program(values, control="gazebo", **mount)
    path = tmp_path_factory.mktemp("gazebo") / "hand.urdf"
    path.write_text(description.parameters["robot_description"])
    topics = yaml.safe_load(Path(bridge.parameters["config_file"]).read_text())
    return as_sdf(path).find("model"), {topic["ros_topic_name"]: topic for topic in topics}


def test_conversion_keeps_every_joint_and_anchors_the_hand(gazebo):
    model, _ = gazebo
    names = {joint.get("name") for joint in model.iterfind("joint[@type='revolute']")}
    assert names == set(load_joints("my_").names)
    assert texts(model, "joint[@type='fixed']/parent") == ["world"]
    assert model.find(".//mimic") is None


def test_gazebo_commands_every_joint_with_the_servos_that_mujoco_has(gazebo):
    model, _ = gazebo
    controller = model.find("plugin[@name='gz::sim::systems::JointTrajectoryController']")
    names = texts(controller, "joint_name")
    assert names == list(load_joints("my_").names)
    efforts = [float(model.findtext(f"joint[@name='{n}']/axis/limit/effort")) for n in names]
    for key, factor in (("p_gain", 1 / MAX_LEAD), ("cmd_max", 1), ("cmd_min", -1)):
        values = list(map(float, texts(controller, f"position_{key}")))
        assert values == pytest.approx(np.multiply(efforts, factor))


def test_the_bridge_joins_gazebos_topics_to_ours(gazebo):
    model, topics = gazebo
    ours = [topics["gazebo/joint_targets"], topics["gazebo/joint_states"], topics["/clock"]]
    assert [topic["gz_topic_name"] for topic in ours] == [*texts(model, "plugin/topic"), "/clock"]
    assert [topic["direction"] for topic in ours] == ["ROS_TO_GZ", "GZ_TO_ROS", "GZ_TO_ROS"]


def test_the_worlds_bottle_stands_in_front_of_the_palm(gazebo):
    world = as_sdf(CONFIG / "gazebo" / "grasp.sdf")
    bottle = np.array(world.findtext(".//model[@name='object']/pose").split(), float)[:3]
    mount = np.array(gazebo[0].findtext("joint[@type='fixed']/pose").split(), float)
    seen = Rotation.from_euler("xyz", mount[3:]).inv().apply(bottle - mount[:3])
    radius = float(world.findtext(".//model[@name='object']//radius"))
    assert seen == pytest.approx([radius + 0.017, 0, 0.176], abs=1e-3)


def test_ros2_control_has_our_joints_and_listens_on_our_topic():
    block = ElementTree.fromstring(hand_urdf(control="ros2_control")).find("ros2_control")
    settings = yaml.safe_load((CONFIG / "ros2_control.yaml").read_text())
    kind = settings["controller_manager"]["ros__parameters"]["hand"]["type"]
    assert kind == "joint_trajectory_controller/JointTrajectoryController"
    controller, joints = settings["hand"]["ros__parameters"], block.findall("joint")
    assert [j.get("name") for j in joints] == controller["joints"] == list(load_joints().names)
    for joint in joints:
        for tag in ("command_interface", "state_interface"):
            assert [face.get("name") for face in joint.iterfind(tag)] == controller[f"{tag}s"]


def test_the_rviz_layout_names_a_real_frame_and_relative_topics():
    layout = yaml.safe_load(Path(rviz_program().arguments[1]).read_text())["Visualization Manager"]
    frame = layout["Global Options"]["Fixed Frame"]
    assert ElementTree.fromstring(hand_urdf(prefix="a_")).find(f"link[@name='{frame}']") is not None
    _, hand, markers = layout["Displays"]
    assert hand["Description Topic"]["Value"] == "robot_description"
    assert markers["Topic"]["Value"] == "markers"


def test_composed_nodes_are_one_run_command():
    (program,) = graph_programs({"composed": True, "rviz": True, "nodes": "trainer", "ring": True})
    assert program.arguments == ("run", "--nodes=trainer,markers", "--ring")


def test_a_parameter_that_an_argument_sets_is_taken_out_of_the_file():
    file = b"arm:\n  a: {ros__parameters: {mains: 60, script: 1:30}}\n"
    file += b"/**: {ros__parameters: {mains: 6}}"
    left = yaml.load(without_parameters(file, ["mains"]), yaml.BaseLoader)
    assert left == {
        "arm": {"a": {"ros__parameters": {"script": "1:30"}}},
        "/**": {"ros__parameters": {}},
    }
