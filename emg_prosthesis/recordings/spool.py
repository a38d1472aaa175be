"""Recordings too long for the memory. Their samples wait in a temporary file."""

import mmap
import tempfile
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.pieces import Marks
from emg_prosthesis.recordings.recording import Recording

#: All samples together may take this much memory.
IN_MEMORY_BYTES = 64 << 20
_TOUCHED_BYTES = 16 << 20
_EXCERPTS = 64


def spooled(streams: Iterable[Iterable[Recording]]) -> list[Recording]:
    """One whole recording for each stream of pieces."""
    with tempfile.SpooledTemporaryFile(IN_MEMORY_BYTES) as file:
        wholes = []
        for pieces in streams:
            marks = Marks()
            for piece in pieces:
                marks.add(piece)
                _write(file, piece.samples)
            wholes.append((marks.whole(replace(piece, samples=np.empty(0))), marks.samples))
        if (size := file.tell()) > IN_MEMORY_BYTES:
            _write(file, np.empty(0))
            pages = _Pages(file.fileno(), size, access=mmap.ACCESS_READ)
            values = np.frombuffer(pages).view(_Spooled)
            values.pages = pages
        else:
            file.seek(0)
            values = np.frombuffer(file.read()).view(np.ndarray)  # type: ignore[assignment]
    recordings, start = [], 0
    for whole, count in wholes:
        stop = start + count * len(whole.channels)
        recordings.append(replace(whole, samples=values[start:stop].reshape(count, -1)))
        start = stop
    return recordings


def excerpts(recordings: Iterable[Recording]) -> list[Array]:
    """The samples, or if they are too many for the memory, stretches from all over them."""
    signals = [recording.samples for recording in recordings]
    if (total := sum(samples.nbytes for samples in signals)) <= IN_MEMORY_BYTES:
        return signals
    parts = []
    for samples in signals:
        stride = len(samples) // -(-_EXCERPTS * samples.nbytes // total)
        length = max(1, stride * IN_MEMORY_BYTES // (4 * total))
        starts = range(0, len(samples) - length + 1, stride)
        parts += [np.array(samples[start : start + length]) for start in starts]
    return parts


def _write(file: Any, samples: Array) -> None:
    try:
        file.write(np.ascontiguousarray(samples, dtype=float).data)
        file.flush()
    except OSError as error:
        raise EmgError(
            f"A long recording needs room in {tempfile.gettempdir()}: {error.strerror}. "
            "Make room, or name another folder in TMPDIR."
        ) from error


class _Pages(mmap.mmap):
    touched = 0


class _Spooled(np.ndarray):
    """A mapped file stays in memory once read, so slicing now and then lets go of all of it.

    That is safe at any time: a page that is needed again is read again.
    """

    pages: _Pages | None = None

    def __array_finalize__(self, origin: Any) -> None:
        self.pages = getattr(origin, "pages", None) if self.base is not None else None

    def __array_wrap__(self, result: Any, context: Any = None, scalar: bool = False) -> Any:
        return result[()] if scalar or not result.ndim else result

    def __getitem__(self, key: Any) -> Any:
        part = super().__getitem__(key)
        if self.pages is not None:
            self.pages.touched += min(part.nbytes, _TOUCHED_BYTES) + mmap.PAGESIZE
            if self.pages.touched > _TOUCHED_BYTES:
                self.pages.touched = 0
                self.pages.madvise(mmap.MADV_DONTNEED)
        return part
