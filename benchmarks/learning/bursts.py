"""Learning from one file for each gesture, with pauses between the repetitions and no marks."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.ndimage import uniform_filter1d

from benchmarks.learning.daily import Figures, mean_of
from benchmarks.sets import datasets, life_sets
from emg_prosthesis.evaluation import evaluate
from emg_prosthesis.learning import train
from emg_prosthesis.recordings import Contraction, Recording, read_recording

GESTURES = {
    **{"WE": "wrist_extension", "WF": "wrist_flexion", "WP": "pronation", "WS": "supination"},
    **{"fist": "close", "grasp": "cylindrical", "point": "point"},
}
#: Settings were chosen on this subject, and on the tuning half of the Myo wearers.
TUNED_ON = "S1"
Task = tuple[list[Recording], list[Recording]]


def named(recording: Recording, gesture: str) -> Recording:
    """Labels all of a recording as its file's name would."""
    return replace(recording, contractions=(Contraction(0, len(recording.samples), gesture, 1),))


def by_amplitude(recording: Recording, gesture: str) -> Recording:
    """Labels by one threshold, midway between quiet and loud on a log scale.

    The level is the channels' geometric mean, so that a muscle that never rests does not hide the
    others. This shares no code with the product's search. A quarter of a second at each end of a
    contraction is left out, and half a second at each end of a rest.
    """
    rate, samples = recording.rate, recording.samples
    levels = uniform_filter1d(np.abs(samples - samples.mean(axis=0)), round(rate / 4), axis=0)
    level = np.exp(np.log(levels).mean(axis=1))
    loud = level > np.sqrt(np.prod(np.percentile(level, [10, 90])))
    labels = []
    for number, (start, stop) in enumerate(life_sets.runs(loud)):
        name, margin = (gesture, round(rate / 4)) if loud[start] else ("rest", round(rate / 2))
        if stop - start > rate * (1 if loud[start] else 1.2):
            labels.append(Contraction(start + margin, stop - margin, name, number))
    return replace(recording, contractions=tuple(labels))


def bitalino_task(subject: Path) -> Task:
    """The first half of each file is taught, and the second is tested."""
    taught, tested = [], []
    for path in sorted(subject.glob("*.txt")):
        (gesture,) = (GESTURES[word] for word in re.split("[_.]", path.name) if word in GESTURES)
        whole = read_recording(path)
        first, second = (replace(whole, samples=half) for half in np.array_split(whole.samples, 2))
        taught.append(named(first, gesture))
        tested.append(by_amplitude(second, gesture))
    return taught, tested


def myo_task(session: Path) -> Task:
    """Three cycles of each file are taught without their prompts, which then score the others."""
    taught, tested = [], []
    for number in range(1, 8):
        stream = datasets.myo_stream(session, number)
        middle = next(label.start for label in stream.contractions if label.repetition == 3)
        taught.append(named(replace(stream, samples=stream.samples[:middle]), datasets.MYO[number]))
        labels = tuple(
            replace(label, start=label.start - middle + 300, stop=label.start - middle + 900)
            for label in stream.contractions
            if label.start >= middle and label.stop - label.start > 900
        )
        tested.append(replace(stream, samples=stream.samples[middle:], contractions=labels))
    return taught, tested


def score_task(task: Task, bursts: bool = True) -> Figures:
    actions = evaluate(train(task[0], bursts=bursts), task[1], bursts=False).actions
    return {name: 100 * actions[name] for name in ("right", "wrong", "moved_at_rest")}


def score_bursts(data: Path, group: str, limit: int | None = None) -> dict[str, Figures]:
    subjects = datasets.subjects(datasets.unpacked(data, "bursts"), "S*")[:limit]
    sets = {
        f"BITalino {each.name}{' (tuning)' * (each.name == TUNED_ON)}": [bitalino_task(each)]
        for each in subjects
    }
    sets["Myo"] = [myo_task(first) for first, *_ in life_sets.myo_wearers(data, group)[:limit]]
    rows = {name: mean_of([score_task(task) for task in tasks]) for name, tasks in sets.items()}
    for name, tasks in sets.items():
        unsplit = mean_of([score_task(task, bursts=False) for task in tasks])
        rows[name]["moved_at_rest with --no-bursts"] = unsplit["moved_at_rest"]
    return rows
