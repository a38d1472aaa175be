"""Drives a mobile robot by gestures. Rest, hand/stop, silence and Ctrl-C all stop it."""

import signal
import time

import rclpy
from geometry_msgs.msg import Twist
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from emg_prosthesis.msg import Gesture

# At full effort: metres a second forward, and radians a second to the left.
VELOCITIES = {
    "close": (0.3, 0.0),
    "open": (-0.15, 0.0),
    "wrist_flexion": (0.0, 0.8),
    "wrist_extension": (0.0, -0.8),
}
SILENCE = 0.2


class GestureTeleop(Node):
    def __init__(self):
        super().__init__("gesture_teleop")
        self.heard = time.monotonic()
        self.publisher = self.create_publisher(Twist, "cmd_vel", 1)
        self.create_subscription(Gesture, "gesture", self.on_gesture, 1)

    def on_gesture(self, message):
        self.heard = time.monotonic()
        forward, turn = VELOCITIES.get(message.action, (0.0, 0.0))
        self.drive(forward * message.speed, turn * message.speed)

    def drive(self, forward, turn):
        twist = Twist()
        twist.linear.x, twist.angular.z = forward, turn
        self.publisher.publish(twist)


if __name__ == "__main__":
    # ROS's own handlers would shut it down before the last command could be sent.
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    stops = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, frame: stops.append(number))
    node = GestureTeleop()
    while not stops:
        rclpy.spin_once(node, timeout_sec=0.05)
        if time.monotonic() - node.heard > SILENCE:
            node.drive(0.0, 0.0)
    node.drive(0.0, 0.0)
    node.publisher.wait_for_all_acked(rclpy.duration.Duration(seconds=1))
