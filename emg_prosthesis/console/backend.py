"""What the console and its terminal version need of a running graph."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol

from emg_prosthesis.errors import EmgError

#: Each command's fields, by an example of their type.
COMMANDS: dict[str, dict[str, Any]] = {
    "stop": {},
    "enable": {},
    "release": {},
    "calibrate": {"gestures": [], "keep_others": False, "repetitions": 0, "demonstrate": False},
    "test": {"test": "", "gestures": [], "repetitions": 0},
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
}
_LONGEST_TEXT = 200


class Outcome(NamedTuple):
    success: bool
    message: str
    #: The figures of a usability test.
    report: dict[str, Any] | None = None


class Backend(Protocol):
    """Used from one asyncio loop."""

    def watch(self, wanted: bool) -> None:
        """Start or stop listening to the graph's topics."""

    def snapshot(self) -> dict[str, Any]:
        """The state in named parts, ready for JSON. `trace` holds only what is new."""

    def signal_age(self) -> float:
        """Seconds since the newest EMG in the last snapshot was received. NaN if there is none."""

    async def command(self, name: str, fields: Mapping[str, Any]) -> Outcome:
        """Carry out one of COMMANDS, and wait for its end."""

    def close(self) -> None:
        """Leave the graph."""


def checked_fields(name: Any, given: Any) -> dict[str, Any]:
    """The fields of a command from a page, as types that its ROS request can carry."""
    if not (isinstance(name, str) and name in COMMANDS and isinstance(given, dict)):
        raise EmgError("The console has no such command. Reload the page.")
    fields = {}
    for key, value in given.items():
        example = COMMANDS[name].get(key)
        if type(example) is float and type(value) is int and value in (0, 1):
            value = float(value)
        if example is None or type(value) is not type(example) or not _fits(value):
            raise EmgError(f"The {key} cannot be {value!a:.40}. Choose another.")
        fields[key] = value
    return fields


def _fits(value: Any) -> bool:
    if isinstance(value, list):
        return len(value) <= 100 and all(isinstance(name, str) and _fits(name) for name in value)
    if isinstance(value, str):
        return len(value) <= _LONGEST_TEXT and value.isprintable()
    return 0 <= value <= (1 if isinstance(value, float) else 255)
