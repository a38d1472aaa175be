"""EDF, EDF+, BDF and BDF+. Annotations that last are the labels.

Devices bend this standard in their dates, names and units, and strict libraries refuse their files
for that. Only the numbers that locate and scale the samples matter, so only those are checked.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.builder import Builder
from emg_prosthesis.recordings.assembly.channels import choose_signals, tidy_names
from emg_prosthesis.recordings.formats.library_calls import parsing
from emg_prosthesis.recordings.limits import MAX_RECORD_BYTES, PIECE_VALUES
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.recording import Recording

_KIND = "EDF or BDF file"
_BLOCK = 256
# An onset, perhaps a duration, and texts that each end in the byte 20.
_ANNOTATION = re.compile(rb"([+-]\d+\.?\d*)(?:\x15(\d+\.?\d*))?\x14([^\0]*)")


@dataclass(frozen=True)
class _Signal:
    name: str
    #: Where its bytes lie in each record.
    place: slice
    gain: float
    offset: float


@dataclass(frozen=True)
class _Span:
    start: float
    stop: float
    text: str
    repetition: int


class _File:
    """The header of a file, and the way to its records."""

    def __init__(self, path: Path, notes: list[str]) -> None:
        self._path = path
        with path.open("rb") as file:
            header = file.read(_BLOCK)
            count = int(_number(header[252:256]))
            fields = file.read(_BLOCK * max(count, 0))
        self.width = 3 if header[0] == 255 else 2
        self.record_seconds = _number(header[244:252])
        self.is_continuous = header[195:197] != b"+D"
        self.signals = _signals(fields, count, self.width)
        self._start, self._record_bytes = _BLOCK * (count + 1), self.signals[-1].place.stop
        if not (0 < self._record_bytes <= MAX_RECORD_BYTES and self.record_seconds > 0):
            raise ValueError("its records have no usable length")
        self._records = (path.stat().st_size - self._start) // self._record_bytes
        if self._records < 1:
            raise EmgError("The file ends before its first whole record. Record or copy it again.")
        stated = _text(header[236:244])
        if not stated.isdigit() or not 0 < int(stated) <= self._records:
            notes.append(f"The file is cut off. Its {self._records} whole records are read.")
        elif int(stated) < self._records:
            notes.append("The file has more records than its header counts. All are read.")

    def length(self, signal: _Signal) -> int:
        """Counts the samples that each record has of this signal."""
        return (signal.place.stop - signal.place.start) // self.width

    def batches(self) -> Iterator[Array]:
        """Yields the bytes of some records at a time, with a row for each."""
        size = max(1, PIECE_VALUES * self.width // self._record_bytes)
        with self._path.open("rb") as file:
            file.seek(self._start)
            for first in range(0, self._records, size):
                content = file.read(min(size, self._records - first) * self._record_bytes)
                yield np.frombuffer(content, np.uint8).reshape(-1, self._record_bytes)

    def samples(self, records: Array, signal: _Signal) -> Array:
        parts = np.ascontiguousarray(records[:, signal.place]).reshape(-1, self.width)
        counts = np.ascontiguousarray(parts[:, -2:]).view("<i2")[:, 0].astype(float)
        if self.width == 3:
            counts = 256 * counts + parts[:, 0]
        return np.asarray(counts * signal.gain + signal.offset)


def read(path: Path, options: ReadOptions, notes: list[str]) -> Iterator[Recording]:
    with parsing(_KIND):
        file = _File(path, notes)
        marks = [each for each in file.signals if each.name.endswith("DF Annotations")]
        signals = [each for each in file.signals if each not in marks]
        onsets, spans = _annotations(file, marks, [] if options.ignore_labels else notes)
    names = tidy_names([signal.name for signal in signals])
    rates = [float(f"{file.length(signal) / file.record_seconds:.12g}") for signal in signals]
    chosen = choose_signals(names, rates, options.channels, notes)
    rate, length = rates[chosen[0]], file.length(signals[chosen[0]])
    builder = Builder(rate, [names[index] for index in chosen], options, notes)
    done, last = 0, np.nan
    for records in file.batches():
        samples = np.column_stack([file.samples(records, signals[index]) for index in chosen])
        times = (done * length + np.arange(len(samples))) / rate + (onsets[0] if onsets else 0)
        if not file.is_continuous and len(own := onsets[done : done + len(records)]) == len(
            records
        ):
            times = np.add.outer(own, np.arange(length) / rate).ravel()
        jumps = np.abs(np.diff(times, prepend=last) * rate - 1) > 0.5
        labels, repetitions = _labels(spans, times + 0.5 / rate)
        yield builder.piece(samples, labels, repetitions, jumps, times=times)
        done, last = done + len(records), times[-1]
    builder.finish()


def _text(field: bytes) -> str:
    try:
        return field.decode().strip(" \0")
    except UnicodeDecodeError:
        return field.decode("cp1252", "replace").strip(" \0")


def _number(field: bytes) -> float:
    return float(_text(field).replace(",", "."))


def _signals(fields: bytes, count: int, width: int) -> list[_Signal]:
    """The header has each field for all signals, and then the next field."""
    if count < 1 or len(fields) < _BLOCK * count:
        raise ValueError("its header is cut off")

    def field(index: int, start: int, size: int = 8) -> bytes:
        return fields[start * count + index * size :][:size]

    signals, position = [], 0
    for index in range(count):
        if (length := int(_number(field(index, 216)))) < 0:
            raise ValueError("a signal has a negative length")
        ranges = (field(index, start) for start in (104, 112, 120, 128))
        low, high, least, most = (_number(each) if _text(each) else 0.0 for each in ranges)
        # A signal with no range was never calibrated, and is kept in counts.
        gain = (high - low) / (most - least) if low != high and least != most else 0.0
        place = slice(position, position := position + length * width)
        name = _text(field(index, 0, 16))
        signals.append(_Signal(name, place, gain or 1.0, low - gain * least if gain else 0.0))
    return signals


def _annotations(
    file: _File, marks: list[_Signal], notes: list[str]
) -> tuple[list[float], list[_Span]]:
    """Returns when each record starts, which is its first annotation, and the labels."""
    onsets, found = [], []
    for record in (record for records in (file.batches() if marks else ()) for record in records):
        lists = _ANNOTATION.findall(b"\0".join(record[mark.place].tobytes() for mark in marks))
        onsets += [float(onset) for onset, _, _ in lists[:1]]
        for onset, duration, texts in lists:
            named = filter(None, texts.split(b"\x14"))
            found += [(float(onset), float(duration or 0), _text(text)) for text in named]
    counts: Counter[str] = Counter()
    spans = []
    for start, seconds, text in sorted(each for each in found if each[1] > 0):
        counts[text.lower()] += 1
        spans.append(_Span(start, start + seconds, text, counts[text.lower()]))
    if instants := len(found) - len(spans):
        notes.append(f"Annotations without a duration are not taken for labels: {instants}.")
    return onsets, spans


def _labels(spans: list[_Span], times: Array) -> tuple[Array | None, Array | None]:
    if not spans:
        return None, None
    labels, repetitions = np.full((2, len(times)), "", dtype=object)
    for span in spans:
        part = slice(*np.searchsorted(times, [span.start, span.stop]))
        labels[part], repetitions[part] = span.text, span.repetition
    return labels, repetitions
