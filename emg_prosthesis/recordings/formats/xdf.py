"""XDF files, which LSL's LabRecorder writes, through pyxdf. A marker stream gives the labels."""

import io
import logging
import struct
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO
from xml.etree import ElementTree

import numpy as np

from emg_prosthesis._support.optional import require
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly import stamps
from emg_prosthesis.recordings.assembly.builder import Builder
from emg_prosthesis.recordings.assembly.channels import choose_channels, listed, note_left_out
from emg_prosthesis.recordings.assembly.labels import LabelMap, held_labels, spelled
from emg_prosthesis.recordings.formats.library_calls import parsing
from emg_prosthesis.recordings.formats.table.stream_columns import stream_channels
from emg_prosthesis.recordings.limits import MAX_COLUMNS, PIECE_VALUES, require_unpacked_size
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.recording import Recording

_KIND = "XDF file"
_HEADER, _SAMPLES = 2, 3
_MAX_HEADER_BYTES = 1 << 22
Streams = dict[int, ElementTree.Element]


def read(path: Path, options: ReadOptions, notes: list[str]) -> Iterator[Recording]:
    pyxdf = require("pyxdf", "formats", "Reading XDF")
    logging.getLogger("pyxdf").setLevel(logging.CRITICAL)
    require_unpacked_size(path.stat().st_size)
    with parsing(_KIND), path.open("rb") as file:
        streams, whole = _survey(file)
        signal = _choose_signal(streams, options.variable)
        marker = None if options.ignore_labels else _choose_markers(streams, options, notes)
        file.seek(0)
        wanted = [signal] if marker is None else [signal, marker]
        content: BinaryIO = file
        if whole < path.stat().st_size:  # pyxdf would fill the last chunk up with stale values
            notes.append("The file is cut off. Its whole chunks are read.")
            content = io.BytesIO(file.read(whole))
        loaded = pyxdf.load_xdf(content, select_streams=wanted, dejitter_timestamps=False)[0]
        by_number = {stream["info"]["stream_id"]: stream for stream in loaded}
        samples, times = by_number[signal]["time_series"], by_number[signal]["time_stamps"]
        markers = [] if marker is None else _markers(by_number[marker], notes)
        declared = float(streams[signal].findtext("nominal_srate") or 0)
    if not len(samples):
        return
    described = streams[signal].findall("desc/channels/channel")
    labels, kinds = ([each.findtext(key) or "" for each in described] for key in ("label", "type"))
    names, usual = stream_channels(labels, samples, kinds)
    chosen = choose_channels(names, usual, options.channels)
    if not options.channels:
        note_left_out([name for index, name in enumerate(names) if index not in chosen], notes)
    rate = stamps.true_rate(times, declared)
    if declared and rate and rate != declared and options.rate is None:
        notes.append(f"The stream declares {declared:g} Hz, but its times say {rate:g} Hz.")
    builder = Builder(rate, [names[index] for index in chosen], options, notes)
    pace = rate or builder.rate
    jumps = stamps.lost_before(times, pace, stamps.jitter(times, pace)) > 0
    size = max(1, PIECE_VALUES // len(names))
    for start in range(0, len(samples), size):
        part = slice(start, start + size)
        with np.errstate(invalid="ignore"):
            values = samples[part][:, chosen].astype(float)
        marked = held_labels(markers, times[part])
        yield builder.piece(values, marked, jumps=jumps[part], times=times[part])
    builder.finish()


def _survey(file: BinaryIO) -> tuple[Streams, int]:
    """The streams that have samples, and where the last whole chunk ends.

    The counts are checked, because pyxdf makes room for whatever a chunk claims.
    """
    size, headers, filled = file.seek(0, 2), {}, set()
    file.seek(4)
    while (whole := file.tell()) < size:
        length = _count(file)
        if (end := file.tell() + length) > size:
            break
        if length < 2:
            raise ValueError("a chunk is malformed")
        tag, number = struct.unpack("<HI", file.read(6).ljust(6, b"\0"))
        if tag == _HEADER and 6 < length < _MAX_HEADER_BYTES:
            headers[number] = ElementTree.fromstring(file.read(length - 6).decode(errors="replace"))
            if not 0 < _width(headers[number]) <= MAX_COLUMNS:
                raise EmgError(f"A stream's channels are not within the limit of {MAX_COLUMNS}.")
        elif tag == _HEADER or (tag == _SAMPLES and number not in headers):
            raise ValueError("a stream's header is malformed")
        elif tag == _SAMPLES and (count := _count(file)):
            if count * _width(headers[number]) > length:
                raise ValueError("a chunk is shorter than its samples")
            filled.add(number)
        file.seek(end)
    return {number: header for number, header in headers.items() if number in filled}, whole


def _count(file: BinaryIO) -> int:
    """The first byte says how many bytes the number has."""
    width = int.from_bytes(file.read(1), "little")
    if width not in (1, 4, 8):
        raise ValueError("a length is malformed")
    return int.from_bytes(file.read(width).ljust(width, b"\xff"), "little")


def _width(header: ElementTree.Element) -> int:
    return int(header.findtext("channel_count") or 0)


def _names(streams: Streams) -> dict[int, str]:
    return {number: header.findtext("name") or "" for number, header in streams.items()}


def _holds_markers(header: ElementTree.Element) -> bool:
    kind = (header.findtext("type") or "").lower()
    irregular = not float(header.findtext("nominal_srate") or 0)
    return header.findtext("channel_format") == "string" or (irregular and "marker" in kind)


def _choose_signal(streams: Streams, asked: str) -> int:
    names = _names({n: header for n, header in streams.items() if not _holds_markers(header)})
    typed = [n for n in names if (streams[n].findtext("type") or "").upper() == "EMG"]
    found = typed or [n for n in names if "emg" in names[n].lower()] or list(names)
    if asked:
        found = [number for number in names if asked in (names[number], str(number))]
    if len(found) == 1:
        return found[0]
    if not names:
        raise EmgError("No stream in the file holds numbers. Record it again with the EMG.")
    shown = listed([f"{name} ({number})" for number, name in names.items()])
    raise EmgError(f"Choose the EMG stream with --variable, by name or number, from: {shown}.")


def _choose_markers(streams: Streams, options: ReadOptions, notes: list[str]) -> int | None:
    names = _names({n: header for n, header in streams.items() if _holds_markers(header)})
    asked, shown = LabelMap(options.labels).column, listed(list(names.values())) or "none"
    found = [number for number, name in names.items() if asked in ("", name)]
    if asked and not found:
        raise EmgError(f"There is no marker stream {asked!r} for --labels. The file has: {shown}.")
    if len(found) > 1:
        notes.append(f"Several streams hold markers: {shown}. Choose with --labels column=NAME.")
    return found[0] if len(found) == 1 else None


def _markers(stream: Any, notes: list[str]) -> list[tuple[float, str]]:
    """A marker that cannot name a gesture, such as a line of XML, is passed over."""
    markers = []
    for time, values in zip(stream["time_stamps"].tolist(), stream["time_series"], strict=True):
        with suppress(EmgError):
            markers.append((time, spelled(values[0])))
    if odd := len(stream["time_stamps"]) - len(markers):
        notes.append(f"Markers that cannot name a gesture are passed over: {odd}.")
    return sorted(markers, key=lambda marker: marker[0])
