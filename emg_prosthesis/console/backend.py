"""What the console and its terminal version need of a running graph."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol

from emg_prosthesis.errors import EmgError

#: Each command's fields, by an example of their type. A list's example has one item.
COMMANDS: dict[str, dict[str, Any]] = {
    "stop": {},
    "enable": {},
    "release": {},
    "calibrate": {"gestures": [""], "keep_others": False, "repetitions": 0, "demonstrate": False},
    "test": {"test": "", "gestures": [""], "repetitions": 0},
    "touch_up": {"demonstrate": False},
    "ignore": {},
    "confirm": {},
    "keep_up": {"data": False},
    "standby": {"data": False},
    "cancel": {},
    "teach": {"gesture": ""},
    "drop": {"name": ""},
    "undo": {},
    "realign": {},
    "load_profile": {"name": ""},
    "save_profile": {"name": ""},
    "set_sensitivity": {"level": 0.0},
    "perform": {"data": ""},
    "set_gesture": {
        **{"gesture": "", "label": "", "grip": ""},
        **{"enabled": True, "speed": 0.0, "sensitivity": 0.0},
    },
    "set_pose": {"name": "", "joint_names": [""], "angles": [0.0], "gesture": ""},
    "copy_profile": {"name": ""},
    "rename_profile": {"name": "", "new_name": ""},
    "delete_profile": {"name": ""},
    "restore_profile": {"name": ""},
    "erase_deleted": {},
    "erase_progress": {},
    "allow_jog": {"data": False},
    "jog": {"ids": [0], "values": [0.0]},
    # The rest are the set-up's.
    "find_devices": {"port": ""},
    "use_sensor": {"source": "", "port": "", "channels": "", "board": ""},
    "use_hand": {"hand": "", "port": "", "afresh": False},
    "save_servos": {"ids": [0], "first": [0.0], "last": [0.0], "assigned": [0], "part": ""},
    "finish_setup": {},
    "forget_setup": {},
}
_LONGEST_TEXT, _LONGEST_LIST, _LARGEST_NUMBER = 200, 100, 1e7


class Outcome(NamedTuple):
    success: bool
    message: str
    #: The figures of a usability test.
    report: dict[str, Any] | None = None
    #: An action reached its goal, if only in part.
    changed: bool = False


class Backend(Protocol):
    """Used from one asyncio loop."""

    def watch(self, wanted: bool) -> None:
        """Start or stop listening to the graph's topics."""

    def snapshot(self) -> dict[str, Any]:
        """The state in named parts, ready for JSON. `trace` holds only what is new."""

    def signal_age(self) -> float:
        """Seconds since the newest EMG in the last snapshot was received. NaN if there is none."""

    async def command(self, name: str, fields: Mapping[str, Any]) -> Outcome:
        """Carry out a command, and wait for its end. A page can send only those of COMMANDS."""

    def close(self) -> None:
        """Leave the graph."""


def checked_fields(name: Any, given: Any) -> dict[str, Any]:
    """The fields of a command from a page, as types that its ROS request can carry."""
    if not (isinstance(name, str) and name in COMMANDS and isinstance(given, dict)):
        raise EmgError("The console has no such command. Reload the page.")
    fields = {key: _like(COMMANDS[name].get(key), value) for key, value in given.items()}
    for key, value in given.items():
        if fields[key] is None:
            raise EmgError(f"The {key} cannot be {value!a:.40}. Choose another.")
    return fields


def _like(example: Any, value: Any) -> Any:
    """The value in the example's type, or None if it does not fit."""
    if type(example) is float and type(value) in (int, float):
        return float(value) if abs(value) <= _LARGEST_NUMBER else None
    if type(value) is not type(example) or value is None:
        return None
    if isinstance(value, list):
        items = [_like(example[0], item) for item in value]
        return items if len(items) <= _LONGEST_LIST and None not in items else None
    if isinstance(value, str):
        return value if len(value) <= _LONGEST_TEXT and value.isprintable() else None
    return value if 0 <= value <= 255 else None
