"""The one table of the console's commands. The checks, the ROS clients and the page follow it."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from emg_prosthesis._support.controls import is_plain_text
from emg_prosthesis.errors import EmgError

Fields = Mapping[str, Any]
_LONGEST_TEXT, _LONGEST_LIST, _LARGEST_NUMBER = 200, 100, 1e7


@dataclass(frozen=True)
class Command:
    #: The service or action, and the name of its type. Empty if the console does the work itself.
    where: str = ""
    kind: str = "Trigger"
    #: Each field, by an example of its type. A list's example has one item. A dict goes as JSON.
    fields: Fields = field(default_factory=dict)
    #: What the page says while it is under way. Empty for one that must not disturb the page.
    busy: str = "Saving"
    #: It acts on the profile in use, so it is refused if that is not what the page showed.
    on_profile: bool = False
    #: The page shows its effect as state, so it needs no notice unless it fails.
    quiet: bool = False
    #: A page may send it. The rest are for the console's own use.
    public: bool = True


def _on_hand(name: str, kind: str = "Trigger", busy: str = "", **fields: Any) -> Command:
    return Command(f"hand/{name}", kind, fields, busy, quiet=True)


def _on_profile(
    service: str, kind: str = "Trigger", busy: str = "Saving", **fields: Any
) -> Command:
    return Command(f"trainer/{service}", kind, fields, busy, on_profile=True)


def _filing(verb: str, kind: str = "Named", busy: str = "Saving", **fields: Any) -> Command:
    """These name the profile that they act on."""
    return Command(f"trainer/{verb}_profile", kind, {"name": "", **fields}, busy)


def _own(busy: str = "", **fields: Any) -> Command:
    return Command(fields=fields, busy=busy)


_CALIBRATION: Fields = {"gestures": [""], "repetitions": 0, "demonstrate": False, "preset": ""}
COMMANDS = {
    "stop": _on_hand("stop", busy="Stopping"),
    "enable": _on_hand("enable"),
    "release": _on_hand("release"),
    "standby": _on_hand("standby", "SetBool", data=False),
    "cancel": _own(),
    "perform": _own(data=""),
    "test": Command(
        "usability/test",
        "UsabilityTest",
        {"test": "", "gestures": [""], "repetitions": 0},
        "Testing",
        on_profile=True,
    ),
    # Learning.
    "calibrate": _on_profile(
        "calibrate", "Calibrate", "Calibrating", keep_others=False, **_CALIBRATION
    ),
    "touch_up": _on_profile("touch_up", "TouchUp", "Touching up", demonstrate=False),
    "ignore": _on_profile("ignore", "Ignore", "Recording"),
    "teach": _on_profile("teach", "Teach", "Learning", gesture=""),
    "confirm": _on_profile("confirm"),
    "cancel_lesson": Command("trainer/cancel", public=False),
    "realign": _on_profile("realign", busy="Realigning"),
    "next_preset": Command("trainer/next_preset", "Named", public=False),
    "pause": Command("trainer/pause", "SetBool", public=False),
    "drop": _on_profile("drop", "Named", name=""),
    "undo": _on_profile("undo"),
    # The wearer's choices.
    "choose": _on_profile("choose", "Choose", gesture="", settings={}),
    "keep_up": _on_profile("keep_up", "SetBool", data=False),
    "set_sensitivity": _on_profile("set_sensitivity", "SetLevel", level=0.0),
    "set_pose": _on_profile(
        "set_pose", "SetPose", name="", joint_names=[""], angles=[0.0], gesture=""
    ),
    # Profiles.
    "load_profile": _filing("load", busy="Loading"),
    "copy_profile": _filing("copy"),
    "duplicate_profile": _filing("duplicate", "Rename", new_name=""),
    "rename_profile": _filing("rename", "Rename", new_name=""),
    "delete_profile": _filing("delete"),
    "restore_profile": _filing("restore"),
    "erase_deleted": _on_profile("erase_deleted"),
    "erase_progress": _on_profile("erase_progress"),
    "progress": Command("trainer/progress", busy="Loading", public=False),
    "export_sketch": Command(busy="Writing the sketch", public=False),
    "export_profile": Command(busy="Exporting", public=False),
    "import_profile": Command(busy="Importing", public=False),
    # The set-up.
    "setup_step": _own(step=""),
    "find_devices": _own("Searching the ports", port=""),
    "use_sensor": _own("Connecting", name="", port="", board=""),
    "use_hand": _own("Connecting", name="", port=""),
    "forget_setup": _own("Saving"),
    "use_electrode": _own(name="", used=True),
    "allow_jog": _on_hand("allow_jog", "SetBool", data=False),
    "choose_part": _own(index=0),
    "nudge": _own(ids=[0], hundredths=0.0),
    "accept_end": _own(ids=[0], end=0),
    "assign_servo": _own("Saving", servo=0, part=""),
    "reset_servos": _own("Saving"),
    "plan_calibration": _own(**_CALIBRATION),
    "jog": Command("hand/jog", "Jog", public=False),
    "connect_sensor": Command("emg/connect", "ConnectSensor", public=False),
    "connect_hand": Command("hand/connect", "ConnectHand", public=False),
}


def checked_fields(name: object, given: object) -> dict[str, Any]:
    """Return the fields of a command from a page, as types that its ROS request can carry."""
    command = COMMANDS.get(name) if isinstance(name, str) else None
    if not (command and command.public and isinstance(given, dict)):
        raise EmgError("The console has no such command. Reload the page.")
    fields = {key: _like(command.fields.get(key), value) for key, value in given.items()}
    for key, value in given.items():
        if isinstance(value, str) and len(value) > _LONGEST_TEXT:
            raise EmgError(f"That is too long. Use {_LONGEST_TEXT} characters at most.")
        if fields[key] is None:
            raise EmgError(f"The {key!r:.40} cannot be {value!r:.40}. Choose another.")
    return fields


def _like(example: Any, value: Any) -> Any:
    """Return the value in the example's type, or None if it does not fit."""
    if type(example) is float and type(value) in (int, float):
        return float(value) if abs(value) <= _LARGEST_NUMBER else None
    if type(value) is not type(example) or value is None:
        return None
    if isinstance(value, dict):
        return json.dumps(value)
    if isinstance(value, list):
        items = [_like(example[0], item) for item in value]
        return items if len(items) <= _LONGEST_LIST and None not in items else None
    if isinstance(value, str):
        return value if len(value) <= _LONGEST_TEXT and is_plain_text(value) else None
    return value if 0 <= value <= 255 else None
