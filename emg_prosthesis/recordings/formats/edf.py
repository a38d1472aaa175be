"""EDF, EDF+, BDF and BDF+, through pyEDFlib. Annotations that last are the labels."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from emg_prosthesis._support.optional import require
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.builder import Builder
from emg_prosthesis.recordings.assembly.channels import choose_signals, tidy_names
from emg_prosthesis.recordings.formats.library_calls import parsing
from emg_prosthesis.recordings.limits import PIECE_VALUES
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.recording import Recording

_KIND = "EDF or BDF file"


def read(path: Path, options: ReadOptions, notes: list[str]) -> Iterator[Recording]:
    pyedflib = require("pyedflib", "edf", "Reading EDF or BDF")
    with ExitStack() as stack:
        with parsing(_KIND):
            scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            file = stack.enter_context(pyedflib.EdfReader(str(_whole(path, scratch, notes))))
            names, rates = tidy_names(file.getSignalLabels()), list(file.getSampleFrequencies())
            # BioSemi's trigger channel holds bits, not a signal.
            rates = [
                0.0 if name == "Status" else rate for name, rate in zip(names, rates, strict=True)
            ]
            chosen = choose_signals(names, rates, options.channels, notes)
            rate, length = float(rates[chosen[0]]), int(file.getNSamples()[chosen[0]])
            spans = [] if options.ignore_labels else _spans(file, rate, notes)
        builder = Builder(rate, [names[index] for index in chosen], options, notes)
        size = PIECE_VALUES // len(chosen)
        for start in range(0, length, size):
            count = min(size, length - start)
            with parsing(_KIND):
                samples = np.column_stack([file.readSignal(i, start, count) for i in chosen])
            labels, repetitions = np.full((2, count), "", dtype=object)
            for first, last, text, repetition in spans:
                part = slice(max(first - start, 0), max(last - start, 0))
                labels[part], repetitions[part] = text, repetition
            yield builder.piece(samples, labels, repetitions)
        builder.finish()


def _spans(file: Any, rate: float, notes: list[str]) -> list[tuple[int, int, str, int]]:
    annotations = sorted(zip(*file.readAnnotations(), strict=True))
    counts: dict[str, int] = {}
    spans = []
    for onset, duration, text in annotations:
        if duration > 0:
            counts[text.lower()] = count = counts.get(text.lower(), 0) + 1
            spans.append((round(onset * rate), round((onset + duration) * rate), str(text), count))
    if instants := len(annotations) - len(spans):
        notes.append(f"Annotations without a duration are not taken for labels: {instants}.")
    return spans


def _whole(path: Path, scratch: Path, notes: list[str]) -> Path:
    """The file, or a copy of its whole records if it was never finished."""
    with path.open("rb") as file:
        header = file.read(256)
        signals, stated = int(header[252:256]), int(header[236:244])
        file.seek(256 + 216 * signals)
        record = sum(int(file.read(8)) for _ in range(signals)) * (3 if header[0] == 255 else 2)
    if header[192:197] in (b"EDF+D", b"BDF+D"):
        raise EmgError("Discontinuous EDF+ is not read. Split it into continuous files (EDF+C).")
    start, size = 256 * (signals + 1), path.stat().st_size
    records = (size - start) // record
    if records < 1:
        raise EmgError("The file ends before its first whole record. Record or copy it again.")
    if size == start + stated * record:
        return path
    if 0 < stated <= records:
        notes.append("The file goes on beyond the records that its header counts. All are read.")
    else:
        notes.append(f"The file is cut off. Its {records} whole records are read.")
    copy = Path(shutil.copyfile(path, scratch / "whole.edf"))
    with copy.open("r+b") as file:
        file.seek(236)
        file.write(f"{records:<8}".encode())
        file.truncate(start + records * record)
    return copy
