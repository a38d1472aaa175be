"""The launch files under the real `ros2 launch`, and the graph under the other ros2 commands."""

import os
import re
import signal

import pytest

from support.launching import children, launch

# isort: split
from ament_index_python.packages import get_packages_with_prefixes
from diagnostic_msgs.msg import DiagnosticArray
from rcl_interfaces.srv import GetParameters
from std_msgs.msg import String
from visualization_msgs.msg import MarkerArray

from emg_prosthesis._support.paths import share_dir
from emg_prosthesis.bringup.discovery import RANGE
from emg_prosthesis.bringup.graph import NODES
from emg_prosthesis.bringup.options import OPTIONS
from emg_prosthesis.nodes.common import qos
from emg_prosthesis.srv import Named
from support.hand_client import HandClient
from support.live_graph import LiveGraph
from support.processes import is_running


def ros2(ros, *words):
    process = ros.start("ros2", *words)
    ros.wait_for(lambda: process.popen.poll() is not None)
    return process.output


def ends_cleanly(process):
    assert process.stop() == 0
    assert process.output.count("finished cleanly") == len(children(process))
    assert "Traceback" not in process.output


@pytest.mark.parametrize("name", ["prosthesis", "display", "gazebo", "demo"])
def test_every_argument_is_described(ros, name):
    process = launch(ros, name, "--show-args")
    assert process.popen.wait(60) == 0
    assert "no description given" not in process.output
    for option in OPTIONS if name == "prosthesis" else ["side", "namespace"]:
        assert f"'{option}':" in process.output


@pytest.mark.parametrize("composed", [False, True])
def test_real_emg_moves_the_hand_and_the_ros2_commands_work(ros, wearer, tmp_path, composed):
    file = tmp_path / "parameters.yaml"
    file.write_text("/arm/emg_driver: {ros__parameters: {seed: 7, mains: 60}}")
    sourced_ros = {**os.environ, "ROS_DISTRO": "jazzy", RANGE: "SUBNET"}
    arguments = {"namespace": "arm", "params_file": file, "mains": 50, "profile": "007"}
    arguments |= {"composed": composed, "console_port": 0, **wearer.following()}
    process = launch(ros, options={"env": sourced_ros}, **arguments)
    LiveGraph(ros, "/arm").perform("close", "ring_pip", lambda angle: angle > 1.5)
    assert len(children(process)) == (1 if composed else len(NODES) - 1)
    for child in children(process):
        assert f"{RANGE}=LOCALHOST".encode() in (child / "environ").read_bytes()

    driver = ros.call(GetParameters, "/arm/emg_driver/get_parameters", names=["seed", "mains"])
    assert (driver.values[0].integer_value, driver.values[1].double_value) == (7, 50)

    def says(words, command, *values):
        """Each command discovers the graph afresh, which a busy machine may not finish in time."""
        ros.wait_for(lambda: words in ros2(ros, *command.split(), *values))

    says("value is: 007", "param get --no-daemon /arm/trainer profile")
    says("successful", "param set --no-daemon /arm/classifier sensitivity 1")
    says("successful", "param set --no-daemon /arm/classifier vote 3")
    says("failed", "param set --no-daemon /arm/classifier vote 0")
    if composed:
        says(
            "action: close", "topic echo --no-daemon --once /arm/gesture emg_prosthesis/msg/Gesture"
        )
        says("success=True", "service call /arm/hand/stop std_srvs/srv/Trigger")
        calibrate = "action send_goal /arm/trainer/calibrate emg_prosthesis/action/Calibrate"
        says("SUCCEEDED", calibrate, "{gestures: [open, close], repetitions: 1}")
    ends_cleanly(process)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"rate": "fast"}, "rate must be a number"),
        ({"nodes": "console", "console_host": "0.0.0.0"}, "with console_token:="),
        ({"file": "absent.csv", "nodes": "emg_driver,hand_interface"}, "absent.csv"),
        ({"hand": "claw", "nodes": "hand_interface", "composed": True}, "Choose from: virtual"),
    ],
)
def test_bad_input_ends_the_launch_with_a_failure(ros, arguments, words):
    process = launch(ros, **arguments)
    assert process.popen.wait(60) == 1
    assert words in process.output
    assert "Traceback" not in process.output
    assert not any(map(is_running, children(process)))


