"""Real subjects as the files and models that a user would have."""

from dataclasses import replace
from functools import cache

from benchmarks import datasets
from emg_prosthesis.learning.training import train
from emg_prosthesis.recordings import write_recording


def biopatrec_parts(data, channels=range(4)):
    """Three repetitions of rest and six gestures, a recording each."""
    subject = datasets.subjects(data("biopatrec"), "*/*.mat")[0]
    return datasets.biopatrec(subject, channels)


def repetitions(parts, *numbers):
    return [part for part in parts if part.contractions[0].repetition in numbers]


def unbroken(parts):
    """As if the contractions had been made back to back."""
    return replace(datasets.joined(parts), breaks=())


def write_plain(path, parts):
    write_recording(path, unbroken(parts))
    return path


@cache
def trained_subject(data, channels=(0, 1, 2, 3)):
    """A model of two repetitions, and the third's contractions by gesture."""
    parts = biopatrec_parts(data, channels)
    unseen = {part.gestures[0]: part for part in repetitions(parts, 2)}
    return train(repetitions(parts, 0, 1)), unseen
