"""A stop reaches whatever follows `gesture`, and outlasts the death of any node."""

import signal
import sys

from emg_prosthesis._support.paths import share_dir
from emg_prosthesis.bringup.options import as_flags
from support.needs import need_module

need_module("rclpy")

from geometry_msgs.msg import Twist
from std_srvs.srv import Trigger

from emg_prosthesis.msg import Gesture
from support.hand_client import HandClient
from support.live_graph import LiveGraph

CONTROL = "emg_driver,feature_extractor,classifier,hand_controller"


def test_with_no_hand_a_stop_halts_the_example_robot_even_after_a_crash(ros, wearer):
    words = ["run", "--hand=none", f"--nodes={CONTROL}", *as_flags(wearer.following())]
    process = ros.start_command(*words)
    ros.start(sys.executable, share_dir() / "examples" / "gesture_teleop.py")
    decisions, twists = ros.collect(Gesture, "gesture"), ros.collect(Twist, "cmd_vel")
    LiveGraph(ros).perform("close")

    def drives():
        return twists and twists[-1].linear.x > 0

    def stays_stopped():
        ros.wait_for(lambda: sum(each.gesture == "close" for each in decisions) > 30)
        assert {(each.action, each.reason) for each in decisions} == {("rest", "stopped")}
        assert not drives()

    ros.wait_for(drives)
    assert ros.call(Trigger, "hand/stop").success
    ros.wait_for(lambda: decisions[-1].reason == "stopped")
    decisions.clear()
    stays_stopped()

    process.stop(signal.SIGKILL)
    process = ros.start_command(*words)
    ros.wait_for(lambda: "was stopped before" in process.output)
    decisions.clear()
    stays_stopped()

    # Ending the whole graph on purpose is a new beginning.
    assert process.stop() == 0
    ros.start_command(*words)
    ros.wait_for(drives)


def test_hand_interface_comes_back_stopped_until_it_is_enabled(ros):
    node, hand = ros.start_node("hand_interface", enable=True), HandClient(ros)
    for service, enabled in (("stop", False), ("enable", True)):
        assert hand.call(service).success
        assert node.stop() == 0
        last = ros.node.get_clock().now().to_msg()
        node = ros.start_node("hand_interface", enable=True)
        after = (last.sec, last.nanosec)
        ros.wait_for(lambda a=after: ((s := hand.status.header.stamp).sec, s.nanosec) > a)
        assert hand.status.enabled == enabled
