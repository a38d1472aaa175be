"""One hand, for a robot's own launch file to include. examples/two_arms shows how.

Its arguments are those of prosthesis.launch.py with emg_ before them, such as emg_model.
"""

from emg_prosthesis.bringup.launch_actions import (
    describe_for_including,
    enclosing_namespace,
    node_actions,
)
from emg_prosthesis.bringup.options import OPTIONS
from emg_prosthesis.bringup.programs import graph_programs
from emg_prosthesis.bringup.starter import INCLUDE

# The robot has a robot_state_publisher and an RViz of its own.
NOT_HERE = ("rviz",)


def start(context, values):
    defaults = {"markers": "nodes" not in values}
    if "namespace" in values:
        defaults["robot_joint_states"] = f"{enclosing_namespace(context)}/joint_states"
    values = {**defaults, **values}
    return node_actions(graph_programs(values), context, values, INCLUDE)


def generate_launch_description():
    return describe_for_including([name for name in OPTIONS if name not in NOT_HERE], start)
