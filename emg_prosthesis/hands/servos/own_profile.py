"""The hand file that the console's set-up writes, one change at a time."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from emg_prosthesis._support.files import write_atomically
from emg_prosthesis._support.loading import read_yaml
from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands.servos.own_poses import DIGITS
from emg_prosthesis.hands.servos.servo_hand import bus_of

_FINGERS = [joint for name, joints in DIGITS.items() if name != "thumb" for joint in joints]
#: What one servo can be said to move.
PARTS = {
    **{name: list(joints) for name, joints in DIGITS.items()},
    "ring_and_little": [*DIGITS["ring"], *DIGITS["little"]],
    "four_fingers": _FINGERS,
    "whole_hand": [*DIGITS["thumb"], *_FINGERS],
    **{joint: [joint] for joint in ("thumb_opposition", "wrist_rotation", "wrist_flexion")},
}


def save_changed(
    hand: str, profile: str, changes: Mapping[int, Mapping[str, Any] | None], path: Path
) -> None:
    """Write `profile` to `path` with new keys for some servos, by id. None leaves a servo out."""
    bus = bus_of(hand)
    content = read_yaml(bus.load_profile(profile).path, "hand file")
    if unknown := set(changes) - {servo["id"] for servo in content["servos"]}:
        raise EmgError(f"The hand file has no servo {min(unknown)}. Reload the page.")
    servos = ((servo, changes.get(servo["id"], {})) for servo in content["servos"])
    content["servos"] = [{**servo, **new} for servo, new in servos if new is not None]
    if not content["servos"]:
        raise EmgError("A hand needs at least one servo.")
    trial = path.with_suffix(".trial")
    write_atomically(
        trial, yaml.safe_dump(content, sort_keys=False, default_flow_style=None).encode()
    )
    try:
        bus.load_profile(str(trial))
        trial.replace(path)
    except EmgError as error:
        reason = str(error).removeprefix(f"In the hand file {trial}, ")
        raise EmgError(f"That was not saved: {reason}") from error
    finally:
        trial.unlink(missing_ok=True)
