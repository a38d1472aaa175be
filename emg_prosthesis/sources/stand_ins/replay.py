"""A recording, played in real time."""

from bisect import bisect_right
from pathlib import Path

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings import ReadOptions, Recording, read_recording
from emg_prosthesis.recordings.resample import at_rate
from emg_prosthesis.signal.stream import Block
from emg_prosthesis.sources import SourceSettings
from emg_prosthesis.sources.base import Source
from emg_prosthesis.sources.stand_ins.replay_wearer import RecordedWearer, stream_info
from emg_prosthesis.sources.stand_ins.wearer import SampleClock


class Player(Source):
    """Plays from start to end. A break in the recording shows as one lost sample."""

    paced = True

    def __init__(self, recording: Recording, loop: bool = False) -> None:
        self._samples, self._loop = recording.samples, loop
        self._stops = [*(index for index in recording.breaks if index), len(recording.samples)]
        self._pace = SampleClock(recording.rate)
        self._played = self._position = self._lost = 0
        self.info = stream_info(recording)

    def read(self, now: float) -> list[Block]:
        blocks = []
        due = self._pace.due(now, self._played)
        while due > 0 and not self.finished:
            stop = self._stops[bisect_right(self._stops, self._position)]
            samples = self._samples[self._position : min(stop, self._position + due)]
            blocks.append(Block(samples, self._lost))
            due -= len(samples)
            self._played += len(samples)
            self._position += len(samples)
            self._lost = int(self._position == stop)
            if self._position == len(self._samples):
                self._position, self.finished = 0, not self._loop
        return blocks


def open_replay(settings: SourceSettings) -> Source:
    if not settings.file:
        raise EmgError("replay needs a recording. Give one with --file, or file:= in a launch.")
    recording = _read(settings.file, settings, settings.fallback_rate)
    if not settings.follow:
        return Player(recording, settings.loop)
    test = _read(settings.test_file, settings, recording.rate) if settings.test_file else None
    return RecordedWearer(recording, test, settings.seed)


def _read(file: str, settings: SourceSettings, model_rate: float) -> Recording:
    options = ReadOptions(
        rate=settings.rate or None,
        channels=settings.channels,
        labels=settings.labels,
        pattern=settings.pattern,
        encoding=settings.encoding,
        layout=settings.layout,
        variable=settings.variable,
        fallback_rate=model_rate or None,
        ignore_labels=not settings.follow,
    )
    recording = read_recording(Path(file).expanduser(), options)
    return at_rate(recording, model_rate) if model_rate else recording
