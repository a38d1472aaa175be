"""Gesture names. They are data: any name can be taught."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from emg_prosthesis._support.controls import is_plain_text
from emg_prosthesis.errors import EmgError

__all__ = ["BUILT_IN", "REST", "gesture_name"]

REST = "rest"
BUILT_IN = (REST, "open", "close", "wrist_flexion", "wrist_extension", "pinch", "thumb_flexion")
MAX_NAME_LENGTH = 64
OPEN, CLOSE, CO_CONTRACTION = "open", "close", "co_contraction"
#: This is the contraction state of a muscle at rest.
RELAXED = "relaxed"
_GRIPS = (
    *("close", "pinch", "tripod", "key", "spherical", "cylindrical", "hook", "palmar"),
    *("point", "thumb_up", "thumb_flexion"),
)
#: The joint groups that can move at once, with the gestures that move each one way and the other.
AXES = {
    "grip": (_GRIPS, (OPEN,)),
    "wrist_flexion": (("wrist_flexion",), ("wrist_extension",)),
    "wrist_rotation": (("pronation",), ("supination",)),
}
_AXIS_OF = {
    name: (axis, sign)
    for axis, sides in AXES.items()
    for sign, names in zip((1, -1), sides, strict=True)
    for name in names
}


def gesture_name(text: str) -> str:
    """The one spelling of a gesture: `Wrist Flexion` becomes `wrist_flexion`."""
    name = unicodedata.normalize("NFC", text).strip().lower()
    name = re.sub(r"\s+|(?<=[^\W\d_])-(?=[^\W\d_])", "_", name)
    if not name or len(name) > MAX_NAME_LENGTH or not is_plain_text(name):
        raise EmgError(
            f"{text[:80]!r} cannot be a gesture's name. "
            f"Use 1 to {MAX_NAME_LENGTH} printable characters."
        )
    return name


def spoken(name: str) -> str:
    """The name as it reads in a sentence."""
    return " with ".join(parts_of(name)).replace("_", " ")


def axis_of(name: str) -> tuple[str, int]:
    """The joint group that a built-in gesture moves, and 1 or -1 for the way. Else ("", 0)."""
    return _AXIS_OF.get(name, ("", 0))


@lru_cache(maxsize=1024)
def parts_of(name: str) -> tuple[str, ...]:
    """The movements that a name makes at once: `close+pronation` has two.

    A name whose parts cannot be made at once is one gesture, as a model of format 1 may have it.
    """
    parts = _split(name)
    return parts if len(parts) > 1 and not _conflict(parts) else (name,)


def check_combination(name: str) -> str:
    """The name, unless its parts cannot be made at once."""
    if reason := _conflict(_split(name)):
        raise EmgError(
            f"{name} cannot be one movement: {reason}. Choose other parts or another name."
        )
    return name


def spelled_as(name: str, known: Iterable[str]) -> str:
    """The known name with the same parts in any order, or else the name itself."""
    names, parts = list(known), sorted(parts_of(name))
    return name if name in names else next((n for n in names if sorted(parts_of(n)) == parts), name)


def _split(name: str) -> tuple[str, ...]:
    parts = tuple(part.strip("_") for part in name.split("+"))
    return parts if len(parts) > 1 and all(parts) else (name,)


def _conflict(parts: tuple[str, ...]) -> str:
    for index, part in enumerate(parts):
        for other in parts[:index]:
            if REST in (part, other):
                return "rest holds every joint still"
            if part == other:
                return f"it names {part} twice"
            if (axis := axis_of(part)[0]) and axis == axis_of(other)[0]:
                return f"{other} and {part} both move the {axis.replace('_', ' ')}"
    return ""
