"""The rule file of a Mamdani system."""

import os
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from emg_prosthesis._support.loading import read_yaml
from emg_prosthesis._support.settings import suggestion
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST, gesture_name
from emg_prosthesis.signal.features.base import Kind
from emg_prosthesis.signal.features.table import find_feature

MUSCLES = ("flexor", "extensor")
#: The contraction states, which also name every input's sets.
STATES = RELAXED, START, MIDDLE, END = ("relaxed", "start", "middle", "end")
TRENDS = ("rising", "steady", "falling")
ANY = "any"
_MOST_ENTRIES = 256
_NARROWEST = 0.02


@dataclass(frozen=True)
class Output:
    name: str
    triangle: tuple[float, ...]
    #: One for each of TRENDS.
    states: tuple[str, ...]


@dataclass(frozen=True)
class FuzzyRule:
    #: A set or ANY for each input of the flexor, and then of the extensor.
    sets: tuple[str, ...]
    #: An index into the outputs.
    output: int


@dataclass(frozen=True)
class FuzzyRules:
    inputs: tuple[str, ...]
    outputs: tuple[Output, ...]
    rules: tuple[FuzzyRule, ...]
    grips: tuple[str, ...]
    #: The channels of the flexor and the extensor. A guided calibration chooses them.
    electrodes: tuple[int, int] = (0, 1)


def load_rules(path: str | os.PathLike[str]) -> FuzzyRules:
    content = read_yaml(Path(path).expanduser(), "rule file")
    try:
        _check_keys(content, "the file", ("inputs", "outputs", "rules", "grips"))
        inputs = _inputs(content["inputs"])
        named = _entries(content["outputs"], "outputs", dict)
        outputs = tuple(_output(str(name), entry) for name, entry in named.items())
        rules = tuple(
            _rule(f"rule {number}", entry, len(inputs), [output.name for output in outputs])
            for number, entry in enumerate(_entries(content["rules"], "rules", list), start=1)
        )
        return FuzzyRules(inputs, outputs, rules, _grips(content["grips"]))
    except EmgError as error:
        raise EmgError(f"In the rule file {path}: {error}") from None


def _inputs(value: Any) -> tuple[str, ...]:
    names = _names(value, "inputs")
    for name in names:
        if find_feature(name).kind is not Kind.CHANNEL:
            raise EmgError(f"{name} is a feature of two channels. Choose one such as rms.")
        if names.count(name) > 1:
            raise EmgError(f"{name} is among the inputs twice. Remove one.")
    return names


def _grips(value: Any) -> tuple[str, ...]:
    grips = tuple(map(gesture_name, _names(value, "grips")))
    if {REST, "open"} & set(grips):
        raise EmgError("rest and open are not grips. List poses that close the hand, such as key.")
    return grips


def _output(name: str, entry: Any) -> Output:
    where = f"output {name}"
    _check_keys(entry, where, ("triangle", "state"))
    corners, state = entry["triangle"], entry["state"]
    numbers = isinstance(corners, list) and all(type(each) in (int, float) for each in corners)
    if not (
        numbers
        and len(corners) == 3
        and 0 <= corners[0] <= corners[1] <= corners[2] <= 1
        and corners[2] - corners[0] >= _NARROWEST
    ):
        raise EmgError(
            f"the triangle of {where} must be three rising numbers from 0 to 1, at least "
            f"{_NARROWEST} wide. Write it like [0.3, 0.45, 0.6]."
        )
    if isinstance(state, dict):
        _check_keys(state, f"the state of {where}", TRENDS)
    states = [state[trend] if isinstance(state, dict) else state for trend in TRENDS]
    return Output(
        name,
        tuple(map(float, corners)),
        tuple(_word(each, STATES, "state", where) for each in states),
    )


def _rule(where: str, entry: Any, inputs: int, outputs: Sequence[str]) -> FuzzyRule:
    _check_keys(entry, where, ("then",), MUSCLES)
    sets = []
    for muscle in MUSCLES:
        words = entry.get(muscle, ANY)
        words = words if isinstance(words, list) else [words] * inputs
        if len(words) != inputs:
            raise EmgError(
                f"{where} has {len(words)} sets for the {muscle}. Give one, or one for each of the "
                f"{inputs} inputs."
            )
        sets += [_word(word, (*STATES, ANY), "set", where) for word in words]
    if set(sets) == {ANY}:
        raise EmgError(f"{where} has no condition. Name a set for the flexor or the extensor.")
    return FuzzyRule(tuple(sets), outputs.index(_word(entry["then"], outputs, "output", where)))


def _check_keys(
    entry: Any, where: str, needed: Collection[str], optional: Collection[str] = ()
) -> None:
    known = (*optional, *needed)
    if not isinstance(entry, dict):
        raise EmgError(f"{where} must be 'key: value' pairs. Give it {', '.join(known)}.")
    for key in entry:
        _word(key, known, "key", where)
    for key in needed:
        if key not in entry:
            raise EmgError(f"{where} has no {key}. Add it, as in config/ulkir_rules.yaml.")


def _word(value: Any, known: Sequence[str], kind: str, where: str) -> str:
    text = "..." if isinstance(value, list | dict) else str(value)
    if text not in known:
        raise EmgError(f"{where} has the unknown {kind} {text[:40]!r}. {suggestion(text, known)}")
    return text


def _names(value: Any, key: str) -> tuple[str, ...]:
    if not all(isinstance(name, str) for name in _entries(value, key, list)):
        raise EmgError(f"{key} must be names. Compare it with config/ulkir_rules.yaml.")
    return tuple(name.strip() for name in value)


def _entries(value: Any, key: str, kind: type) -> Any:
    if not (isinstance(value, kind) and 1 <= len(value) <= _MOST_ENTRIES):  # type: ignore[arg-type]
        raise EmgError(
            f"{key} must hold 1 to {_MOST_ENTRIES} entries, as in config/ulkir_rules.yaml."
        )
    return value
