"""Which nodes start with which parameters. The launch files and `run` all use this."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from emg_prosthesis._support.loading import read_yaml
from emg_prosthesis._support.settings import suggestion
from emg_prosthesis.bringup.options import parse_options, receivers
from emg_prosthesis.bringup.saved_setup import SavedSetup
from emg_prosthesis.errors import EmgError
from emg_prosthesis.sources import is_band

# In the order of creation. The driver is last, so that no sample is sent before anyone listens.
NODES = (
    *("hand_interface", "hand_controller", "classifier", "feature_extractor"),
    *("trainer", "usability", "markers", "console", "emg_driver"),
)
#: These may be slow, and may fail. Composed, they get a process apart from the hand's control.
COMPANIONS = ("trainer", "usability", "markers", "console", "status_line")
NO_HAND = "none"
# These sources may not say their rate, and the model's is then the one to expect.
RATELESS = ("replay", "serial")


@dataclass(frozen=True)
class NodePlan:
    name: str
    parameters: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class GraphPlan:
    nodes: tuple[NodePlan, ...]
    #: Absolute, or empty for the one that the caller is in.
    namespace: str = ""
    params_file: str = ""

    def ros_arguments(self) -> list[str]:
        words = ["-r", f"__ns:={self.namespace}"] if self.namespace else []
        words += ["--params-file", self.params_file] if self.params_file else []
        return ["--ros-args", *words, "--"] if words else []


def plan_graph(given: Mapping[str, Any]) -> GraphPlan:
    """The graph for these options. A node gets only what was given, so a parameter file works."""
    values = parse_options(given)
    if values.get("setup"):
        if not saved_setup(values).path.exists():
            raise EmgError("No set-up has been saved. Make one first with: emg-prosthesis setup")
        values |= saved_setup(values).added_to(values)
    if "params_file" in values:
        read_yaml(Path(values["params_file"]), "parameter file")
    else:
        _refuse_lone_ports(values)
    if "file" in values:
        values.setdefault("source", "replay")
    # A parameter file may have its own say.
    if (
        is_band(values.get("source", ""), values.get("channels", ""))
        and "params_file" not in values
    ):
        values.setdefault("ring", True)
    parameters: dict[str, dict[str, Any]] = {name: {} for name in _node_names(values)}
    for option, value in values.items():
        for node, parameter in receivers(option):
            if node in parameters:
                parameters[node][parameter] = value
    if values.get("hand") == NO_HAND and "hand_controller" in parameters:
        parameters["hand_controller"]["own_stop"] = True
    if values.get("source") in RATELESS and "model" in values and "emg_driver" in parameters:
        from emg_prosthesis.learning.model_file import load_starting_model

        parameters["emg_driver"]["fallback_rate"] = float(load_starting_model(values["model"]).rate)
    return GraphPlan(
        tuple(NodePlan(name, own) for name, own in parameters.items()),
        absolute_namespace(values.get("namespace", "")),
        values.get("params_file", ""),
    )


def saved_setup(values: Mapping[str, Any]) -> SavedSetup:
    return SavedSetup(absolute_namespace(values.get("namespace", "")))


def absolute_namespace(text: str) -> str:
    name = text.strip("/")
    if name and not re.fullmatch(r"[A-Za-z_]\w*(/[A-Za-z_]\w*)*", name, re.ASCII):
        raise EmgError(
            f"{text!r} cannot be a namespace. "
            "Use letters, digits and underscores, and start with a letter."
        )
    return f"/{name}" if text else ""


def _refuse_lone_ports(values: Mapping[str, Any]) -> None:
    """Someone who names a port must not get the simulator or the virtual hand."""
    if "port" in values and "source" not in values:
        raise EmgError("A port was given but no source. Name the source too, such as serial.")
    if "hand_port" in values and "hand" not in values:
        raise EmgError("A hand port was given but no hand. Name the hand too, such as arduino.")


def _node_names(values: Mapping[str, Any]) -> list[str]:
    if "nodes" in values:
        wanted = set(values["nodes"].replace(",", " ").split())
    else:
        wanted = set(NODES) - {"markers"}
    for name in sorted(wanted - set(NODES)):
        raise EmgError(f"There is no node {name!r}. {suggestion(name, NODES)}")
    if values.get("rviz") or values.get("markers"):
        wanted.add("markers")
    if not values.get("console", True):
        wanted.discard("console")
    if values.get("hand") == NO_HAND:
        wanted.discard("hand_interface")
    if not wanted:
        raise EmgError(f"No node is left to start. Choose from: {', '.join(NODES)}.")
    return [name for name in NODES if name in wanted]
