"""The one table from which the launch arguments and the flags of `run` come."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from emg_prosthesis._support.settings import suggestion
from emg_prosthesis.errors import EmgError

TRUE, FALSE = ("true", "1", "yes", "on"), ("false", "0", "no", "off")


@dataclass(frozen=True)
class Option:
    kind: type
    #: Who gets the value: `node`, or `node.parameter` where the names differ.
    to: str
    description: str
    #: A switch that is on unless it is turned off.
    on: bool = False
    launch_only: bool = False


DRIVER, HAND = "emg_driver", "hand_interface"
OPTIONS = {
    "setup": Option(bool, "", "use the sensor and the hand that the set-up saved"),
    "source": Option(str, DRIVER, "where the EMG comes from: simulator (default), replay, ..."),
    "file": Option(Path, DRIVER, "the recording to replay"),
    "port": Option(str, DRIVER, "the sensor's serial port, its address, or the name of its stream"),
    "rate": Option(float, DRIVER, "samples a second, if the source does not say"),
    "channels": Option(str, DRIVER, "the channels to use, by name or number, with commas between"),
    "baud": Option(int, DRIVER, "serial: the port's speed, if it is not to be found"),
    "signal": Option(str, DRIVER, "what the sensor gives: raw or envelope, if not to be detected"),
    "board": Option(str, DRIVER, "brainflow: the board's name or number, such as cyton"),
    "labels": Option(str, DRIVER, "replay: a label map, such as 0=rest,1=open"),
    "pattern": Option(str, DRIVER, "replay: how the files in a folder are named"),
    "encoding": Option(str, DRIVER, "replay: the code page of text that is not Unicode"),
    "layout": Option(str, DRIVER, "replay: how the values are arranged, such as packed:8"),
    "variable": Option(str, DRIVER, "replay: the matrix or stream that holds the EMG"),
    "loop": Option(bool, DRIVER, "replay: start again at the end"),
    "follow": Option(bool, DRIVER, "replay: act as a wearer, playing the gesture asked for"),
    "test_file": Option(Path, DRIVER, "replay: with follow, what to play outside training"),
    "script": Option(str, DRIVER, "simulator: gesture:seconds steps, such as rest:1,open:2"),
    "mains": Option(
        float,
        f"{DRIVER} feature_extractor trainer",
        "the mains frequency in Hz, 50 or 60, if a calibration is not to find it",
    ),
    "model": Option(
        Path,
        "feature_extractor classifier trainer",
        "a model file to start from",
    ),
    "profile": Option(str, "trainer", "the wearer's profile, to load and to save to"),
    "preset": Option(str, "trainer", "the recipe that a calibration trains"),
    "ring": Option(bool, "trainer", "the electrodes form an evenly spaced band"),
    "sensitivity": Option(float, "classifier", "0 (fewest unwanted movements) to 1 (quickest)"),
    "vote": Option(int, "classifier", "the number of decisions in a majority vote"),
    "keep_up": Option(bool, "trainer", "follow the wearer's signal, with no prompts"),
    "wake": Option(
        str, "classifier trainer", "start in standby; two pulses of this gesture switch it"
    ),
    "standby_after": Option(float, "classifier", "seconds with no movement until standby"),
    "poses": Option(
        Path, "hand_controller usability", "a YAML file of poses, added to the built-in ones"
    ),
    "hand": Option(
        str, HAND, "the hand: virtual (default), gazebo, arduino, ...; none if others drive it"
    ),
    "hand_port": Option(str, f"{HAND}.port", "the hand's serial port"),
    "hand_profile": Option(Path, f"{HAND}.profile", "the hand file, or a simulator's scene"),
    "enable": Option(bool, HAND, "let a real hand move from the start"),
    "prefix": Option(
        str, f"hand_controller {HAND} markers console", "put before each joint's name"
    ),
    "robot_joint_states": Option(str, HAND, "a topic for a second copy of joint_states"),
    "side": Option(str, f"console {HAND}", "the hand that is drawn and simulated: right or left"),
    "console": Option(bool, "", "serve the web console", on=True),
    "markers": Option(bool, "", "publish the markers for an RViz of your own"),
    "console_port": Option(int, "console.port", "the console's port (default 8470)"),
    "console_host": Option(str, "console.host", "the console's address (default 127.0.0.1)"),
    "console_token": Option(str, "console.token", "the secret needed beyond loopback"),
    "nodes": Option(str, "", "start only these nodes, with commas between"),
    "namespace": Option(str, "", "the namespace of every node, for a second hand"),
    "discovery": Option(str, "", "where ROS looks: localhost (default), subnet or system_default"),
    "params_file": Option(Path, "", "a ROS parameter file; the other options override it"),
    "rviz": Option(bool, "", "show the hand and markers in RViz", launch_only=True),
    "composed": Option(bool, "", "run the nodes in two processes, as run does", launch_only=True),
    "use_sim_time": Option(bool, "", "take the time from /clock", launch_only=True),
}


def receivers(name: str) -> list[tuple[str, str]]:
    """The nodes that get an option, each with its own name for it."""
    parts = (target.partition(".") for target in OPTIONS[name].to.split())
    return [(node, parameter or name) for node, _, parameter in parts]


def flag(name: str) -> str:
    return ("--no-" if OPTIONS[name].on else "--") + name.replace("_", "-")


def parse_options(given: Mapping[str, Any]) -> dict[str, Any]:
    """The options that were given, from text or values. None and "" mean not given."""
    for name in given:
        if name not in OPTIONS:
            raise EmgError(f"There is no option {name}. {suggestion(name, list(OPTIONS))}")
    return {
        name: _parse(name, str(value)) for name, value in given.items() if value not in (None, "")
    }


def as_flags(values: Mapping[str, Any]) -> list[str]:
    """The words that give `run` these parsed options."""
    words = []
    for name, value in values.items():
        option = OPTIONS[name]
        if option.launch_only:
            continue
        if option.kind is not bool:
            words.append(f"{flag(name)}={value}")
        elif value != option.on:
            words.append(flag(name))
        elif not option.on:
            # Said aloud, because it overrides a parameter file or the saved set-up.
            words.append("--no-" + flag(name)[2:])
    return words


def _parse(name: str, text: str) -> Any:
    kind = OPTIONS[name].kind
    if kind is Path:
        return os.path.expanduser(text)  # no shell expands the ~ in model:=~/x
    if kind is str:
        return text
    if kind is bool:
        if text.lower() not in TRUE + FALSE:
            raise EmgError(f"The option {name} must be true or false, not {text!r}.")
        return text.lower() in TRUE
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not abs(number) < 2**31 or (kind is int and number % 1):
        wanted = "a whole number" if kind is int else "a number"
        raise EmgError(f"The option {name} must be {wanted} of a sensible size, not {text!r}.")
    return kind(number)
