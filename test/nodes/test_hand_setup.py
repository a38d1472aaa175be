"""Changing the hand of a running node, and jogging its servos."""

import math

from support.devices.bench import bench as bench
from support.devices.hands import ServoArduino
from support.needs import need_module

need_module("rclpy")

from std_srvs.srv import SetBool, Trigger

from emg_prosthesis.msg import HandDevice, HandStatus
from emg_prosthesis.nodes.common.qos import LATCHED
from emg_prosthesis.srv import ConnectHand, Jog


def test_a_new_hand_starts_stopped_and_jogs_only_while_that_is_allowed(ros, bench):
    arduino = bench.plug(ServoArduino())
    thumb = arduino.motors[2]
    statuses = ros.collect(HandStatus, "hand/status", LATCHED)
    devices = ros.collect(HandDevice, "hand/device", LATCHED)
    process = ros.start_node("hand_interface", enable=True)

    def jog(value, servo=2):
        return ros.call(Jog, "hand/jog", ids=[servo], values=[value]).success

    def allow():
        return ros.call(SetBool, "hand/allow_jog", data=True).success

    assert not allow()
    for bad in ({"hand": "claw"}, {"hand": "arduino"}, {"hand": "arduino", "profile": "leap"}):
        assert not ros.call(ConnectHand, "hand/connect", **bad).success
    assert ros.call(ConnectHand, "hand/connect", hand="arduino", port=arduino.port).success
    ros.wait_for(lambda: statuses and statuses[-1].real and statuses[-1].connected)
    assert not statuses[-1].enabled and not jog(1300.0)

    assert allow() and not jog(math.nan) and not jog(1300.0, servo=12) and thumb.goal is None
    for service in ("hand/stop", "hand/enable"):
        start = thumb.goal or 1200
        assert allow() and jog(9999.0)
        ros.wait_for(lambda: thumb.goal and thumb.goal > start + 20)  # noqa: B023
        ros.call(Trigger, service)
        assert not jog(1300.0)
        # Once the hand has been told the same thing ten times, nothing is on its way any more.
        ros.wait_for(lambda: len(thumb.leaps) > 10 and max(thumb.leaps[-10:]) < 1)
        assert thumb.goal < 2500

    assert allow()
    ros.wait_for(lambda: devices[-1].jogging and not statuses[-1].enabled)
    arduino.unplug()
    ros.wait_for(lambda: not devices[-1].jogging and "broke" in devices[-1].problem)
    assert [pin for pin, motor in arduino.motors.items() if motor.goal] == [2]
    assert process.stop() == 0 and "Traceback" not in process.output
