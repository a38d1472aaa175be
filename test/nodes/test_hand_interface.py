import numpy as np
import pytest

from emg_prosthesis.control.motion.joints import load_joints
from support.needs import need_module

need_module("rclpy")
from support.hand_client import HandClient, seconds


def test_follows_anybody_within_the_limits(ros):
    node = ros.start_node("hand_interface", prefix="left_")
    hand = HandClient(ros)
    assert (hand.status.enabled, hand.status.real, hand.status.measured) == (True, False, False)
    assert hand.states[-1].name == list(load_joints("left_").names)

    hand.send(
        {"left_index_pip": 99.0, "left_wrist_flexion": -0.5},
        until=lambda: hand.angle("left_index_pip") == 1.75,
    )
    assert hand.angle("left_wrist_flexion") == -0.5
    assert np.count_nonzero(hand.states[-1].position) == 2
    moving = [state for state in hand.states if 0 < max(state.position) < 1.75]
    assert seconds(moving[-1].header.stamp) - seconds(moving[0].header.stamp) > 1.4 / 2.5

    hand.send({"index_pip": 0.0}, until=lambda: "no joint 'index_pip'" in hand.status.problem)
    assert hand.angle("left_index_pip") == 1.75
    assert node.stop() == 0
    assert "Traceback" not in node.output


def test_stop_latches_and_release_still_opens(ros):
    ros.start_node("hand_interface")
    hand = HandClient(ros)
    hand.send({"index_mcp": 0.3}, until=lambda: hand.angle("index_mcp") == 0.3)
    assert hand.call("stop").success
    hand.send({"index_mcp": 1.0})
    hand.watch(0.4)
    assert hand.angle("index_mcp") == 0.3
    assert hand.call("release").success
    ros.wait_for(lambda: hand.angle("index_mcp") == 0 and not hand.status.releasing)
    assert not hand.status.enabled
    hand.call("enable")
    hand.send({"index_mcp": 0.2}, until=lambda: hand.angle("index_mcp") == 0.2)


def test_moves_on_simulated_time(ros):
    from rosgraph_msgs.msg import Clock

    clock, ticks = ros.node.create_publisher(Clock, "/clock", 10), Clock()

    def tick():
        ticks.clock.sec, ticks.clock.nanosec = divmod(
            ticks.clock.sec * 10**9 + ticks.clock.nanosec + 40_000_000, 10**9
        )
        clock.publish(ticks)

    ros.node.create_timer(0.01, tick)
    ros.start_node("hand_interface", use_sim_time=True)
    hand = HandClient(ros)
    hand.send({"index_mcp": 1.0}, duration=4, until=lambda: hand.angle("index_mcp") > 0)
    ros.wait_for(lambda: hand.angle("index_mcp") == 1)
    path = [(seconds(s.header.stamp), max(s.position)) for s in hand.states]
    times, angles = zip(*(point for point in path if 0 < point[1] < 1), strict=True)
    assert np.polyfit(times, angles, 1)[0] == pytest.approx(0.25, rel=0.1)
