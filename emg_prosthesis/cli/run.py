"""emg-prosthesis run: the whole graph, with no launch file."""

import argparse
import math
import os
import shlex
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from emg_prosthesis.bringup.discovery import discovery_environment
from emg_prosthesis.bringup.graph import plan_graph, saved_setup
from emg_prosthesis.bringup.options import OPTIONS, as_flags, flag, parse_options
from emg_prosthesis.errors import EmgError
from emg_prosthesis.nodes.main import run_nodes

LINGER = 0.5  # seconds after a replay, for its last decisions to get out
BACKLOG_TURNS = 400  # enough callbacks to empty every node's queues
VALUE_NAMES = {Path: "FILE", float: "NUMBER", int: "N"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_options(parser, [name for name, option in OPTIONS.items() if not option.launch_only])
    parser.add_argument("--duration", type=float, metavar="S", help="end after this many seconds")
    parser.epilog = "A saved set-up is used unless --no-setup. What follows --ros-args goes to ROS."


def add_options(parser: argparse.ArgumentParser, names: Iterable[str]) -> None:
    for name in names:
        option = OPTIONS[name]
        how: dict[str, Any] = {"dest": name, "default": None, "help": option.description}
        if option.kind is not bool:
            how["metavar"] = VALUE_NAMES.get(option.kind)
        elif option.on:
            how.update(action="store_false", help=f"do not {option.description}")
        else:
            how["action"] = argparse.BooleanOptionalAction
        parser.add_argument(flag(name), **how)


def run(arguments: argparse.Namespace) -> None:
    if arguments.duration is not None and not arguments.duration > 0:
        raise EmgError(f"--duration is {arguments.duration:g}. Give more than 0 seconds.")
    given = parse_options({name: getattr(arguments, name, None) for name in OPTIONS})
    # Parameters in a file or after --ros-args may name the devices, and must not be overridden.
    if not ({"setup", "params_file"} & set(given) or arguments.ros_arguments):
        given["setup"] = saved_setup(given).path.exists()
    plan = plan_graph(given)
    if given.get("setup") and (added := saved_setup(given).added_to(given)):
        print(f"From the saved set-up: {shlex.join(as_flags(added))}", file=sys.stderr)
    os.environ.update(discovery_environment(arguments.discovery or ""))
    ros_arguments = [*plan.ros_arguments(), *arguments.ros_arguments]
    run_nodes(plan.nodes, ros_arguments, arguments.duration, until=ReplayOver())


class ReplayOver:
    """True once the nodes have had time to work off the end of a replay."""

    def __init__(self) -> None:
        self._end = math.inf

    def __call__(self, nodes: dict[str, Any]) -> bool:
        driver = nodes.get("emg_driver")
        if driver is not None and driver.finished and self._end == math.inf:
            # Counted in turns and not in seconds, which a busy machine may give to others.
            for _ in range(BACKLOG_TURNS):
                driver.executor.spin_once(timeout_sec=0)
            self._end = time.monotonic() + LINGER
        return time.monotonic() >= self._end
