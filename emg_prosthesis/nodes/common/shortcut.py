"""Streams that go straight from node to node within one process.

rclpy has no intra-process delivery, and its three trips through DDS would double a decision's
latency. The topics are still there: DDS carries a message as soon as anyone else takes part.
"""

from collections.abc import Callable
from typing import Any
from weakref import WeakKeyDictionary

from emg_prosthesis.nodes.common import qos

_inlets: WeakKeyDictionary[Any, dict[str, list["Inlet"]]] = WeakKeyDictionary()


def _inlets_of(node: Any, topic: str) -> list["Inlet"]:
    return _inlets.setdefault(node.context, {}).setdefault(node.resolve_topic_name(topic), [])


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
        self.deliver, self._depth, self._echoes = callback, quality.depth, 0
        self._subscription = node.create_subscription(kind, topic, self._receive, quality)
        _inlets_of(node, topic).append(self)
        self._node = node

    def has_one_publisher(self) -> bool:
        """With more, an echo could not be told from another publisher's message."""
        return publisher_count(self._node, self._subscription) == 1

    def expect_echo(self) -> None:
        self._echoes = min(self._echoes + 1, self._depth)

    def _receive(self, message: Any) -> None:
        if self._echoes:
            self._echoes -= 1
        else:
            self.deliver(message)


class Outlet:
    """A publisher that serves the nodes of this process first."""

    def __init__(self, node: Any, kind: Any, topic: str) -> None:
        self._publisher = node.create_publisher(kind, topic, qos.STREAM)
        self._inlets = _inlets_of(node, topic)

    def subscribers(self) -> int:
        return int(self._publisher.get_subscription_count())

    def publish(self, message: Any) -> None:
        near = [inlet for inlet in self._inlets if inlet.has_one_publisher()]
        for inlet in near:
            inlet.deliver(message)
        if not near or self.subscribers() > len(near):
            for inlet in near:
                inlet.expect_echo()
            self._publisher.publish(message)
