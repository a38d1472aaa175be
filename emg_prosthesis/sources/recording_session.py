"""Records from a source, following a script of prompts."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.guided.prompts import Prompt
from emg_prosthesis.recordings.guided.script import Script, Step
from emg_prosthesis.recordings.pieces import joined
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.recordings.writing import Recorder
from emg_prosthesis.signal.stream import Block
from emg_prosthesis.sources.base import Source

POLL_SECONDS = 0.02
WRITE_SECONDS = 0.25
#: After this long without a sample, the next does not follow on, whatever the source says.
STALL_SECONDS = 1.0
GIVE_UP_SECONDS = 20.0


class GuidedRecording:
    """Call `poll` until it returns False, and then `close`. The file appears with the signal."""

    def __init__(
        self,
        source: Source,
        steps: Sequence[Step],
        path: Path,
        replace: bool,
        show: Callable[[Prompt, int], None],
        warn: Callable[[str], None],
    ) -> None:
        self._source, self._steps, self._path, self._replace = source, steps, path, replace
        self._show, self._warn = show, warn
        self._script: Script | None = None
        self._recorder: Recorder | None = None
        self._waiting: list[Recording] = []
        self._heard: float | None = None
        self._written = 0.0
        self._shown = -1
        self._problem = ""
        self.gaps = 0

    @property
    def seconds(self) -> float:
        return self._recorder.seconds if self._recorder else 0.0

    @property
    def complete(self) -> bool:
        return bool(self._script and self._script.finished)

    def run(self, until: Callable[[], bool]) -> None:
        while self.poll(time.monotonic()) and not until():
            time.sleep(POLL_SECONDS)

    def poll(self, now: float) -> bool:
        blocks = [block for block in self._source.read(now) if len(block.samples)]
        silence = 0.0 if self._heard is None else now - self._heard
        self._heard = now if blocks or self._heard is None else self._heard
        if self._source.problem not in ("", self._problem):
            self._warn(self._source.problem)
        self._problem = self._source.problem
        if blocks:
            if silence > STALL_SECONDS and not self._source.paced:
                blocks[0] = Block(blocks[0].samples, lost=1)
            self._take(blocks, now)
        elif silence > GIVE_UP_SECONDS:
            saved = f" The first {self.seconds:.1f} s are in {self._path}." * bool(self.seconds)
            raise EmgError(
                f"No signal has come for {GIVE_UP_SECONDS:g} s.{saved}\n"
                + (self._problem or "Check the sensor with: emg-prosthesis doctor")
            )
        if now - self._written >= WRITE_SECONDS:
            self._write()
            self._written = now
        return not (self.complete or self._source.finished)

    def close(self) -> None:
        try:
            self._write()
        finally:
            if self._recorder:
                self._recorder.close()

    def _take(self, blocks: list[Block], now: float) -> None:
        info = self._source.info
        assert info is not None
        if self._script is None:
            labelled = any(prompt.recording for prompt, _ in self._steps)
            self._recorder = Recorder(self._path, info, labelled, self._replace)
            self._script, self._info = Script(self._steps, info), info
            self._shown = -1 if labelled else 0
            blocks[0] = Block(blocks[0].samples)
            for note in self._source.notes:
                if note not in self._problem:
                    self._warn(note)
        elif (info.rate, info.channels) != (self._info.rate, self._info.channels):
            raise EmgError(
                f"The source changed its rate or channels. What came before is in {self._path}; "
                "record the rest in another file."
            )
        for block in blocks:
            self.gaps += bool(block.lost)
            self._waiting += self._script.take(block, self._shown)
        if not self._script.finished:
            prompt = self._script.prompt
            if self._shown != self._script.step:
                self._source.follow(prompt, now)
            self._shown = self._script.step
            self._show(prompt, self._shown)

    def _write(self) -> None:
        pieces, self._waiting = self._waiting, []
        if self._recorder and pieces:
            self._recorder.write(joined(pieces))