def kill(process, name):
    os.kill(int(re.findall(rf"{name}.*with pid \[(\d+)", process.output)[-1]), signal.SIGKILL)


def test_a_dead_node_comes_back_still_stopped_and_none_outlives_a_terminated_launch(ros):
    process, hand = launch(ros, nodes="hand_interface,hand_controller"), HandClient(ros)
    assert hand.call("stop").success
    for death in range(2):
        hand.reports.clear()
        kill(process, "hand_interface")
        ros.wait_for(lambda: hand.said("hand_interface", "is down"))
        hand.statuses.clear()
        assert not ros.wait_for(lambda: hand.statuses)[0].enabled
        assert len(children(process)) == 3 + death
    process.stop(signal.SIGTERM)
    ros.wait_for(lambda: not any(map(is_running, children(process))))


PARENT = """
from launch import LaunchDescription
from launch.actions import *
from launch_ros.actions import PushRosNamespace

def hand(**arguments):
    return IncludeLaunchDescription({file!r}, launch_arguments=arguments.items())

def generate_launch_description():
    return LaunchDescription([
        DeclareLaunchArgument("model", default_value="robot.urdf"),
        DeclareLaunchArgument("prefix", default_value='""'),
        ExecuteProcess(cmd=["sleep", "600"]),
        PushRosNamespace("robot"),
        hand(emg_namespace="arm", emg_nodes="hand_interface,emg_driver", emg_composed="true"),
        hand(emg_rate="fast"),
        hand(emg_nodes="emg_driver", emg_file="absent.csv"),
        DeclareLaunchArgument("use_sim_time", default_value="false"),
        OpaqueFunction(function=lambda context: [LogInfo(msg=str(context.launch_configurations))]),
    ])
"""


def test_an_include_takes_nothing_leaks_nothing_and_never_ends_its_parent(ros, tmp_path):
    parent = tmp_path / "parent.launch.py"
    parent.write_text(PARENT.format(file=str(share_dir() / "launch" / "include.launch.py")))
    process, robot = ros.start("ros2", "launch", parent), LiveGraph(ros, "/robot")
    reports = ros.collect(DiagnosticArray, "/diagnostics")
    assert ros.wait_for(lambda: robot.states)[0].name[0] == "wrist_rotation"
    kill(process, "emg-prosthesis")
    ros.wait_for(lambda: len({r.status[0].name for r in reports if "down" in str(r)}) == 2)
    robot.states.clear()
    ros.wait_for(lambda: robot.states)
    assert "rate must be a number" in process.output
    (left,) = (line for line in process.output.splitlines() if "[launch.user]" in line)
    assert "'use_sim_time': 'false'" in left and "emg_" not in left
    assert is_running(children(process)[0])


def test_both_hands_of_the_example_reach_one_robot_state_publisher(ros):
    if "robot_state_publisher" not in get_packages_with_prefixes():
        pytest.skip("robot_state_publisher is not installed")
    example = share_dir() / "examples" / "two_arms" / "robot.launch.py"
    process, robot = ros.start("ros2", "launch", example, "rviz:=false"), LiveGraph(ros)
    for side in ("left", "right"):
        ros.wait_for(lambda s=side: f"{s}_index_mcp" in {n for m in robot.states for n in m.name})
        arrays = ros.collect(MarkerArray, f"/{side}/markers")
        assert ros.wait_for(lambda a=arrays: a)[0].markers[0].header.frame_id == f"{side}_forearm"
    assert "Traceback" not in process.output


def test_display_shows_a_hand_that_takes_poses(ros):
    process = launch(ros, "display", side="left", prefix="l_")
    if not {"robot_state_publisher", "rviz2"} <= set(get_packages_with_prefixes()):
        assert process.popen.wait(60) == 1
        assert re.search("package '(robot_state_publisher|rviz2)' not found", process.output)
        assert "hand_interface" not in process.output
        pytest.skip("robot_state_publisher and RViz 2 are not installed")
    descriptions, graph = ros.collect(String, "robot_description", qos.LATCHED), LiveGraph(ros)
    assert "l_index_mcp" in ros.wait_for(lambda: descriptions)[0].data
    ros.wait_for(lambda: ros.call(Named, "hand/grip", name="close").success)
    ros.wait_for(lambda: graph.states and graph.value("l_index_mcp") > 1)
