"""emg-prosthesis teach: the console's keys in a terminal."""

import argparse
import os

from emg_prosthesis.bringup.discovery import discovery_environment
from emg_prosthesis.bringup.graph import absolute_namespace
from emg_prosthesis.bringup.options import OPTIONS
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import gesture_name


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--gestures", default="", help="what c calibrates, with commas between (default: all)"
    )
    parser.add_argument(
        "--repetitions", type=int, metavar="N", help="contractions per gesture in a calibration"
    )
    parser.add_argument(
        "--demonstrate", action="store_true", help="let a real hand show each gesture"
    )
    parser.add_argument("--namespace", default="", help="the namespace of the graph to join")
    parser.add_argument("--discovery", default="", help=OPTIONS["discovery"].description)
    parser.epilog = "The keys are listed at the start. Whatever follows --ros-args goes to ROS."


def run(arguments: argparse.Namespace) -> int:
    from emg_prosthesis.learning.online.calibration import MAX_REPETITIONS
    from emg_prosthesis.nodes.client.terminal import join_graph

    repetitions = arguments.repetitions
    if repetitions is not None and not 1 <= repetitions <= MAX_REPETITIONS:
        raise EmgError(f"--repetitions is {repetitions}. Give 1 to {MAX_REPETITIONS}.")
    calibration = {
        "gestures": [gesture_name(name) for name in arguments.gestures.split(",") if name.strip()],
        "repetitions": repetitions or 0,
        "demonstrate": arguments.demonstrate,
    }
    namespace = absolute_namespace(arguments.namespace)
    os.environ.update(discovery_environment(arguments.discovery))
    return 0 if join_graph(namespace, arguments.ros_arguments, calibration) else 1
