"""Saves a recording, all at once or as it is made."""

import contextlib
import os
import secrets
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import BinaryIO, Protocol

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.formats.plain_csv import CsvWriter
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.signal.envelope import looks_like_envelope
from emg_prosthesis.signal.stream import StreamInfo


class Writer(Protocol):
    def write(self, piece: Recording) -> None: ...

    def flush(self) -> None: ...

    def finish(self) -> None: ...


def writer_for(path: Path) -> Callable[[BinaryIO, StreamInfo, bool], Writer]:
    """By the suffix. The last argument of what it returns says whether labels are to come."""
    if path.suffix.lower() == ".csv":
        return CsvWriter
    if path.suffix.lower() == ".mcap":
        from emg_prosthesis.recordings.formats.bags.writer import McapWriter, require_libraries

        require_libraries()
        return McapWriter
    raise EmgError(f"Cannot tell a format from the name {path}. End it in .csv or .mcap.")


def write_recording(path: str | Path, recording: Recording) -> None:
    """As CSV or MCAP, by the suffix. `path` is replaced only once the new file is whole."""
    write_pieces(Path(path), [recording], labelled=bool(recording.contractions))


def write_pieces(path: Path, pieces: Iterable[Recording], labelled: bool) -> None:
    make, rest = writer_for(path), iter(pieces)
    first = next(rest)
    envelope = looks_like_envelope(first.samples, first.rate)
    info = StreamInfo(first.rate, first.channels, envelope, first.synthetic)
    partial = path.with_name(f".{secrets.token_hex(6)}.partial")
    try:
        with _explained(path), partial.open("xb") as file:
            writer = make(file, info, labelled)
            for piece in chain([first], rest):
                writer.write(piece)
            writer.finish()
            file.flush()
            os.fsync(file.fileno())
            partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


class Recorder:
    """Writes straight to `path`, so that a kill or a full disk costs only the last piece."""

    def __init__(self, path: Path, info: StreamInfo, labelled: bool, replace: bool) -> None:
        self._path, self._rate = path, info.rate
        self._whole_bytes = self._samples = 0
        with _explained(path):
            self._file = path.open("wb" if replace else "xb")
        self._writer = writer_for(path)(self._file, info, labelled)

    @property
    def seconds(self) -> float:
        return self._samples / self._rate

    def write(self, piece: Recording) -> None:
        with self._keeping_what_is_whole():
            self._writer.write(piece)
            self._writer.flush()
        self._whole_bytes = self._file.tell()
        self._samples += len(piece.samples)

    def close(self) -> None:
        if not self._file.closed:
            with self._keeping_what_is_whole(), self._file:
                self._writer.finish()
                self._file.flush()
                os.fsync(self._file.fileno())

    @contextlib.contextmanager
    def _keeping_what_is_whole(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            with contextlib.suppress(OSError):
                self._file.close()
            with contextlib.suppress(OSError):
                os.truncate(self._path, self._whole_bytes)
            raise EmgError(
                f"Cannot go on writing {self._path}: {error.strerror}. The first "
                f"{self.seconds:.1f} s are saved in it. Make room, and record the rest."
            ) from error


@contextlib.contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise EmgError(
            f"Cannot write {path}: {error.strerror}. Check the folder and the free space."
        ) from error
