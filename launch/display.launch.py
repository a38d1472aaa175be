"""The hand alone in RViz. The service hand/grip moves it to a pose."""

from emg_prosthesis.bringup.launch_actions import describe, node_actions
from emg_prosthesis.bringup.programs import description_program, graph_programs, rviz_program


def start(context, values):
    hand = graph_programs({**values, "nodes": "hand_controller,hand_interface"})
    return node_actions([description_program(values), rviz_program(), *hand], context, values)


def generate_launch_description():
    return describe(("side", "prefix", "poses", "namespace", "discovery"), start)
