"""The quality of service of each kind of topic."""

from rclpy.duration import Duration
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

# Every publisher is reliable, so that a subscriber with either reliability can listen.
#: Samples, features and decisions: about a second of them, in order.
STREAM = QoSProfile(depth=40)
#: Motion commands: only the newest matters, and an old one must never arrive.
COMMAND = QoSProfile(depth=1, lifespan=Duration(seconds=0.2))
#: State that a late joiner needs.
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
#: For subscribers that only display: they never make a publisher wait or repeat.
WATCH = QoSProfile(depth=5, reliability=ReliabilityPolicy.BEST_EFFORT)
