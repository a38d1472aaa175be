"""Opens a recording."""

import csv
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import numpy as np

from emg_prosthesis._spreadsheet import cell_text
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import gesture_name
from emg_prosthesis.recordings.options import ReadOptions, choose_rate
from emg_prosthesis.recordings.pieces import joined
from emg_prosthesis.recordings.recording import Contraction, Recording

_DEFAULTS = ReadOptions()


def read_recording(path: str | Path, options: ReadOptions = _DEFAULTS) -> Recording:
    return joined(stream_recording(path, options))


def stream_recording(path: str | Path, options: ReadOptions = _DEFAULTS) -> Iterator[Recording]:
    try:
        with Path(path).open(newline="", encoding="utf-8-sig") as file:
            header, *rows = csv.reader(file)
        columns = dict(zip(header, zip(*rows, strict=True), strict=True))
        times = np.array(columns.pop("time", ()), dtype=float)
        gestures, repetitions = columns.pop("gesture", ()), columns.pop("repetition", None)
        synthetic = bool(columns.pop("synthetic", ()))
        samples = np.array(list(columns.values()), dtype=float).T.copy()
    except (OSError, ValueError) as error:
        raise EmgError(f"Cannot read {path}: {error}.") from error
    notes: list[str] = []
    steps = np.diff(times)
    step = float(np.median(steps)) if len(steps) else 0.0
    rate = choose_rate(round(1 / step, 4) if step else None, options, notes)
    contractions, start = [], 0
    counts: Counter[str] = Counter()
    keys = zip(gestures, repetitions or [""] * len(gestures), strict=True)
    for (label, repetition), run in groupby(() if options.ignore_labels else keys):
        stop = start + len(list(run))
        if label:
            name = gesture_name(cell_text(label))
            counts[name] += 1
            contractions.append(Contraction(start, stop, name, int(repetition or counts[name])))
        start = stop
    breaks = tuple((np.flatnonzero(np.abs(steps - step) > step / 2) + 1).tolist())
    names = tuple(map(cell_text, columns))
    yield Recording(
        samples, rate, names, tuple(contractions), breaks, str(path), tuple(notes), synthetic
    )
