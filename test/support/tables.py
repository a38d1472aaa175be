"""Small recordings whose right reading is known, and ways to write them."""

import numpy as np

from emg_prosthesis.recordings import ReadOptions, read_recording


def noise(rows=120, channels=2, seed=0):
    return np.random.default_rng(seed).normal(0, 50, (rows, channels)).round(3)


def table(*columns, header="", separator=","):
    rows = (separator.join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([*header.splitlines(), *rows]) + "\n"


def read_text(folder, text, name="signal.txt", **options):
    (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_recording(folder / name, ReadOptions(**options))


def spans(recording):
    return [(c.start, c.stop, c.gesture, c.repetition) for c in recording.contractions]


def notes(recording):
    return "\n".join(recording.notes)
