"""MATLAB files: Ninapro's, BioPatRec's, those of Sapsanis et al., and any with a matrix."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import loadmat

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST
from emg_prosthesis.recordings.assembly.builder import Builder
from emg_prosthesis.recordings.assembly.channels import choose_channels, numbered
from emg_prosthesis.recordings.assembly.labels import research_name, spelled
from emg_prosthesis.recordings.assembly.signal_names import Role, role_of
from emg_prosthesis.recordings.formats.arrays.matrix import read_variables
from emg_prosthesis.recordings.formats.arrays.variables import channel_names, flattened, stated_rate
from emg_prosthesis.recordings.formats.library_calls import parsing
from emg_prosthesis.recordings.formats.matlab import hdf5_variables, labchart
from emg_prosthesis.recordings.formats.matlab.framing import check_framing
from emg_prosthesis.recordings.limits import PIECE_VALUES, require_unpacked_size
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.recording import Recording

_KIND = "MATLAB file"
_GRASPS = {
    "cyl": "cylindrical",
    "hook": "hook",
    "lat": "key",
    "palm": "palmar",
    "spher": "spherical",
    "tip": "pinch",
}
_LABELS = ("restimulus", "stimulus", "gesture", "label", "labels")
_REPETITIONS = ("rerepetition", "repetition")
# BioPatRec labels by the clock, and a wearer is late: these parts of each period are safe.
_CONTRACTION, _RELAXATION = (0.15, 0.85), (0.5, 0.85)


@dataclass
class _Content:
    rate: float | None
    #: Unbroken stretches: samples, and a label and a repetition for each of them.
    stretches: list[tuple[Array, Array | None, Array | None]]
    gestures: dict[str, str] = field(default_factory=dict)


def read(path: Path, options: ReadOptions, notes: list[str]) -> Iterator[Recording]:
    with parsing(_KIND):
        variables = labchart.taken_apart(_load(path))
    understand = None if options.variable or options.layout else _known_set(variables)
    if understand is None:
        yield from read_variables(variables, options, notes)
        return
    with parsing(_KIND):
        content = understand(variables, notes)
        names = numbered(content.stretches[0][0].shape[1])
    chosen = choose_channels(names, range(len(names)), options.channels)
    builder = Builder(content.rate, [names[i] for i in chosen], options, notes, content.gestures)
    size = max(1, PIECE_VALUES // len(names))
    for samples, *marks in content.stretches:
        for start in range(0, len(samples), size):
            part = slice(start, start + size)
            values = samples[part, chosen].astype(float)
            labels, repetitions = (None if column is None else column[part] for column in marks)
            starts = np.arange(len(values)) + start == 0
            yield builder.piece(values, labels, repetitions, starts=starts)
    builder.finish()


def _load(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        start = file.read(10)
        if start == b"MATLAB 7.3":
            return hdf5_variables.load(path)
        file.seek(0)
        if start.startswith(b"MATLAB"):
            check_framing(file)
        else:  # version 4, which is never compressed
            require_unpacked_size(path.stat().st_size)
        stored = loadmat(file, simplify_cells=True)
    # SciPy cannot read objects such as tables, and lists them under these names.
    own = {name: value for name, value in stored.items() if not name.startswith(("__", "None"))}
    return dict(flattened(own))


def _known_set(variables: dict[str, Any]) -> Callable[[dict[str, Any], list[str]], _Content] | None:
    if "recSession/tdata" in variables:
        return _biopatrec
    if "emg" in variables and variables["emg"].ndim in (1, 2):
        timed = Role.TIME in map(role_of, variables) and not stated_rate(variables, ["emg"])
        shape = variables["emg"].shape
        named = len(shape) == 2 and any(channel_names(variables, ["emg"], min(shape)))
        return None if timed or named else _ninapro
    # In emg_ch1 and emg_ch2, the first word is no gesture.
    words = {found[1] for name in variables if (found := re.fullmatch(r"(\w+)_ch\d+", name))}
    gestures = (len(words) > 1 or words & {*_GRASPS}) and not any(map(role_of, words))
    return _sapsanis if gestures else None


def _ninapro(variables: dict[str, Any], notes: list[str]) -> _Content:
    def first(names: tuple[str, ...]) -> Any:
        return next((variables[name] for name in names if name in variables), None)

    samples = variables["emg"]
    samples = samples.reshape(len(samples), -1)
    if samples.shape[1] > len(samples):
        samples = samples.T
    rate, labels, repetitions = stated_rate(variables, ["emg"]), first(_LABELS), first(_REPETITIONS)
    lengths = [len(column) for column in (samples, labels, repetitions) if column is not None]
    if max(lengths) - min(lengths) > len(samples) / 1000:
        raise EmgError("The labels and the signal differ in length. Give each sample a label.")
    if len(samples) > min(lengths):
        notes.append(f"The last {len(samples) - min(lengths)} samples have no label: left out.")
    samples = samples[: min(lengths)]
    labels, repetitions = (
        column if column is None else column[: len(samples)].reshape(len(samples))
        for column in (labels, repetitions)
    )
    ninapro = "restimulus" in variables or "stimulus" in variables
    if ninapro and "exercise" in variables:
        notes.append(
            "Ninapro may number each exercise's movements from 1. Before mixing exercises, "
            "convert each with --labels to give them names."
        )
    if ninapro and repetitions is not None and repetitions.any():
        # Most of the databases give rest no repetition. It takes that of the next movement.
        known = np.flatnonzero(repetitions)
        following = np.searchsorted(known, np.arange(len(repetitions)))
        repetitions = repetitions[known[np.minimum(following, len(known) - 1)]]
    stretches = [(samples, labels, repetitions)]
    return _Content(rate, stretches, {"0": REST} if ninapro else {})


def _biopatrec(variables: dict[str, Any], notes: list[str]) -> _Content:
    session = {path.removeprefix("recSession/"): value for path, value in variables.items()}
    rate, active, relaxed = (float(session[key]) for key in ("sF", "cT", "rT"))
    movements = [str(name) for name in np.atleast_1d(session["mov"])][: int(session["nM"])]
    signal = np.asarray(session["tdata"], dtype=float)
    signal = signal.reshape(len(signal), -1, len(movements))
    cycle, seconds = np.divmod(np.arange(len(signal)) / rate + 1e-9, active + relaxed)
    moving = (seconds >= _CONTRACTION[0] * active) & (seconds < _CONTRACTION[1] * active)
    seconds -= active
    resting = (seconds >= _RELAXATION[0] * relaxed) & (seconds < _RELAXATION[1] * relaxed)
    content = _Content(rate, [])
    for index, movement in enumerate(movements):
        labels = np.full(len(signal), "", dtype=object)
        labels[moving], labels[resting] = movement, REST
        content.stretches.append((signal[:, :, index], labels, cycle.astype(int) + 1))
        content.gestures[spelled(movement)] = research_name(movement)
    return content


def _sapsanis(variables: dict[str, Any], notes: list[str]) -> _Content:
    """Variables such as cyl_ch1, each with a row for each repetition."""
    grasps: dict[str, dict[int, Array]] = {}
    for name, value in variables.items():
        if match := re.fullmatch(r"(\w+)_ch(\d+)", name):
            grasps.setdefault(match[1], {})[int(match[2])] = np.atleast_2d(value).astype(float)
    content = _Content(None, [])
    if set(grasps) == set(_GRASPS):
        content.rate, content.gestures = 500.0, _GRASPS
        notes.append("Laid out like the data set of Sapsanis et al., whose rate is 500 Hz.")
    numbers = sorted({number for channels in grasps.values() for number in channels})
    for grasp, channels in grasps.items():
        trials = np.stack([channels[number] for number in numbers], axis=-1)
        if len(trials) > trials.shape[1]:
            trials = trials.swapaxes(0, 1)
        for repetition, samples in enumerate(trials, 1):
            length = len(samples)
            content.stretches.append((samples, np.full(length, grasp), np.full(length, repetition)))
    return content
