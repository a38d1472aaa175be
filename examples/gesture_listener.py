"""Reacts once to each new gesture. Start here for a node of your own."""

import contextlib

import rclpy
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node

from emg_prosthesis.msg import Gesture


class GestureListener(Node):
    def __init__(self):
        super().__init__("gesture_listener")
        self.last_action = "rest"
        self.create_subscription(Gesture, "gesture", self.on_gesture, 10)

    def on_gesture(self, message):
        # `action` has passed the safety gates. `gesture` is the classifier's raw choice.
        if message.action not in ("rest", self.last_action):
            self.get_logger().info(f"{message.action} ({message.confidence:.0%} sure)")
        self.last_action = message.action


if __name__ == "__main__":
    rclpy.init()
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(GestureListener())
