"""MATLAB files: Ninapro's, BioPatRec's and those of Sapsanis et al."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import loadmat, whosmat

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST
from emg_prosthesis.recordings.assembly.builder import Builder
from emg_prosthesis.recordings.assembly.channels import choose_channels, listed, numbered
from emg_prosthesis.recordings.assembly.labels import research_name, spelled
from emg_prosthesis.recordings.formats.library_calls import parsing
from emg_prosthesis.recordings.formats.matlab.framing import check_framing
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.recording import Recording

_GRASPS = {
    "cyl": "cylindrical",
    "hook": "hook",
    "lat": "key",
    "palm": "palmar",
    "spher": "spherical",
    "tip": "pinch",
}
_RATES = ("frequency", "fs", "Fs", "rate", "sampling_rate", "sampling_frequency")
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
    with parsing("MATLAB file"), path.open("rb") as file:
        check_framing(file)
        stored = [name for name, _, _ in whosmat(file)]
        if "recSession" in stored:
            wanted, understand = ["recSession"], _biopatrec
        elif "emg" in stored:
            wanted, understand = ["emg", "exercise", *_RATES, *_LABELS, *_REPETITIONS], _ninapro
        elif wanted := [name for name in stored if re.fullmatch(r"\w+_ch\d+", name)]:
            understand = _sapsanis
        else:
            raise EmgError(
                f"No EMG was found among the variables {listed(stored)}. "
                "Save the signal as emg (samples by channels) and its rate as fs."
            )
        content = understand(loadmat(file, simplify_cells=True, variable_names=wanted), notes)
        names = numbered(content.stretches[0][0].shape[1])
    chosen = choose_channels(names, range(len(names)), options.channels)
    builder = Builder(content.rate, [names[i] for i in chosen], options, notes, content.gestures)
    for samples, labels, repetitions in content.stretches:
        piece = builder.piece(samples[:, chosen], labels, repetitions)
        yield replace(piece, breaks=tuple(sorted({0, *piece.breaks})))
    builder.finish()


def _ninapro(variables: dict[str, Any], notes: list[str]) -> _Content:
    def first(names: tuple[str, ...]) -> Any:
        return next((variables[name] for name in names if name in variables), None)

    samples = np.asarray(variables["emg"], dtype=float)
    samples = samples.reshape(len(samples), -1)
    if samples.shape[1] > len(samples):
        samples = samples.T
    rate, labels, repetitions = first(_RATES), first(_LABELS), first(_REPETITIONS)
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
    return _Content(
        None if rate is None else float(rate), stretches, {"0": REST} if ninapro else {}
    )


def _biopatrec(variables: dict[str, Any], notes: list[str]) -> _Content:
    session = variables["recSession"]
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
