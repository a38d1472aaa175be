"""Finds the trials of a file that keeps each of them, or each gesture, in its own variable."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from emg_prosthesis.recordings.assembly.signal_names import Role, role_of, words
from emg_prosthesis.recordings.formats.arrays import variables as find

_TRIAL = re.compile(r"(trial|rep|repetition|take|run|segment) ?\d+")
# Such numbers may also count channels, so they stand for trials only if each has several.
_NUMBERED = re.compile(r"(idx|index|sample|recording)? ?\d+")


def find_trials(
    variables: find.Variables, signals: list[list[str]]
) -> list[tuple[dict[str, Any], list[str]]]:
    """Each trial's own variables, and the paths of its EMG. Empty if these are no trials."""
    if len(signals) == 1 and find.names_gestures(signals[0]):
        return [
            ({"emg": variables[path], "gesture": _text(find.leaf(path))}, ["emg"])
            for path in signals[0]
        ]
    if len(signals) == 1 and all(_TRIAL.fullmatch(words(find.leaf(p))) for p in signals[0]):
        signals = [[path] for path in signals[0]]
    prefixes = _numbered_prefixes(variables, signals)
    return list(_with_labels(variables, signals, prefixes)) if prefixes else []


def _numbered_prefixes(variables: find.Variables, signals: list[list[str]]) -> list[str]:
    """Each signal's path as far as its trial's number, if the paths differ only in that."""
    parts = [paths[0].split("/") for paths in signals]
    if len({(len(path), len(paths)) for path, paths in zip(parts, signals, strict=True)}) > 1:
        return []
    places = [i for i, names in enumerate(zip(*parts, strict=True)) if len(set(names)) > 1]
    if len(places) != 1:
        return []
    several = all(len(paths) > 1 or not find.is_vector(variables[paths[0]]) for paths in signals)
    names = [words(path[places[0]]) for path in parts]
    if all(_TRIAL.fullmatch(name) or (several and _NUMBERED.fullmatch(name)) for name in names):
        return ["/".join(path[: places[0] + 1]) for path in parts]
    return []


def _with_labels(
    variables: find.Variables, signals: list[list[str]], prefixes: list[str]
) -> Iterator[tuple[dict[str, Any], list[str]]]:
    """A trial's label stands beside its signal, or in a list with an entry for each trial."""
    lists = find.companions(variables, signals[0], len(signals), "")
    labels = next((v for name, v in lists.items() if role_of(name) is Role.LABEL), None)
    counts: Counter[str] = Counter()
    # HDF5 sorts its names as text, so that trial10 comes before trial2.
    ordered = sorted(zip(prefixes, signals, strict=True), key=lambda pair: (len(pair[0]), pair[0]))
    for index, (prefix, paths) in enumerate(ordered):
        own = {p: value for p, value in variables.items() if f"{p}/".startswith(f"{prefix}/")}
        beside = [value for path, value in own.items() if role_of(find.leaf(path)) is Role.LABEL]
        if not beside and labels is not None:
            beside = [own.setdefault("gesture", np.array(np.asarray(labels).ravel()[index]))]
        if beside and math.prod(beside[0].shape) == 1:
            counts[label := str(np.asarray(beside[0]).item())] += 1
            own["repetition"] = np.broadcast_to(counts[label], max(own[paths[0]].shape))
        yield own, paths


def _text(value: str) -> Any:
    return np.array(value, dtype=object)
