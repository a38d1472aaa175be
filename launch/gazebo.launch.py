"""The whole graph on simulated time, with the hand and a bottle in Gazebo Harmonic."""

import os
import shlex
from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource

from emg_prosthesis._support.paths import share_dir
from emg_prosthesis.bringup.graph import NO_HAND
from emg_prosthesis.bringup.launch_actions import describe, node_actions
from emg_prosthesis.bringup.options import OPTIONS
from emg_prosthesis.bringup.programs import gazebo_programs, graph_programs, rviz_program

NOT_HERE = ("hand", "hand_port", "hand_profile", "enable", "use_sim_time")


def start(context, values):
    values = {**values, "hand": NO_HAND, "use_sim_time": True}
    viewers = [rviz_program()] if values.get("rviz") else []
    programs = [*gazebo_programs(values), *viewers, *graph_programs(values)]
    # Gazebo has a transport of its own, which would otherwise listen on every interface.
    os.environ.setdefault("GZ_IP", "127.0.0.1")
    gazebo = Path(get_package_share_directory("ros_gz_sim"), "launch", "gz_sim.launch.py")
    world = shlex.quote(os.path.expanduser(context.launch_configurations["world"]))
    headless = "-s " if context.launch_configurations["gui"] == "false" else ""
    arguments = {"gz_args": f"-r {headless}{world}", "on_exit_shutdown": "true"}
    return [
        IncludeLaunchDescription(
            PythonLaunchDescriptionSource(str(gazebo)), launch_arguments=arguments.items()
        ),
        *node_actions(programs, context, values),
    ]


def generate_launch_description():
    world = str(share_dir() / "config" / "gazebo" / "grasp.sdf")
    return describe(
        [name for name in OPTIONS if name not in NOT_HERE],
        start,
        DeclareLaunchArgument("world", default_value=world, description="the SDF world"),
        DeclareLaunchArgument(
            "gui", default_value="true", choices=["true", "false"], description="show Gazebo."
        ),
    )
