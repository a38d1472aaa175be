"""gazebo.launch.py with a real Gazebo. test_gazebo.py runs this file."""

import signal

import pytest

from support.launching import children, launch

# isort: split
from ament_index_python.packages import get_packages_with_prefixes

from emg_prosthesis.hands.simulators.scene import HEIGHT
from support.hand_client import HandClient
from support.live_graph import LiveGraph
from support.processes import is_running


def test_the_bridged_hand_grips_stops_and_ends_with_the_launch(gazebo, ros, wearer):
    if not {"ros_gz_bridge", "robot_state_publisher"} <= set(get_packages_with_prefixes()):
        pytest.skip("ros_gz_bridge and robot_state_publisher come only with a ROS 2 install")
    process = launch(ros, "gazebo", composed=True, console=False, **wearer.following())
    graph, hand = LiveGraph(ros), HandClient(ros)
    graph.perform("close", "thumb_opposition", lambda angle: angle > 1.3)
    graph.perform("wrist_flexion", "wrist_flexion", lambda angle: angle > 0.9)
    graph.perform("rest")
    hand.watch(1.5)
    assert gazebo.height() == pytest.approx(HEIGHT, abs=0.015)

    assert hand.call("stop").success
    graph.perform("open")
    assert min(hand.angle("middle_pip", state) for state in hand.watch(2)) > 0.5
    assert hand.call("enable").success
    graph.perform("open", "middle_pip", lambda angle: angle < 0.05)
    ros.wait_for(lambda: gazebo.height() < 0.1)

    graph.perform("rest")
    hand.watch(1)
    gazebo.control("reset: {all: true}")
    ros.wait_for(lambda: abs(graph.value("wrist_flexion")) < 0.05)
    graph.perform("close", "thumb_opposition", lambda angle: angle > 1.3)

    process.stop(signal.SIGTERM)
    ros.wait_for(lambda: not any(map(is_running, children(process))))
