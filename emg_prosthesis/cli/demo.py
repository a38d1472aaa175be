"""emg-prosthesis demo: the whole loop on a virtual forearm."""

import argparse
from dataclasses import replace

from emg_prosthesis.errors import EmgError

SCRIPT = (
    "rest:1,close:1.6,rest:0.8,open:1.6,rest:0.8,pinch:1.6,rest:0.8,open:1.4,rest:0.8,"
    "wrist_flexion:1.2,rest:0.8,wrist_extension:1.8,rest:0.8,wrist_flexion:0.9,rest:0.8,"
    "thumb_flexion:1.6,rest:0.8,open:1.4"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--duration", type=float, metavar="S", help="end after this many seconds")
    parser.add_argument("--no-browser", action="store_true", help="do not open the console")
    parser.add_argument("--console-port", type=int, metavar="N", help="default: 8470")
    parser.add_argument("--fresh", action="store_true", help="forget what earlier demos learned")


def run(arguments: argparse.Namespace) -> None:
    from emg_prosthesis.bringup.graph import NodePlan, plan_graph
    from emg_prosthesis.learning.online.profiles import DEMO, Profiles
    from emg_prosthesis.learning.review import reviewed
    from emg_prosthesis.learning.training import train
    from emg_prosthesis.nodes.main import run_nodes
    from emg_prosthesis.sources.stand_ins.simulator import simulated_recording

    if arguments.duration is not None and not arguments.duration > 0:
        raise EmgError(f"--duration is {arguments.duration:g}. Give more than 0 seconds.")
    profiles = Profiles()
    if arguments.fresh or DEMO not in profiles.names():
        print("Training on the virtual forearm...", flush=True)
        profiles.save(DEMO, reviewed(train(simulated_recording(seed=1))))
    plan = plan_graph({"script": SCRIPT, "profile": DEMO, "console_port": arguments.console_port})
    browser = {"open_browser": not arguments.no_browser}
    nodes = [
        replace(node, parameters={**node.parameters, **browser}) if node.name == "console" else node
        for node in plan.nodes
    ]
    print("The signal is synthetic. Ctrl-C ends the demo.", flush=True)
    run_nodes([NodePlan("status_line"), *nodes], arguments.ros_arguments, arguments.duration)
