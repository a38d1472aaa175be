"""The processes that the launch files start, as plain data."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import yaml

from emg_prosthesis._support.paths import share_dir
from emg_prosthesis.bringup.graph import plan_graph
from emg_prosthesis.bringup.options import as_flags
from emg_prosthesis.description import hand_urdf

PACKAGE = "emg_prosthesis"


@dataclass(frozen=True)
class Program:
    package: str
    executable: str
    #: The node's name. None leaves the names to the program.
    name: str | None = None
    arguments: tuple[str, ...] = ()
    parameters: dict[str, Any] = field(default_factory=dict)


def graph_programs(values: Mapping[str, Any]) -> list[Program]:
    """Our nodes for these parsed options. The namespace and the parameter file are the caller's."""
    nodes = plan_graph(values).nodes
    if not values.get("composed"):
        return [Program(PACKAGE, node.name, node.name, (), node.parameters) for node in nodes]
    own = {**values, "nodes": ",".join(node.name for node in nodes)}
    own.pop("namespace", None)
    own.pop("markers", None)
    return [Program(PACKAGE, "emg-prosthesis", arguments=("run", *as_flags(own)))]


def demo_programs(values: Mapping[str, Any]) -> list[Program]:
    """Give the command `demo`, which trains its own model, and the markers for RViz."""
    flags = as_flags({name: values[name] for name in ("side", "console_port") if name in values})
    demo = Program(PACKAGE, "emg-prosthesis", arguments=("demo", "--no-browser", *flags))
    return [demo, Program(PACKAGE, "markers", "markers")]


def description_program(values: Mapping[str, Any], **xacro_arguments: str) -> Program:
    urdf = hand_urdf(values.get("side", "right"), values.get("prefix", ""), **xacro_arguments)
    # Its default of 20 Hz would drop half of the hand's steps.
    parameters = {"robot_description": urdf, "publish_frequency": 60.0}
    return Program("robot_state_publisher", "robot_state_publisher", parameters=parameters)


def rviz_program() -> Program:
    return Program("rviz2", "rviz2", arguments=("-d", str(share_dir() / "config" / "hand.rviz")))


def bridge_program() -> Program:
    bridge = {"config_file": str(share_dir() / "config" / "gazebo" / "bridge.yaml")}
    return Program("ros_gz_bridge", "parameter_bridge", parameters=bridge)


def spawn_program() -> Program:
    """Puts the hand of `description_program` into a running Gazebo."""
    arguments = ("-topic", "robot_description", "-name", "hand")
    return Program("ros_gz_sim", "create", arguments=arguments)


def without_parameters(file: bytes, names: Collection[str]) -> str:
    """A parameter file, less the parameters that launch arguments set.

    A later file does not reliably win: ROS keeps an integer over a float, and lets `/**` win
    over a node's own name if it stands lower in the first file.
    """

    def strip(mapping: Any) -> None:
        for key, value in mapping.value:
            if isinstance(value, yaml.MappingNode) and key.value == "ros__parameters":
                value.value = [pair for pair in value.value if pair[0].value not in names]
            elif isinstance(value, yaml.MappingNode):
                strip(value)

    # As nodes and not as values, so that each value stays spelled as it was.
    document: Any = yaml.compose(file, Loader=yaml.SafeLoader)
    strip(document)
    return yaml.serialize(document)
