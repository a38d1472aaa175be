"""From a file's labels to gesture names."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from emg_prosthesis._support.spreadsheet import cell_text
from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST, gesture_name

_WHOLE = re.compile(r"[+-]?\d{1,15}(\.\d*)?(e[+-]?\d{1,2})?")
_NO_LABEL = {"", "nan", "n/a", "#n/a", "na", "null", "<na>"}
# What BioPatRec and LibEMG call our gestures.
_RESEARCH_NAMES = {
    REST: "no_motion no_movement",
    "open": "open_hand hand_open",
    "close": "close_hand hand_close",
    "wrist_flexion": "flex_hand",
    "wrist_extension": "extend_hand",
    "pronation": "wrist_pronation",
    "supination": "wrist_supination",
    "key": "side_grip key_grip",
    "pinch": "fine_grip pinch_grip",
    "tripod": "chuck_grip",
    "thumb_up": "agree",
    "point": "pointer",
}


def research_name(text: str) -> str:
    name = gesture_name(text)
    return next((ours for ours, theirs in _RESEARCH_NAMES.items() if name in theirs.split()), name)


def spelled(label: object) -> str:
    """The one spelling of a label, or "" for none. 2.0 and 02 are 2."""
    text = cell_text(str(label).strip("\0 \t")).strip().lower()
    if text in _NO_LABEL:
        return ""
    if _WHOLE.fullmatch(text) and float(text).is_integer():
        return str(int(float(text)))
    return gesture_name(text)


def held_labels(markers: Sequence[tuple[float, str]], times: Array) -> Array | None:
    """A label for each time. Each of the markers, which are in order, holds until the next."""
    if not markers:
        return None
    starts, texts = zip(*markers, strict=True)
    return np.array(["", *texts], dtype=object)[np.searchsorted(starts, times, side="right")]


class LabelMap:
    """The --labels option, such as `column=9,0=rest,1=open,2=`, over a format's own names."""

    def __init__(self, text: str, built_in: Mapping[str, str] | None = None) -> None:
        self.column = ""
        self.given: dict[str, str] = {}
        self._built_in = built_in or {}
        for entry in filter(str.strip, text.split(",")):
            label, equals, name = map(str.strip, entry.partition("="))
            if not (equals and label):
                raise EmgError(
                    f"--labels cannot use {entry[:60]!r}. Write it as in 0=rest,1=open,2=close."
                )
            if label == "column":
                self.column = name
                continue
            name = name and gesture_name(name)
            if self.given.setdefault(spelled(label), name) != name:
                raise EmgError(f"--labels gives {label[:60]} two names. Keep one.")

    def name(self, label: object) -> str:
        """The gesture, or "" if the samples are to stay unlabelled."""
        key = spelled(label)
        usual = self._built_in.get(key, key)
        return self.given.get(key, self.given.get(usual, usual))
