"""Gesture names. They are data: any name can be taught."""

import re
import unicodedata

from emg_prosthesis.errors import EmgError

__all__ = ["BUILT_IN", "REST", "gesture_name"]

REST = "rest"
BUILT_IN = (REST, "open", "close", "wrist_flexion", "wrist_extension", "pinch", "thumb_flexion")
MAX_NAME_LENGTH = 64


def gesture_name(text: str) -> str:
    """The one spelling of a gesture: `Wrist Flexion` becomes `wrist_flexion`."""
    name = unicodedata.normalize("NFC", text).strip().lower()
    name = re.sub(r"\s+|(?<=[^\W\d_])-(?=[^\W\d_])", "_", name)
    if not name or len(name) > MAX_NAME_LENGTH or not name.isprintable():
        raise EmgError(
            f"{text[:80]!r} cannot be a gesture's name. "
            f"Use 1 to {MAX_NAME_LENGTH} printable characters."
        )
    return name
