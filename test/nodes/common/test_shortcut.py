import pytest

from support.needs import need_module

need_module("rclpy")

from rclpy.serialization import serialize_message
from std_msgs.msg import Int32

from emg_prosthesis.nodes.common.shortcut import Inlet, Outlet


@pytest.fixture
def stream(ros):
    heard = []
    inlet = Inlet(ros.node, Int32, "numbers", lambda message: heard.append(message.data))
    outlet = Outlet(ros.node, Int32, "/numbers")
    ros.wait_for(outlet.subscribers)
    return inlet, outlet, heard


def test_a_message_arrives_with_no_executor(stream):
    _, outlet, heard = stream
    outlet.publish(Int32(data=1))
    assert heard == [1]


def test_other_subscribers_and_publishers_take_part_and_nothing_comes_twice(ros, stream):
    _, outlet, heard = stream
    overheard = ros.collect(Int32, "numbers")
    ros.wait_for(lambda: outlet.subscribers() == 2)
    for number in range(3):
        outlet.publish(Int32(data=number))
    other = ros.node.create_publisher(Int32, "numbers", 10)
    ros.wait_for(lambda: other.get_subscription_count() == 2)
    other.publish(Int32(data=3))
    ros.wait_for(lambda: 3 in heard)
    outlet.publish(Int32(data=4))
    ros.wait_for(lambda: 4 in heard and len(overheard) == 5)
    assert heard == [message.data for message in overheard] == [0, 1, 2, 3, 4]


def test_another_topic_is_left_alone(ros, stream):
    Outlet(ros.node, Int32, "others").publish(Int32(data=1))
    stream[1].publish(Int32(data=2))
    assert stream[2] == [2]


def test_an_echo_that_was_lost_costs_nobody_elses_message(ros, stream):
    inlet, _, heard = stream
    inlet.echoes.append(serialize_message(Int32(data=1)))
    other = ros.node.create_publisher(Int32, "numbers", 10)
    ros.wait_for(other.get_subscription_count)
    other.publish(Int32(data=2))
    assert ros.wait_for(lambda: heard) == [2]
