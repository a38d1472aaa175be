"""A stand-in for the classifier: the observer publishes decisions, 40 a second."""

from emg_prosthesis.msg import Gesture


class Decisions:
    def __init__(self, ros, topic="gesture"):
        self._clock = ros.node.get_clock()
        self._publisher = ros.node.create_publisher(Gesture, topic, 10)
        self.say("rest")
        self.timer = ros.node.create_timer(0.025, self._publish)
        ros.wait_for(self._publisher.get_subscription_count)

    def say(self, action, speed=1.0, **fields):
        fields = {"gesture": action, "classes": ["rest", "open", action], **fields}
        self.message = Gesture(action=action, speed=speed, **fields)

    def _publish(self):
        self.message.header.stamp = self._clock.now().to_msg()
        self._publisher.publish(self.message)
