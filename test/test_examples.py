import re
import signal
import sys
from pathlib import Path

import pytest

from emg_prosthesis._support.paths import share_dir
from support.needs import need_module

need_module("rclpy")

from geometry_msgs.msg import Twist

from support.decisions import Decisions

EXAMPLES = share_dir() / "examples"


def test_the_listener_reacts_once_to_each_gesture(ros):
    listener = ros.start(sys.executable, EXAMPLES / "gesture_listener.py")
    decisions = Decisions(ros)
    for action in ("close", "pinch"):
        decisions.say(action, confidence=0.9)
        ros.wait_for(lambda: f"{action} (90% sure)" in listener.output)  # noqa: B023
    assert listener.stop() == 0
    assert listener.output.count("sure") == 2


def test_teleop_drives_and_stops_on_rest_silence_and_exit(ros):
    teleop = ros.start(sys.executable, EXAMPLES / "gesture_teleop.py")
    twists, decisions = ros.collect(Twist, "cmd_vel"), Decisions(ros)

    def drives(*velocity):
        wanted = pytest.approx(velocity)
        ros.wait_for(lambda: twists and (twists[-1].linear.x, twists[-1].angular.z) == wanted)

    decisions.say("close", 0.5)
    drives(0.15, 0)
    decisions.say("rest")
    drives(0, 0)
    decisions.say("wrist_flexion")
    drives(0, 0.8)
    decisions.timer.cancel()
    drives(0, 0)
    decisions.timer.reset()
    drives(0, 0.8)
    assert teleop.stop(signal.SIGTERM) == 0
    drives(0, 0)


def test_the_tutorials_node_prints_the_action(ros):
    page = (Path(__file__).parents[1] / "docs" / "robots.md").read_text()
    node = ros.start(sys.executable, "-uc", re.search("```python\n(.*?)```", page, re.DOTALL)[1])
    Decisions(ros).say("tripod")
    ros.wait_for(lambda: "tripod" in node.output)
