"""emg-prosthesis demo: the whole loop on a virtual forearm."""

import argparse
from dataclasses import replace

from emg_prosthesis.bringup.options import flag
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import BUILT_IN
from emg_prosthesis.hands import SERVO_HANDS

PASSED_ON = {
    "hand": "virtual (default), mujoco or gazebo",
    "hand_profile": "a simulated hand's scene: cylinder, block or a file",
    "side": "right (default) or left",
}
PAIR = "close+pronation"
GESTURES = (*BUILT_IN, "pronation", "supination", PAIR)
PAIR_SCRIPT = f"rest:0.8,{PAIR}:1.2,rest:0.8,supination:1,rest:0.8,open:1.4"
SCRIPT = (
    "rest:1,close:1.6,rest:0.8,open:1.6,rest:0.8,pinch:1.6,rest:0.8,open:1.4,rest:0.8,"
    "wrist_flexion:1.2,rest:0.8,wrist_extension:1.8,rest:0.8,wrist_flexion:0.9,rest:0.8,"
    "thumb_flexion:1.6,rest:0.8,open:1.4"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--duration", type=float, metavar="S", help="end after this many seconds")
    parser.add_argument("--no-browser", action="store_true", help="do not open the console")
    parser.add_argument("--console-port", type=int, metavar="N", help="default: 8470")
    for name, description in PASSED_ON.items():
        parser.add_argument(flag(name), help=description)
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
    if arguments.hand in SERVO_HANDS:
        raise EmgError("The demo moves no real hand. Choose virtual, mujoco or gazebo, or use run.")
    profiles = Profiles()
    model = None if arguments.fresh else profiles.load(DEMO)
    if model is None:
        print("Training on the virtual forearm...", flush=True)
        model = reviewed(train(simulated_recording(GESTURES, seed=1)))
        profiles.save(DEMO, model)
    script = f"{SCRIPT},{PAIR_SCRIPT}"
    if PAIR not in model.gestures:
        script = SCRIPT
        print(f"This demo's saved model does not know {PAIR}. To see it, add --fresh.", flush=True)
    given = {name: getattr(arguments, name) for name in (*PASSED_ON, "console_port")}
    plan = plan_graph({"script": script, "profile": DEMO, **given})
    browser = {"open_browser": not arguments.no_browser}
    nodes = [
        replace(node, parameters={**node.parameters, **browser}) if node.name == "console" else node
        for node in plan.nodes
    ]
    print("The signal is synthetic. Ctrl-C ends the demo.", flush=True)
    run_nodes([NodePlan("status_line"), *nodes], arguments.ros_arguments, arguments.duration)
