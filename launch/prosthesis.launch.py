"""EMG in, hand movements out. `ros2 launch ... --show-args` lists the arguments."""

from emg_prosthesis.bringup.launch_actions import describe, node_actions
from emg_prosthesis.bringup.options import OPTIONS
from emg_prosthesis.bringup.programs import description_program, graph_programs, rviz_program


def start(context, values):
    # These come first so that, if one is not installed, no hand has been started yet.
    viewers = [description_program(values), rviz_program()] if values.get("rviz") else []
    return node_actions([*viewers, *graph_programs(values)], context, values)


def generate_launch_description():
    return describe(OPTIONS, start)
