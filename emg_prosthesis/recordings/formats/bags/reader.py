"""Reads the EmgChunk messages of a bag: a file, or the folder that `ros2 bag record` makes."""

import json
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from emg_prosthesis._support.optional import require
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.builder import Builder
from emg_prosthesis.recordings.assembly.channels import (
    choose_channels,
    listed,
    numbered,
    tidy_names,
)
from emg_prosthesis.recordings.assembly.folder import natural_order
from emg_prosthesis.recordings.assembly.labels import LabelMap
from emg_prosthesis.recordings.formats.bags.codec import CHANNEL_NAMES, CHUNK, Codec
from emg_prosthesis.recordings.formats.bags.storage import ZSTD_MAGIC, Message, Topic, messages
from emg_prosthesis.recordings.formats.bags.timeline import LabelTimeline
from emg_prosthesis.recordings.formats.library_calls import parsing
from emg_prosthesis.recordings.limits import PIECE_VALUES
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.recordings.resample import TOLERANCE

_KIND = "bag"


def read(path: Path, options: ReadOptions, notes: list[str]) -> Iterator[Recording]:
    codec = Codec()
    timeline = LabelTimeline("" if options.ignore_labels else LabelMap(options.labels).column)
    with tempfile.TemporaryDirectory() as scratch:
        with parsing(_KIND):
            files = [_unpacked(file, Path(scratch)) for file in _files(path)]

        def scan(wanted: Callable[[Topic], bool]) -> Iterator[Message]:
            return (message for file in files for message in messages(file, wanted, notes))

        # Labels may be stored out of step with the signal, so they get a pass of their own.
        signals = {}
        with parsing(_KIND):
            for topic, time, data in scan(lambda t: t.kind == CHUNK or timeline.wants(t)):
                if topic.kind == CHUNK:
                    signals[topic.name] = topic
                elif not options.ignore_labels:
                    timeline.add(topic, time, codec.decode(topic, data))
        signal = _choose_signal(signals, options.variable or options.pattern)
        timeline.choose(signal.name)
        chunks = ((time, codec.decode(signal, data)) for _, time, data in scan(signal.__eq__))
        yield from _pieces(chunks, signal, timeline, options, notes)


def _files(path: Path) -> list[Path]:
    if path.is_file() and path.name != "metadata.yaml":
        return [path]
    folder = path if path.is_dir() else path.parent
    files = [file for file in folder.iterdir() if re.search(r"\.(mcap|db3)(\.zstd)?$", file.name)]
    return sorted((file for file in files if file.stat().st_size), key=natural_order)


def _unpacked(path: Path, scratch: Path) -> Path:
    with path.open("rb") as file:
        if file.read(4) != ZSTD_MAGIC:
            return path
        file.seek(0)
        zstandard = require("zstandard", "bags", "A compressed bag")
        with (scratch / path.name).open("wb") as copy:
            shutil.copyfileobj(zstandard.ZstdDecompressor().stream_reader(file), copy)
    return scratch / path.name


def _choose_signal(signals: dict[str, Topic], asked: str) -> Topic:
    if not signals:
        raise EmgError(f"The bag holds no {CHUNK} messages. Record the topic emg/raw.")
    if len(signals) == 1:
        return next(iter(signals.values()))
    if topic := signals.get(asked) or signals.get(f"/{asked}"):
        return topic
    raise EmgError(
        f"Several topics hold EMG: {listed(list(signals))}. Choose with --pattern TOPIC."
    )


def _pieces(
    chunks: Iterator[tuple[int, Any]],
    signal: Topic,
    timeline: LabelTimeline,
    options: ReadOptions,
    notes: list[str],
) -> Iterator[Recording]:
    batch = _batch(chunks)
    if not batch:
        return
    first = batch[0][1]
    with parsing(_KIND):
        names = tidy_names(json.loads(signal.metadata.get(CHANNEL_NAMES, "[]")))
    names = names if len(names) == first.channel_count else numbered(first.channel_count)
    chosen = choose_channels(names, range(len(names)), options.channels)
    builder = Builder(first.rate or None, [names[index] for index in chosen], options, notes)
    expected, latest = first.first_sample, 0
    while batch:
        starts, lengths = [], []
        for _, chunk in batch:
            _require_alike(first, chunk)
            starts.append(chunk.first_sample != expected)
            lengths.append(len(chunk.samples) // len(names))
            expected = chunk.first_sample + lengths[-1]
        samples = np.concatenate([chunk.samples for _, chunk in batch]).reshape(-1, len(names))
        ends = np.cumsum(lengths)
        jumps = np.zeros(len(samples), dtype=bool)
        jumps[ends - lengths] = starts
        # A chunk is logged with its newest sample.
        ages = (np.repeat(ends, lengths) - 1 - np.arange(len(samples))) / (
            first.rate or builder.rate
        )
        times = np.repeat([time % 2**63 for time, _ in batch], lengths) - (ages * 1e9).astype(
            np.int64
        )
        times = np.maximum.accumulate(np.maximum(times, latest))
        latest = times[-1]
        piece = builder.piece(samples[:, chosen], *timeline.at(times), jumps)
        yield replace(piece, synthetic=any(chunk.synthetic for _, chunk in batch))
        batch = _batch(chunks)
    builder.finish()


def _batch(chunks: Iterator[tuple[int, Any]]) -> list[tuple[int, Any]]:
    batch, values = [], 0
    with parsing(_KIND):
        for time, chunk in chunks:
            if len(chunk.samples):
                batch.append((time, chunk))
                values += len(chunk.samples) + 50
            if values >= PIECE_VALUES:
                break
    return batch


def _require_alike(first: Any, chunk: Any) -> None:
    same_rate = abs(chunk.rate - first.rate) <= TOLERANCE * abs(first.rate)
    if chunk.channel_count != first.channel_count or not same_rate:
        raise EmgError(
            f"The signal changes from {first.channel_count} channels at {first.rate:g} Hz to "
            f"{chunk.channel_count} at {chunk.rate:g} Hz. Split the bag there."
        )
    if len(chunk.samples) % chunk.channel_count:
        raise EmgError(
            f"The chunk at sample {chunk.first_sample} has {len(chunk.samples)} values for "
            f"{chunk.channel_count} channels. Mend the publisher and record again."
        )
