"""Tells /diagnostics that nodes have died, while their new process sits out its back-off."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus

from emg_prosthesis.bringup.restarts import Restart
from emg_prosthesis.nodes.common.hidden_nodes import hidden_node

_REPEAT_SECONDS = 0.2  # often, because a new process is not heard at once


def outage_lines(namespace: str, names: Sequence[str], restart: Restart) -> list[DiagnosticStatus]:
    """Give each dead node's line, under the name that it has when it is alive."""
    return [
        DiagnosticStatus(
            level=DiagnosticStatus.ERROR,
            name=f"{namespace.rstrip('/')}/{name}",
            message=restart.words(name),
            hardware_id=namespace,
        )
        for name in names
    ]


@contextmanager
def report_outage(
    names: Sequence[str], restart: Restart, is_ending: Callable[[], bool]
) -> Iterator[None]:
    """Return when the pause is over. The node stays, since a process's last one takes DDS along."""
    node = hidden_node(f"restart_{os.getpid()}", "")
    publisher = node.create_publisher(DiagnosticArray, "/diagnostics", 1)
    node.get_logger().error(restart.words(" + ".join(names)))
    report = DiagnosticArray(status=outage_lines(node.get_namespace(), names, restart))
    try:
        for _ in range(round(restart.pause / _REPEAT_SECONDS)):
            if is_ending():
                break
            time.sleep(_REPEAT_SECONDS)
            report.header.stamp = node.get_clock().now().to_msg()
            publisher.publish(report)
        yield
    finally:
        node.destroy_node()
