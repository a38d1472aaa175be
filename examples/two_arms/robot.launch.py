"""A robot with two arms, each with a hand of its own. Copy this folder to start your own.

ros2 launch examples/two_arms/robot.launch.py
"""

from pathlib import Path

import xacro
from ament_index_python.packages import get_package_share_path
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

HERE = Path(__file__).parent


def hand(side):
    arguments = {
        "emg_namespace": side,
        "emg_prefix": f"{side}_",
        "emg_side": side,
        "emg_params_file": str(HERE / "hands.yaml"),
        "emg_composed": "true",
    }
    file = get_package_share_path("emg_prosthesis") / "launch" / "include.launch.py"
    return IncludeLaunchDescription(str(file), launch_arguments=arguments.items())


def generate_launch_description():
    description = xacro.process_file(str(HERE / "robot.urdf.xacro")).toxml()
    return LaunchDescription(
        [
            DeclareLaunchArgument("rviz", default_value="true", description="show the robot"),
            Node(
                package="robot_state_publisher",
                executable="robot_state_publisher",
                parameters=[{"robot_description": description, "publish_frequency": 60.0}],
            ),
            Node(
                package="rviz2",
                executable="rviz2",
                arguments=["-d", str(HERE / "robot.rviz")],
                condition=IfCondition(LaunchConfiguration("rviz")),
            ),
            hand("left"),
            hand("right"),
        ]
    )
