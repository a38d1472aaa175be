"""The small, hidden nodes through which the console and the terminal reach the graph."""

from rclpy.node import Node
from rclpy.parameter import Parameter


def hidden_node(name: str, namespace: str) -> Node:
    """A node outside the graph's executor, where each further entity slows every decision."""
    return Node(
        f"_{name}",
        namespace=namespace,
        # A launch file renames every node of the process, unless the node has a rule of its own.
        cli_args=["--ros-args", "-r", f"__node:=_{name}"],
        enable_rosout=False,
        start_parameter_services=False,
        parameter_overrides=[
            Parameter("use_sim_time", value=False),
            Parameter("start_type_description_service", value=False),
        ],
    )
