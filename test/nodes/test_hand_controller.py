import signal

import pytest

from emg_prosthesis.control.motion.joints import load_joints
from support.needs import need_module

need_module("rclpy")

from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from emg_prosthesis.msg import Prompt
from emg_prosthesis.nodes.common import qos
from emg_prosthesis.srv import Named
from support.decisions import Decisions
from support.hand_client import HandClient, seconds


def test_it_drives_someone_elses_controller(ros, tmp_path):
    """No hand_interface, and joints in another order among a robot's others."""
    (tmp_path / "poses.yaml").write_text("wave: {wrist_flexion: -0.5}")
    node = ros.start_node("hand_controller", poses=tmp_path / "poses.yaml", prefix="l_")
    names = load_joints("l_").names
    angles = dict.fromkeys(["elbow", *sorted(names)], 0.3)
    states = ros.node.create_publisher(JointState, "joint_states", 1)
    ros.node.create_timer(
        0.02, lambda: states.publish(JointState(name=list(angles), position=angles.values()))
    )
    commands = ros.collect(JointTrajectory, "hand/joint_trajectory")
    decisions = Decisions(ros)
    decisions.say("wave")
    ros.wait_for(lambda: commands and commands[-1].points[0].positions[1] == pytest.approx(0.05))

    # All that a JointTrajectoryController checks before it accepts a message.
    for command in commands:
        (point,) = command.points
        assert command.joint_names == list(names)
        assert seconds(command.header.stamp) == 0
        assert 0 < seconds(point.time_from_start) <= 0.1
        assert not point.velocities
        assert list(point.positions[2:]) == [0.3] * 16

    for action in ("shrug", "nod"):
        decisions.say(action)
        ros.wait_for(lambda: f"{action!r} has no pose" in node.output)  # noqa: B023
    decisions.say("shrug")
    count = len(commands)
    decisions.say("pronation")
    ros.wait_for(lambda: len(commands) > count + 3)
    assert node.stop(signal.SIGTERM) == 0
    assert node.output.count("has no pose") == 2


def test_requests_prompts_and_the_wearer_share_the_hand(ros):
    ros.start_command("run", "--nodes", "hand_controller,hand_interface")
    hand, decisions = HandClient(ros), Decisions(ros)

    def arrives(joint, angle):
        ros.wait_for(lambda: hand.angle(joint) == pytest.approx(angle, abs=0.01))

    assert "Did you mean hook" in ros.call(Named, "hand/grip", name="hok").message
    ros.wait_for(lambda: ros.call(Named, "hand/grip", name="hook").success)
    arrives("index_pip", 1.5)
    decisions.say("open")
    arrives("index_pip", 0.0)

    decisions.say("rest")
    hand.call("stop")
    ros.wait_for(lambda: "stopped" in ros.call(Named, "hand/grip", name="open").message)
    hand.call("enable")

    prompts = ros.node.create_publisher(Prompt, "trainer/prompt", qos.LATCHED)
    prompt = Prompt(phase="hold", gesture="wrist_flexion", recording=True)
    ros.node.create_timer(0.1, lambda: prompts.publish(prompt))
    arrives("wrist_flexion", 1.0)
    decisions.say("wrist_extension")
    prompt.recording = False
    arrives("wrist_flexion", -0.9)


def test_a_bad_pose_file_ends_the_node_with_a_short_message(ros):
    node = ros.start_node("hand_controller", poses="absent.yaml")
    assert node.popen.wait(60) == 2
    assert node.output.startswith("error: Cannot read the pose file absent.yaml")
