"""emg-prosthesis setup: find the sensor and the hand, check them and calibrate, in the browser."""

import argparse
import os
from dataclasses import replace

from emg_prosthesis.bringup.discovery import discovery_environment
from emg_prosthesis.bringup.graph import plan_graph
from emg_prosthesis.cli.run import add_options
from emg_prosthesis.nodes.main import run_nodes

TAKEN = ("profile", "side", "namespace", "console_port", "console_host", "console_token")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--no-browser", action="store_true", help="do not open the console")
    parser.add_argument(
        "--ports", default="", help="search only these ports, with commas between (default: USB)"
    )
    add_options(parser, TAKEN)
    parser.epilog = "What you choose is saved. After that, start with: emg-prosthesis run"


def run(arguments: argparse.Namespace) -> None:
    # It starts on the simulator and the virtual hand, so that every port is free to be searched.
    plan = plan_graph({name: getattr(arguments, name) for name in TAKEN})
    page = {"open_browser": not arguments.no_browser, "open_setup": True, "ports": arguments.ports}
    nodes = [
        replace(node, parameters={**node.parameters, **page}) if node.name == "console" else node
        for node in plan.nodes
    ]
    print("Go on in the browser. Ctrl-C ends it. Next time, start with: emg-prosthesis run")
    os.environ.update(discovery_environment())
    run_nodes(nodes, [*plan.ros_arguments(), *arguments.ros_arguments])
