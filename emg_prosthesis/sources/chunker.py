"""Gathers a source's samples into the chunks that complete a decision."""

from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.signal.stream import StreamInfo
from emg_prosthesis.signal.windows import STEP_SECONDS, decision_step
from emg_prosthesis.sources.base import Source
from emg_prosthesis.sources.supervision.backlog import STALE_SECONDS, BacklogGuard

_RETRY_SECONDS = 0.004
_SOONEST_SECONDS = 0.001


@dataclass(frozen=True, eq=False)
class Batch:
    first_sample: int
    samples: Array
    info: StreamInfo


class Chunker:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.received = self.lost = self.gaps = 0
        #: Seconds until `poll` is next worth calling.
        self.wait = STEP_SECONDS
        self._guard = BacklogGuard()
        self._info: StreamInfo | None = None
        self._pending: list[Array] = []
        self._first = self._end = 0
        self._arrived = -np.inf
        self._in_gap = False

    def problem(self, now: float) -> str:
        return self._guard.problem(now) or self.source.problem

    def poll(self, now: float) -> list[Batch]:
        blocks, info = self.source.read(now), self.source.info
        if info is None:
            self.wait = STEP_SECONDS
            return []
        if self._info not in (None, info):
            self._skip(1)
        self._info = info
        step, chunks = decision_step(info.rate), []
        count = sum(len(block.samples) for block in blocks)
        self.received += count
        live = self.source.paced or not count or self._guard.is_live(count, info.rate, now)
        for block in blocks:
            if block.lost or not live:
                # What came before the gap still counts if it is on time for a decision.
                if self._pending and (self.source.paced or self._completes(step)):
                    chunks.append(self._take(info))
                self._skip(block.lost + (0 if live else len(block.samples)))
            if live and len(block.samples):
                self._pending.append(block.samples)
                self._end += len(block.samples)
                self._in_gap = False
        if self._pending and (self._completes(step) or self.source.finished):
            chunks.append(self._take(info))
        if count:
            self._arrived = now
        due = max((step - self._end % step) / info.rate, _SOONEST_SECONDS)
        if not count:
            due = _RETRY_SECONDS if now - self._arrived < STALE_SECONDS else STEP_SECONDS
            due = max(due, min(0.25 / info.rate, STEP_SECONDS))
        self.wait = min(due, 2 * STEP_SECONDS)
        return chunks

    def _completes(self, step: int) -> bool:
        return self._end // step > self._first // step

    def _take(self, info: StreamInfo) -> Batch:
        chunk = Batch(self._first, np.concatenate(self._pending), info)
        self._pending, self._first = [], self._end
        return chunk

    def _skip(self, count: int) -> None:
        self.gaps += not self._in_gap
        self.lost += count + self._end - self._first
        self._first = self._end = self._end + count
        self._pending, self._in_gap = [], True
