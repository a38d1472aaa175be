"""A hand file says which servos move which joints, how far and how fast."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from emg_prosthesis._support.loading import read_yaml
from emg_prosthesis._support.paths import share_dir
from emg_prosthesis._support.settings import suggestion
from emg_prosthesis._support.types import Array
from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands.servos.own_poses import parse_poses

Range = tuple[float, float]


@dataclass(frozen=True)
class Servo:
    id: int
    #: Empty for a servo that is only held in place.
    joints: tuple[str, ...]
    #: The servo's value with its joints at their lower limits, and at their upper limits.
    ends: Range
    speed: float


@dataclass(frozen=True)
class Profile:
    path: Path
    servos: tuple[Servo, ...]
    options: Mapping[str, Any]
    poses: Mapping[str, Array]


@dataclass(frozen=True)
class Rules:
    """What one kind of hand accepts in a hand file."""

    hand: str
    default_profile: str
    ids: Range
    values: Range
    #: Name: default, and a range of whole numbers or a set of choices.
    options: Mapping[str, tuple[Any, Range | set[Any]]]


def find_profile(name: str) -> Path:
    folder = share_dir() / "config" / "hands"
    built_in = sorted(path.stem for path in folder.glob("*.yaml"))
    if name in built_in:
        return folder / f"{name}.yaml"
    path = Path(name).expanduser()
    if not path.exists():
        raise EmgError(
            f"There is no hand file {name}. Give a YAML file, or one of: {', '.join(built_in)}."
        )
    return path


def load_profile(name: str, rules: Rules) -> Profile:
    path = find_profile(name or rules.default_profile)
    content = read_yaml(path, "hand file")
    try:
        return Profile(path, *_parse(content, rules), parse_poses(content.get("poses", {})))
    except EmgError as error:
        raise EmgError(f"In the hand file {path}, {error}") from error


def _parse(content: dict[Any, Any], rules: Rules) -> tuple[tuple[Servo, ...], dict[str, Any]]:
    if content.get("hand") != rules.hand:
        raise EmgError(
            f"hand is {content.get('hand', '')!r}, not {rules.hand!r}. "
            f"Write hand: {rules.hand}, or choose the hand that the file is for."
        )
    _known(content, ["hand", "servos", "poses", *rules.options], "key")
    options = {
        key: _option(content[key], allowed, key) if key in content else default
        for key, (default, allowed) in rules.options.items()
    }
    entries = content.get("servos")
    if not isinstance(entries, list) or not entries:
        raise EmgError("servos must be a list. Compare it with the files in config/hands.")
    servos = tuple(_servo(entry, rules) for entry in entries)
    for index, servo in enumerate(servos):
        for other in servos[:index]:
            if other.id == servo.id:
                raise EmgError(f"servo {servo.id} is listed twice. List it once.")
            if other.joints != servo.joints and set(other.joints) & set(servo.joints):
                raise EmgError(
                    f"servos {other.id} and {servo.id} share only some joints. "
                    "Give them the same joints or different ones."
                )
    return servos, options


def _servo(entry: Any, rules: Rules) -> Servo:
    if not isinstance(entry, dict):
        raise EmgError("each servo must look like {id: 2, joints: [...], ends: [...], speed: 500}.")
    number = _option(entry.get("id"), rules.ids, "a servo's id")
    _known(entry, ["id", "speed", *(["fixed"] if "fixed" in entry else ["joints", "ends"])], "key")
    travel = rules.values[1] - rules.values[0]
    speed = _number(entry.get("speed"), (1, 10 * travel), f"the speed of servo {number}")
    if "fixed" in entry:
        value = _number(entry["fixed"], rules.values, f"the fixed value of servo {number}")
        return Servo(number, (), (value, value), speed)
    joints, ends, names = entry.get("joints"), entry.get("ends"), load_joints().names
    joints = [joints] if isinstance(joints, str) else joints
    if not isinstance(joints, list) or not joints:
        raise EmgError(f"servo {number} has no joints. List them, as in joints: [index_mcp].")
    _known(joints, names, "joint")
    if not isinstance(ends, list) or len(ends) != 2 or ends[0] == ends[1]:
        raise EmgError(f"servo {number} needs two different ends, as in ends: [open, closed].")
    first, last = (_number(end, rules.values, f"an end of servo {number}") for end in ends)
    return Servo(number, tuple(name for name in names if name in joints), (first, last), speed)


def _known(given: Collection[Any], known: Collection[str], what: str) -> None:
    for name in given:
        if name not in known:
            raise EmgError(f"there is no {what} {name!r}. {suggestion(str(name), list(known))}")


def _number(value: Any, allowed: Range, what: str) -> float:
    if type(value) not in (int, float) or not allowed[0] <= value <= allowed[1]:
        plain = ", as a number without quotes" * isinstance(value, str)
        raise EmgError(f"{what} is {value!r}. Set it between {allowed[0]} and {allowed[1]}{plain}.")
    return value


def _option(value: Any, allowed: Range | set[Any], what: str) -> Any:
    if isinstance(allowed, set):
        if value not in list(allowed):
            choices = ", ".join(sorted(str(choice).lower() for choice in allowed))
            raise EmgError(f"{what} is {value!r}. Choose from: {choices}.")
        return value
    if (whole := math.floor(_number(value, allowed, what))) != value:
        raise EmgError(f"{what} is {value}. Use a whole number.")
    return whole
