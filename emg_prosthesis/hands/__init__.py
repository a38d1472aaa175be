"""The table of hands, what each provides, and the supervisor with the last word on its motion."""

import importlib
from dataclasses import dataclass
from typing import TYPE_CHECKING

from emg_prosthesis._support.exports import lazy_exports
from emg_prosthesis._support.plugins import load_plugin, plugins
from emg_prosthesis._support.settings import setting

if TYPE_CHECKING:
    from emg_prosthesis.hands.base import Hand, Reading

__all__ = ["Hand", "HandSettings", "Reading"]
__getattr__ = lazy_exports(__name__, {"Hand": "base", "Reading": "base"})

# Name: module and class. Each class takes a HandSettings.
HANDS = {
    "virtual": ("simulators.virtual", "VirtualHand"),
    "mujoco": ("simulators.mujoco", "MujocoHand"),
    "gazebo": ("simulators.gazebo.hand", "GazeboHand"),
    "arduino": ("drivers.arduino", "ArduinoHand"),
    "maestro": ("drivers.maestro", "MaestroHand"),
    "feetech": ("drivers.feetech", "FeetechHand"),
    "dynamixel": ("drivers.dynamixel", "DynamixelHand"),
    "ability": ("drivers.ability", "AbilityHand"),
    "inspire": ("drivers.inspire", "InspireHand"),
}
#: Those with a serial port and a hand file.
SERVO_HANDS = tuple(name for name, (module, _) in HANDS.items() if module.startswith("drivers."))
#: A hand in a Gazebo that gazebo.launch.py started. ROS topics reach it, so the node makes it.
BRIDGED = "gazebo_bridge"


@dataclass(frozen=True)
class HandSettings:
    hand: str = setting(
        "virtual",
        "The hand to drive.",
        choices=tuple(dict.fromkeys([*HANDS, BRIDGED, *plugins("hands")])),
    )
    port: str = setting("", "A real hand's serial port.")
    profile: str = setting("", "A hand file or a scene: a path, or a name in config/hands.")
    enable: bool = setting(False, "Let a real hand move without a call to hand/enable.")
    prefix: str = setting("", "Put before each joint's name.")
    robot_joint_states: str = setting("", "A topic that gets a second copy of joint_states.")
    side: str = setting(
        "", "A simulated hand's side, if not its scene's.", choices=("", "right", "left")
    )


def hand_class(name: str) -> "type[Hand]":
    if name not in HANDS:
        return load_plugin("hands", name)
    module, kind = HANDS[name]
    return getattr(importlib.import_module(f"{__name__}.{module}"), kind)


def open_hand(settings: HandSettings) -> "Hand":
    return hand_class(settings.hand)(settings)
