"""The public sets that go beyond one calibration: other days, postures, chores and pairs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy.io import loadmat

from benchmarks.sets import datasets
from emg_prosthesis.recordings.recording import Contraction, Recording

#: Settings are chosen on one half of each set's wearers, and figures are reported on the other.
TUNING, HELD_OUT, EVERYONE = "tuning", "held-out", "everyone"
POSTURES = ("rest", "close", "pinch", "tripod", "point", "open")
POSTURE_WEARERS = (1, 2, 3, 4)
FINGERS = ("index_flexion", "index_extension", "ring_extension", "thumb_extension", "thumb_flexion")
CHORES = ("walk", "type", "write", "phone")
SINGLES = {
    1: "rest",
    2: "wrist_flexion",
    3: "wrist_extension",
    6: "pronation",
    7: "supination",
    8: "close",
}
PAIRS = {
    9: "pronation+wrist_flexion",
    10: "pronation+wrist_extension",
    13: "supination+wrist_flexion",
    14: "supination+wrist_extension",
    17: "close+wrist_flexion",
    18: "close+wrist_extension",
    21: "close+pronation",
    22: "close+supination",
}


def half[T](wearers: Sequence[T], group: str) -> list[T]:
    """Every other wearer, so that a set's early and late recordings are in both halves."""
    return list({TUNING: wearers[::2], HELD_OUT: wearers[1::2], EVERYONE: wearers}[group])


def wearers(data: Path, archive: str, pattern: str, group: str) -> list[Path]:
    return half(datasets.subjects(datasets.unpacked(data, archive), pattern), group)


def myo_wearers(data: Path, group: str) -> list[list[Path]]:
    """Each wearer's three recordings, in order. The band was put on anew for each."""
    archives = (datasets.unpacked(data, name) for name in ("myo-readings", "myo-readings-more"))
    sessions = sorted((s for folder in archives for s in folder.glob("*/*-?")), key=_name)
    return half([sessions[first : first + 3] for first in range(0, len(sessions), 3)], group)


def chores(data: Path, group: str) -> list[list[Recording]]:
    """Two minutes of each chore, for each person."""
    people = wearers(data, "chores", "*/S*", group)
    return [
        [
            _unlabelled(np.loadtxt(person / "ADL" / f"{chore}_EMG.csv", delimiter=",")[:, 1:], 200)
            for chore in CHORES
        ]
        for person in people
    ]


def posture_stream(path: Path) -> Recording:
    """Ten repetitions of each gesture, labelled without their first 0.5 s and last 0.3 s.

    A rest has the repetition of the contraction that follows it. They count from 1.
    """
    content = loadmat(path)
    prompts = content["relabel"].ravel().astype(int) - 1
    labels, counts = list[Contraction](), [0] * len(POSTURES)
    for start, stop in runs(prompts)[:-1]:
        counted = prompts[start] or prompts[stop]
        counts[counted] += bool(prompts[start])
        repetition = counts[counted] + (not prompts[start])
        if stop - start > 500:
            labels.append(
                Contraction(start + 250, stop - 150, POSTURES[prompts[start]], repetition)
            )
    return replace(_unlabelled(content["emg"], 500), contractions=tuple(labels))


def finger_stream(path: Path) -> Recording:
    """Five cues of each gesture, numbered from 1, each without its first second and last half."""
    content = loadmat(path)
    labels = []
    for index, (start, stop) in enumerate(runs(content["pulse"].ravel())[1:-1]):
        cue = index // 2
        name = "rest" if index % 2 else FINGERS[cue // 5]
        labels.append(Contraction(start + 200, stop - 100, name, cue % 5 + 1))
    return replace(_unlabelled(content["emg"], 200), contractions=tuple(labels))


def combined_trial(subject: Path, movement: int, trial: int) -> Recording:
    """The whole 5 s, of which the contraction is labelled."""
    samples = np.loadtxt(subject / f"M{movement}T{trial}.csv", delimiter=",")
    label = Contraction(400, 700, (SINGLES | PAIRS)[movement], trial)
    return replace(_unlabelled(samples, 200), contractions=(label,))


def combined_task(subject: Path) -> tuple[list[Recording], list[Recording]]:
    """Three trials of each movement and one of each pair to learn from, and two of all to test."""
    taught = [combined_trial(subject, m, trial) for m in SINGLES for trial in (1, 2, 3)]
    taught += [combined_trial(subject, movement, 1) for movement in PAIRS]
    return taught, [combined_trial(subject, m, trial) for m in SINGLES | PAIRS for trial in (4, 5)]


def posture_task(data: Path, wearer: int) -> list[Recording]:
    """Return the four postures of one day."""
    folder = datasets.unpacked(data, "postures" if wearer <= 2 else "postures-more") / "data"
    return [posture_stream(folder / f"user_{wearer}_day_8_posture_{k}.mat") for k in (1, 2, 3, 4)]


def only(recording: Recording, repetitions: Sequence[int]) -> Recording:
    """The same signal, with the labels of these repetitions alone."""
    kept = tuple(label for label in recording.contractions if label.repetition in repetitions)
    return replace(recording, contractions=kept)


def cut_out(recordings: Sequence[Recording]) -> list[Recording]:
    """Each labelled stretch as a recording of its own."""
    return [
        datasets.contraction(
            each.samples[label.start : label.stop], each.rate, label.gesture, label.repetition
        )
        for each in recordings
        for label in each.contractions
    ]


def _unlabelled(samples: np.ndarray, rate: float) -> Recording:
    return replace(datasets.contraction(samples, rate, "rest", 0), contractions=())


def runs(values: np.ndarray) -> list[tuple[int, int]]:
    changes = np.flatnonzero(values[1:] != values[:-1]) + 1
    return list(pairwise([0, *changes.tolist(), len(values)]))


def _name(path: Path) -> str:
    return path.name
