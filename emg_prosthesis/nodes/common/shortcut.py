"""Streams that go straight from node to node within one process.

rclpy has no intra-process delivery, and its three trips through DDS would double a decision's
latency. The topics are still there: DDS carries a message as soon as anyone else takes part.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakKeyDictionary

from rclpy.serialization import deserialize_message, serialize_message

from emg_prosthesis.nodes.common import qos


@dataclass
class _Topic:
    inlets: list["Inlet"] = field(default_factory=list)
    has_outlet: bool = False


_topics: WeakKeyDictionary[Any, dict[str, _Topic]] = WeakKeyDictionary()


def _topic(node: Any, name: str) -> _Topic:
    return _topics.setdefault(node.context, {}).setdefault(node.resolve_topic_name(name), _Topic())


def publisher_count(node: Any, subscription: Any) -> int:
    """Humble cannot count a subscription's matches, so there the graph is asked."""
    if hasattr(subscription, "get_publisher_count"):
        return int(subscription.get_publisher_count())
    return int(node.count_publishers(subscription.topic_name))


class Inlet:
    """A subscription. Its callback shares the message with other nodes, and must not change it."""

    def __init__(
        self,
        node: Any,
        kind: Any,
        topic: str,
        callback: Callable[[Any], None],
        quality: Any = qos.STREAM,
    ) -> None:
        self.deliver, self._kind = callback, kind
        #: These have been delivered already, and DDS will bring them once more.
        self.echoes: deque[bytes] = deque(maxlen=quality.depth + 1)
        self._subscription = node.create_subscription(kind, topic, self._receive, quality)
        (shared := _topic(node, topic)).inlets.append(self)
        if shared.has_outlet:
            self.expect_echoes()

    def expect_echoes(self) -> None:
        """Take messages as bytes from now on, since an echo is not worth decoding."""
        self._subscription.raw = True

    def _receive(self, message: Any) -> None:
        if not isinstance(message, bytes):
            self.deliver(message)
            return
        for count, echo in enumerate(self.echoes, 1):
            if message.startswith(echo):  # DDS may pad it
                for _ in range(count):
                    self.echoes.popleft()
                return
        self.deliver(deserialize_message(message, self._kind))


class Outlet:
    """A publisher that serves the nodes of this process first, unless told `others_first`."""

    def __init__(
        self,
        node: Any,
        kind: Any,
        topic: str,
        quality: Any = qos.STREAM,
        others_first: bool = False,
    ) -> None:
        self._publisher = node.create_publisher(kind, topic, quality)
        shared = _topic(node, topic)
        self._inlets, self._others_first, shared.has_outlet = shared.inlets, others_first, True
        for inlet in self._inlets:
            inlet.expect_echoes()

    def subscribers(self) -> int:
        return int(self._publisher.get_subscription_count())

    def has_far_subscriber(self) -> bool:
        """Tell whether anyone listens but the nodes of this process."""
        return self.subscribers() > len(self._inlets)

    def publish(self, message: Any) -> None:
        if self._others_first:
            self._send_to_others(message)
        for inlet in self._inlets:
            inlet.deliver(message)
        if not self._others_first:
            self._send_to_others(message)

    def _send_to_others(self, message: Any) -> None:
        if not self._inlets:
            self._publisher.publish(message)
        elif self.has_far_subscriber():
            data = serialize_message(message)
            for inlet in self._inlets:
                inlet.echoes.append(data)
            self._publisher.publish(data)
