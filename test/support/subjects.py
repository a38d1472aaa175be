"""Real subjects as the files and models that a user would have."""

import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

from benchmarks.sets import datasets
from emg_prosthesis.learning.training import train
from emg_prosthesis.recordings import write_recording


def folder_of(data, *archives):
    """One folder with these sets in it, as the benchmarks are given it."""
    found = [data(archive) for archive in archives]
    folder = Path(_scratch().name)
    for each in found:
        if not (folder / each.name).exists():
            (folder / each.name).symlink_to(each)
    return folder


_scratch = cache(tempfile.TemporaryDirectory)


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
