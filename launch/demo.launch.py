"""The simulated forearm moves the hand in RViz. It needs no hardware and no calibration."""

from emg_prosthesis.bringup.launch_actions import describe, node_actions
from emg_prosthesis.bringup.programs import demo_programs, description_program, rviz_program


def start(context, values):
    programs = [description_program(values), rviz_program(), *demo_programs(values)]
    return node_actions(programs, context, values)


def generate_launch_description():
    return describe(("side", "console_port", "namespace", "discovery"), start)
