"""WAV files, as Backyard Brains' SpikeRecorder and sound cards write them, through soundfile."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from emg_prosthesis._support.optional import require
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.builder import Builder
from emg_prosthesis.recordings.assembly.channels import choose_channels, numbered
from emg_prosthesis.recordings.assembly.labels import held_labels
from emg_prosthesis.recordings.formats.library_calls import parsing
from emg_prosthesis.recordings.formats.table.text import TextFile
from emg_prosthesis.recordings.limits import PIECE_VALUES
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.recording import Recording

_KIND = "WAV file"
_HEADER_BYTES = 4096
_EVENT = re.compile(r"^([^#,\n][^,\n]{0,60}),\s*(\d{1,9}(?:\.\d+)?)\s*$", re.MULTILINE)


def read(path: Path, options: ReadOptions, notes: list[str]) -> Iterator[Recording]:
    soundfile = require("soundfile", "formats", "Reading WAV")
    markers = _markers(path, options, notes)
    with parsing(_KIND):
        file = soundfile.SoundFile(path)
    with file:
        if not file.frames and path.stat().st_size > _HEADER_BYTES:
            raise EmgError(
                "The header says that there are no samples, as when the recorder was not stopped. "
                "Mend it with: sox --ignore-length FILE mended.wav"
            )
        names = numbered(file.channels)
        chosen = choose_channels(names, range(len(names)), options.channels)
        builder = Builder(file.samplerate, [names[index] for index in chosen], options, notes)
        # The library scales whole numbers to lie within one, and they are wanted as stored.
        bits = re.fullmatch(r"PCM_[SU]?(\d+)", file.subtype)
        scale, start = 2.0 ** (int(bits[1]) - 1) if bits else 1.0, 0
        while True:
            with parsing(_KIND):
                samples = file.read(max(1, PIECE_VALUES // len(names)), always_2d=True)
            if not len(samples):
                break
            times = (np.arange(len(samples)) + start) / file.samplerate
            yield builder.piece(samples[:, chosen] * scale, held_labels(markers, times))
            start += len(samples)
    builder.finish()


def _markers(path: Path, options: ReadOptions, notes: list[str]) -> list[tuple[float, str]]:
    """SpikeRecorder saves the keys that were pressed beside the file. They may mean anything."""
    events = path.with_name(f"{path.stem}-events.txt")
    if options.ignore_labels or not events.is_file():
        return []
    text = TextFile(events, options.encoding).whole()
    markers = sorted((float(time), name) for name, time in _EVENT.findall(text))
    if markers and not options.labels:
        notes.append(f"To use the markers in {events.name}, name them: --labels 1=close,2=rest.")
    return markers if options.labels else []
