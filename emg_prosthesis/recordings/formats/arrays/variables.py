"""Finds the EMG, and what belongs to it, among a file's named values."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST
from emg_prosthesis.recordings.assembly.channels import listed
from emg_prosthesis.recordings.assembly.signal_names import Role, role_of, words

#: By path, such as `data/emg`. A value has `shape` and `dtype`, and can be sliced.
Variables = Mapping[str, Any]

MAX_VARIABLES = 10_000
_SHORTEST, _STUDIED_VALUES = 16, 2000
_MOST_SETTINGS = 100
_SHORT_RECORD = 500  # characters
_GESTURES = {REST, "relax", "relaxed", "idle", "neutral", "fist", "open", "close"}
_RATE = re.compile(
    r"(emg )?(fs|f s|sf|sr|s ?rate|s ?freq|rate|freq(uency)?|sampl\w* ?(rate|freq\w*))"
    r"( emg| (in ?)?(hz|hertz))?"
)
_NAMES = re.compile(
    r"(.* )?(ch(an(nel)?)?s? ?(names?|labels?)?|(col|var)? ?names?|col(umn)?s|items|labels?"
    r"|headers?|titles?|muscles?|electrodes)"
)
_BOOKKEEPING = (Role.TIME, Role.COUNTER, Role.LABEL, Role.REPETITION, Role.SYNTHETIC)


def flattened(content: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Nested mappings and lists as named arrays. A list of records becomes its columns."""
    if isinstance(content, np.ndarray) and content.dtype.names:
        content = {name: content[name] for name in content.dtype.names}
    elif isinstance(content, np.ndarray) and content.dtype == object:
        content = content.tolist()
    elif isinstance(content, dict) and _is_keyed_by_time(content):
        content = [[float(key), value] for key, value in content.items()]
    elif isinstance(content, dict) and _is_numbered_list(content):
        content = list(content.values())
    if isinstance(content, list) and content and all(isinstance(each, dict) for each in content):
        keys = list(content[len(content) // 2])[:MAX_VARIABLES]
        content = {key: [record.get(key) for record in content] for key in keys}
    if isinstance(content, dict):
        for key, value in content.items():
            yield from flattened(value, f"{path}/{key}" if path else str(key))
    elif isinstance(content, np.ndarray):
        yield path, content
    elif (values := _as_array(content)) is not None:
        yield path, values
    elif isinstance(content, list) and (width := _record_width(content)):
        yield from _columns_of_records(content, width, path)
    elif isinstance(content, list) and len(content) <= MAX_VARIABLES:
        for number, value in enumerate(content, 1):
            yield from flattened(value, f"{path}/{number}" if path else str(number))


def _record_width(content: list[Any]) -> int:
    """Returns the length of the short lists that make up a long one, or 0 if it is not made so."""
    lengths = Counter(len(each) for each in content if isinstance(each, list))
    width, alike = max(lengths.items(), key=lambda pair: pair[1], default=(0, 0))
    # A few long entries are trials.
    many = alike > _MOST_SETTINGS or (alike >= _SHORTEST and len(repr(content[0])) < _SHORT_RECORD)
    return width * (many and alike > max(0.9 * len(content), width))


def _columns_of_records(content: list[Any], width: int, path: str) -> Iterator[tuple[str, Any]]:
    """Yields the numbers of all records as one matrix, however deeply each record nests them."""
    torn = [None] * width
    records = [each if isinstance(each, list) and len(each) == width else torn for each in content]
    parts = [part for column in zip(*records, strict=True) for part in flattened(list(column))]
    named = {name: values for name, values in parts if name}
    unnamed = [np.squeeze(values) for name, values in parts if not name]
    alone = not named and all(values.ndim < 3 for values in unnamed)
    numbers = [values for values in unnamed if alone and values.dtype != object]
    for number, values in enumerate(unnamed, 1):
        if values.dtype == object:
            is_time = re.search(r"\d:\d\d", str(values[len(values) // 2]))
            named["time" if is_time else "label"] = values
        elif not alone:
            named[f"part{number}"] = values
    yield from ((f"{path}/{name}".lstrip("/"), values) for name, values in named.items())
    if numbers:
        yield path, np.column_stack(numbers)


def _is_keyed_by_time(content: dict[Any, Any]) -> bool:
    keys = (re.fullmatch(r"\d{10,}|\d+\.\d+", str(key)) for key in content)
    return len(content) > _MOST_SETTINGS and all(keys)


def with_clocks_named(variables: Variables) -> Variables:
    """Calls a vector `time` or `counter` if it keeps rising, and its own name says nothing."""
    named = dict(variables)
    for path, value in variables.items() if 1 < len(variables) <= MAX_VARIABLES else ():
        long = value.dtype.kind in "fiu" and len(value.shape) == 1 and value.shape[0] >= _SHORTEST
        if long and role_of(leaf(path)) is None and leaf(path).lower() != "y":
            steps = np.diff(np.asarray(value[:_STUDIED_VALUES], dtype=float))
            kind = "counter" if (steps == 1).mean() > 0.9 else "time"
            wanted = f"{path.rpartition('/')[0]}/{kind}".lstrip("/")
            if (steps > 0).mean() > 0.2 and not (steps < 0).any() and wanted not in named:
                named[wanted] = named.pop(path)
    return named


def _is_numbered_list(content: dict[Any, Any]) -> bool:
    """pandas and Firebase write a list as a mapping, with a key for each sample."""
    if len(content) <= _MOST_SETTINGS:
        return False
    first = next(iter(content.values()))
    if isinstance(first, dict):  # one trial after another would have long lists
        lists = (value for value in first.values() if isinstance(value, list | dict))
        return all(isinstance(value, list) and len(value) <= _SHORTEST for value in lists)
    return all(str(key).isdigit() and not isinstance(v, list | dict) for key, v in content.items())


def _as_array(content: Any) -> Any:
    try:
        return np.array(content, dtype=float)
    except (ValueError, TypeError, OverflowError):
        if isinstance(content, str | bytes):
            return np.array(content, dtype=object)
        return _mixed_values(content) if isinstance(content, list) else None


def _mixed_values(content: list[Any]) -> Any:
    """Return words as text. A few words among numbers, such as n/a, are missing values."""
    if not all(isinstance(value, str | float | int | None) for value in content):
        return None
    if sum(isinstance(value, float | int) for value in content) > 0.9 * len(content):
        with suppress(OverflowError):
            return np.array([None if isinstance(v, str) else v for v in content], dtype=float)
    if any(isinstance(value, int) for value in content):
        return None
    return np.array([value or "" for value in content], dtype=object)


def leaf(path: str) -> str:
    return path.rpartition("/")[2]


def is_vector(value: Any) -> bool:
    return bool(value.shape) and math.prod(value.shape) == max(value.shape)


def likely_signals(variables: Variables, asked: str) -> list[list[str]]:
    """For each candidate, the path of one matrix, or those of vectors that stand side by side."""
    if len(variables) > MAX_VARIABLES:
        raise EmgError(f"The file has more than {MAX_VARIABLES} variables. Save the EMG alone.")
    numeric = {
        path: value
        for path, value in variables.items()
        if value.dtype.kind in "fiu" and 0 < len(value.shape) < 4 and math.prod(value.shape) > 1
    }
    if asked:
        found = [path for word in asked.split(",") for path in _named(word.strip(), numeric)]
        if "," in asked:
            return [found]
        numeric = {path: numeric[path] for path in found}
    groups: defaultdict[object, list[str]] = defaultdict(list)
    for path, value in numeric.items():
        if asked or math.prod(value.shape) >= _SHORTEST:
            beside = (path.rpartition("/")[0], max(value.shape), _is_other(path))
            groups[beside if is_vector(value) else path].append(path)
    if not groups:
        raise EmgError(
            f"No matrix of numbers is among the variables: {listed(list(variables)) or 'none'}. "
            "Save the signal as emg (samples by channels) and its rate as fs, or as CSV."
        )
    if gestures := _one_for_each_gesture(numeric):
        return [gestures]
    likeliest = max(_likelihood(paths, numeric) for paths in groups.values())
    return [paths for paths in groups.values() if _likelihood(paths, numeric) == likeliest]


def largest_signal(variables: Variables, rivals: list[list[str]]) -> list[str]:
    def size(paths: list[str]) -> int:
        return sum(math.prod(variables[path].shape) for path in paths)

    largest = max(map(size, rivals))
    rivals = [paths for paths in rivals if 5 * size(paths) > largest]
    if len(rivals) > 1:
        shown = [f"{p[0]} ({'x'.join(map(str, variables[p[0]].shape))})" for p in rivals]
        raise EmgError(
            f"Several variables might be the EMG: {listed(shown)}. Choose with --variable NAME."
        )
    return rivals[0]


def names_gestures(paths: list[str]) -> bool:
    return len(paths) > 1 and any(leaf(path).lower() in _GESTURES for path in paths)


def _one_for_each_gesture(numeric: Variables) -> list[str]:
    """Variables such as rest, open and close are no channels of one signal."""
    folders = {path.rpartition("/")[0] for path in numeric if leaf(path).lower() in _GESTURES}
    if len(folders) != 1 or any("emg" in leaf(path).lower() for path in numeric):
        return []
    (folder,) = folders
    beside = [path for path in numeric if path.rpartition("/")[0] == folder]
    return [path for path in beside if role_of(leaf(path)) not in _BOOKKEEPING]


def _named(word: str, numeric: Variables) -> list[str]:
    if word in numeric:
        return [word]
    if found := [p for p in numeric if f"/{word.strip('/').lower()}/" in f"/{p.lower()}/"]:
        return found
    raise EmgError(f"There is no variable {word[:60]!r}. Choose from: {listed(list(numeric))}.")


def _is_other(path: str) -> bool:
    return role_of(leaf(path)) is Role.OTHER


def _likelihood(paths: list[str], numeric: Variables) -> tuple[bool, ...]:
    # A matrix called samples or frames is no counter.
    dull = _BOOKKEEPING if is_vector(numeric[paths[0]]) else (Role.LABEL, Role.TIME)
    signals = [p for p in paths if role_of(leaf(p)) not in dull and not _is_other(p)]
    return (
        bool(signals) and [leaf(path).lower() for path in paths] != ["y"],
        any("emg" in path.lower() for path in signals),
        any(
            role_of(part) is not Role.OTHER for p in signals for part in p.split("/")[-2:-1] or [""]
        ),
        any(role_of(leaf(path)) is Role.ELECTRODE for path in signals),
    )


def companions(variables: Variables, signal: list[str], rows: int, label: str) -> dict[str, Any]:
    """By name, the times, labels and such that have an entry for each row, or one for all."""
    found: dict[str, Any] = {}
    for path in _nearest_first(variables, signal[0]):
        name, value = leaf(path), variables[path]
        name = "label" if name.lower() == "y" != label else name
        role = Role.LABEL if name == label else role_of(name)
        if path in signal or name in found or name in map(leaf, signal):
            continue
        if role in _BOOKKEEPING and is_vector(value) and max(value.shape) == rows:
            found[name] = value
        elif role is Role.LABEL and math.prod(value.shape) == 1 and _is_gesture(name, value):
            found[name] = np.broadcast_to(np.asarray(value).reshape(1), rows)
    return found


def _is_gesture(name: str, value: Any) -> bool:
    """A lone `label` is as often a channel's name."""
    return name.lower() != "label" or role_of(str(np.asarray(value).item())) is None


def stated_rate(variables: Variables, signal: list[str]) -> float | None:
    for path in _nearest_first(variables, signal[0]):
        value = variables[path]
        small = value.dtype.kind in "fiu" and 0 < math.prod(value.shape) <= 1024
        foreign = any(role_of(part) is Role.OTHER for part in path.split("/")[-2:-1])
        if small and _RATE.fullmatch(words(leaf(path))):
            rates = np.unique(np.asarray(value))
            if len(rates) == 1 and rates[0] > 0 and (not foreign or _shared(path, signal[0])):
                return float(rates[0])
    return None


def channel_names(variables: Variables, signal: list[str], count: int) -> list[str]:
    """Finds a name for each column: a list of texts that is called so, or whose entries say so."""
    for path in _nearest_first(variables, signal[0]):
        value = variables[path]
        if value.dtype.kind not in "OUS" or math.prod(value.shape) not in (1, count):
            continue
        names = [as_text(name).strip() for name in np.asarray(value).ravel()]
        names = re.split(r"\s*[,;\t]\s*", names[0]) if len(names) < count else names
        called = _NAMES.fullmatch(words(leaf(path)))
        if len(names) != count or (count > 1 and len(set(names)) == 1):
            continue
        roles = list(map(role_of, names))
        if len(set(names)) == count > 1 and (
            Role.ELECTRODE in roles or roles.count(Role.OTHER) > 2
        ):
            return names
        # Labels may as well be the gestures' names.
        gestures = "label" in leaf(path).lower() and "ch" not in leaf(path).lower()
        if called and not (gestures and (count == 1 or _GESTURES & set(map(words, names)))):
            return names
    return [""] * count


def as_text(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _shared(path: str, other: str) -> int:
    """How many groups the two paths start with alike."""
    ours, theirs = path.split("/")[:-1], other.split("/")
    return next((i for i, part in enumerate(ours) if [part] != theirs[i : i + 1]), len(ours))


def _nearest_first(variables: Variables, signal: str) -> list[str]:
    return sorted(variables, key=lambda path: (-_shared(path, signal), path.count("/")))
