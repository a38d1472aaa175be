"""The topic `intent`, as another robot reads it."""

import pytest

from support.needs import need_module

need_module("rclpy")

from sensor_msgs.msg import Joy
from std_msgs.msg import Bool

from emg_prosthesis.nodes.common import qos
from support.decisions import Decisions
from support.hand_client import HandClient


def test_a_pair_moves_two_axes_and_every_way_of_holding_zeroes_them(ros):
    ros.start_command("run", "--nodes=hand_controller,hand_interface")
    hand, decisions, intents = HandClient(ros), Decisions(ros), ros.collect(Joy, "intent")
    standby = ros.node.create_publisher(Bool, "standby", qos.LATCHED)

    def moves():
        ros.wait_for(lambda: intents and any(intents[-1].axes))
        assert list(intents[-1].axes) == pytest.approx([0, -0.5, 0.5, 0, 0, -0.5])
        assert list(intents[-1].buttons) == [1, 0, 0, 0, 0, 1]

    def holds():
        ros.wait_for(lambda: not any(intents[-1].axes) and not any(intents[-1].buttons))

    decisions.say("wrist_extension+pronation", 0.5)
    for begin, end in (
        (lambda: hand.call("stop"), lambda: hand.call("enable")),
        (lambda: standby.publish(Bool(data=True)), lambda: standby.publish(Bool(data=False))),
        (decisions.timer.cancel, decisions.timer.reset),
    ):
        moves()
        begin()
        holds()
        end()
    moves()
    decisions.say("rest")
    holds()
