"""File names that carry a gesture and a repetition."""

import json
import os
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.labels import research_name, spelled

_FIELDS = {"class": "gesture", "label": "gesture", "rep": "repetition", "trial": "repetition"}


@dataclass(frozen=True)
class Naming:
    """A pattern for the end of a path, and what a public set that uses it is known to hold."""

    pattern: str
    origin: str = ""
    rate: float | None = None
    gestures: str = ""
    first_class: int = 0
    #: For a pattern that other people's files might fit too: a stricter test of the name.
    proof: str = ".*"

    @property
    def has_repetition(self) -> bool:
        return "repetition" in self._expression.groupindex

    def match(self, path: Path) -> dict[str, str] | None:
        """The fields, or None if the path does not fit. The suffix may be left off the pattern."""
        parts = Path(os.path.abspath(path)).parts[-self.pattern.count("/") - 1 :]
        tail = unicodedata.normalize("NFC", "/".join(parts))
        names = [tail.removesuffix(path.suffix), tail]
        match = next(filter(None, map(self._expression.fullmatch, names)), None)
        return match.groupdict() if match else None

    def classes(self, path: Path) -> dict[str, str]:
        """The names of the class numbers: the set's, or those that LibEMG saved beside `path`."""
        if self.gestures:
            names = enumerate(self.gestures.split(), self.first_class)
            return {str(number): name for number, name in names}
        for file in map(path.with_name, ("collection_details.json", "metadata.json")):
            if file.is_file():
                return _libemg_classes(file)
        return {}

    @cached_property
    def _expression(self) -> "re.Pattern[str]":
        parts = re.split(r"(\{\w*\}|\*+)", unicodedata.normalize("NFC", self.pattern))
        seen = set()
        for index, part in enumerate(parts):
            field = _FIELDS.get(part[1:-1].lower(), part[1:-1].lower())
            if index % 2 == 0:
                parts[index] = re.escape(part)
            elif field in seen:
                parts[index] = f"(?P={field})"
            elif field in ("gesture", "repetition"):
                seen.add(field)
                parts[index] = (
                    "(?P<gesture>[^/]+?)" if field == "gesture" else r"(?P<repetition>\d{1,9})"
                )
            elif part.startswith("*") or field in ("subject", "session", ""):
                parts[index] = "[^/]*?"
            else:
                raise EmgError(
                    f"--pattern has no field {part}. Use {{gesture}}, {{repetition}} and *."
                )
        return re.compile("".join(parts), re.IGNORECASE)


_KNOWN = (
    Naming(
        "3dc_EMG_gesture_{repetition}_{gesture}.txt",
        "the 3DC data set",
        1000.0,
        "rest radial_deviation wrist_flexion ulnar_deviation wrist_extension supination "
        "pronation close open tripod pinch",
    ),
    Naming(
        "S*_*_C{gesture}_R{repetition}.csv",
        "the Contraction Intensity data set",
        1000.0,
        "rest wrist_flexion wrist_extension pronation supination tripod open",
        first_class=1,
        proof=r"S\d+_([2-8]0P|Ramp|MVC|Light|Medium|Hard)_C[1-7]_R\d\.csv",
    ),
    Naming("R_{repetition}_C_{gesture}_EMG.csv"),
    Naming("C_{gesture}_R_{repetition}_EMG.csv"),
    Naming("R_{repetition}_C_{gesture}.csv"),
    Naming("C_{gesture}_R_{repetition}.csv"),
)


def known_naming(files: Sequence[Path]) -> Naming | None:
    """The first of LibEMG's layouts that some of the files follow."""
    for naming in _KNOWN:
        likely = (file for file in files if re.fullmatch(naming.proof, file.name))
        if any((naming.match(file) or {}).get("gesture", "").isdigit() for file in likely):
            return naming
    return None


def _libemg_classes(file: Path) -> dict[str, str]:
    try:
        content = json.loads(file.read_bytes())
        classes = content.get("class_map") or {
            entry["class_idx"]: entry["class_name"]
            for entry in content.values()
            if isinstance(entry, dict) and "class_idx" in entry
        }
        return {spelled(number): research_name(name) for number, name in classes.items()}
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise EmgError(
            f"The class names in {file} cannot be read. Mend it, or move it and give --labels."
        ) from error
