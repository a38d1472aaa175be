"""The whole graph on simulated time, with the hand in a Gazebo that ros_gz_bridge joins to ROS."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

from launch.actions import DeclareLaunchArgument

from emg_prosthesis._support.process import has_screen
from emg_prosthesis.bringup.launch_actions import describe, essential_process, node_actions
from emg_prosthesis.bringup.options import OPTIONS
from emg_prosthesis.bringup.programs import (
    bridge_program,
    description_program,
    graph_programs,
    rviz_program,
    spawn_program,
)
from emg_prosthesis.hands import BRIDGED
from emg_prosthesis.hands.simulators.gazebo import install, world
from emg_prosthesis.hands.simulators.scene import load_scene

NOT_HERE = ("hand", "hand_port", "enable", "use_sim_time")


def start(context, values):
    values = {**values, "hand": BRIDGED, "use_sim_time": True}
    scene = load_scene(values.pop("hand_profile", "cylinder"), values.get("side", ""))
    values["side"], prefix = scene.side, values.get("prefix", "")
    programs = [description_program(values, control="gazebo", **scene.mount), bridge_program()]
    gz = install.find_gz()
    environment = install.gazebo_environment(gz)

    folder = Path(tempfile.mkdtemp(prefix="emg_prosthesis_gazebo_"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    chosen = Path(context.launch_configurations["world"]).expanduser()
    if chosen == world.grasp_world():
        name = world.write_scene(scene, folder, prefix)
    elif chosen.is_file():
        name = world.write_own_world(chosen, scene, folder, prefix)
        # The copy must still find the files that lie beside the original.
        folders = [str(chosen.resolve().parent), os.environ.get("GZ_SIM_RESOURCE_PATH")]
        environment["GZ_SIM_RESOURCE_PATH"] = os.pathsep.join(filter(None, folders))
    else:  # a name such as empty.sdf, which only Gazebo can find
        name = context.launch_configurations["world"]
        programs.append(spawn_program())

    window = context.launch_configurations["gui"] == "true" and has_screen()
    commands = install.gazebo_commands(gz, str(name), window)
    programs += [rviz_program()] if values.get("rviz") else []
    programs += graph_programs(values)
    # Gazebo comes last so that, if a package is not installed, it has not been started yet.
    return [
        *node_actions(programs, context, values, GZ_IP=environment["GZ_IP"]),
        *map(essential_process, commands, ("gazebo", "gazebo_window"), [environment] * 2),
    ]


def generate_launch_description():
    return describe(
        [name for name in OPTIONS if name not in NOT_HERE],
        start,
        DeclareLaunchArgument(
            "world", default_value=str(world.grasp_world()), description="the SDF world"
        ),
        DeclareLaunchArgument(
            "gui",
            default_value="true",
            choices=["true", "false"],
            description="show Gazebo, if there is a screen.",
        ),
    )
