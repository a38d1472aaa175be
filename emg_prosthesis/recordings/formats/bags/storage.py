"""The messages in an MCAP or SQLite file, as far as the file goes.

The usual readers start from an index at the end, which a bag that was cut off does not have.
"""

import io
import os
import shutil
import sqlite3
import struct
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from emg_prosthesis._support.optional import require
from emg_prosthesis.recordings.limits import MAX_RECORD_BYTES

ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"
CUT_OFF = "The bag is cut off or damaged. What is whole of it is read."
_FOOTER, _SCHEMA, _CHANNEL, _MESSAGE, _CHUNK, _DATA_END = 0x02, 0x03, 0x04, 0x05, 0x06, 0x0F


@dataclass(frozen=True)
class Topic:
    name: str
    kind: str
    definition: str = field(default="", compare=False)
    metadata: dict[str, str] = field(default_factory=dict, compare=False)


Message = tuple[Topic, int, bytes]  # with the time of logging, in nanoseconds


def messages(path: Path, wanted: Callable[[Topic], bool], notes: list[str]) -> Iterator[Message]:
    with path.open("rb") as file:
        is_mcap = file.read(8).startswith(b"\x89MCAP")
        found = _Mcap(wanted).records(file) if is_mcap else _sqlite(path, wanted)
        for message in found:
            if message is not None:
                yield message
            elif CUT_OFF not in notes:
                notes.append(CUT_OFF)


def unpack(data: bytes, compression: str) -> bytes:
    """As much as can be had, up to the limit on a record."""
    if compression == "zstd":
        zstandard = require("zstandard", "bags", "A compressed bag")
        with zstandard.ZstdDecompressor().stream_reader(data) as stream:
            parts = iter(lambda: stream.read(1 << 20), b"")
            return b"".join(p for _, p in zip(range(MAX_RECORD_BYTES >> 20), parts, strict=False))
    if compression == "lz4":
        frame = require("lz4.frame", "bags", "A compressed bag")
        return bytes(frame.LZ4FrameDecompressor().decompress(data, MAX_RECORD_BYTES))
    return data


class _Mcap:
    """Yields None where something is missing."""

    def __init__(self, wanted: Callable[[Topic], bool]) -> None:
        self._wanted = wanted
        self._schemas: dict[int, tuple[str, str]] = {}
        self._topics: dict[int, Topic] = {}

    def records(self, file: BinaryIO, in_chunk: bool = False) -> Iterator[Message | None]:
        while len(head := file.read(9)) == 9:
            opcode, length = struct.unpack("<BQ", head)
            if opcode in (_DATA_END, _FOOTER):
                return
            if not opcode or length > MAX_RECORD_BYTES:
                break
            body = file.read(length)
            whole = len(body) == length
            if opcode == _CHUNK and not in_chunk and len(body) > 48:
                yield from self._chunk(io.BytesIO(body), whole)
            elif not whole:
                break
            elif opcode == _MESSAGE:
                channel, _, time = struct.unpack_from("<HIQ", body)
                if topic := self._topics.get(channel):
                    yield topic, time, body[22:]
            elif opcode in (_SCHEMA, _CHANNEL):
                self._declare(opcode, io.BytesIO(body))
        if head or not in_chunk:
            yield None

    def _chunk(self, body: io.BytesIO, whole: bool) -> Iterator[Message | None]:
        (checksum,) = struct.unpack("<24xI", body.read(28))
        compression = _text(body)
        (length,) = struct.unpack("<Q", body.read(8))
        records = unpack(body.read(min(length, MAX_RECORD_BYTES)), compression)
        if whole and checksum and zlib.crc32(records) != checksum:
            yield None
        else:
            yield from self.records(io.BytesIO(records), in_chunk=True)

    def _declare(self, opcode: int, body: io.BytesIO) -> None:
        (number,) = struct.unpack("<H", body.read(2))
        if opcode == _SCHEMA:
            kind, encoding, definition = _text(body), _text(body), _text(body)
            self._schemas[number] = kind, definition if encoding == "ros2msg" else ""
            return
        (schema,) = struct.unpack("<H", body.read(2))
        name, encoding, entries = _text(body), _text(body), _sized(body)
        pairs, metadata = io.BytesIO(entries), {}
        while pairs.tell() < len(entries):
            key = _text(pairs)
            metadata[key] = _text(pairs)
        topic = Topic(name, *self._schemas.get(schema, ("", "")), metadata)
        if encoding == "cdr" and self._wanted(topic):
            self._topics[number] = topic


def _sized(body: io.BytesIO) -> bytes:
    return body.read(struct.unpack("<I", body.read(4))[0])


def _text(body: io.BytesIO) -> str:
    return _sized(body).decode(errors="replace")


@contextmanager
def _whole_pages(path: Path) -> Iterator[Path]:
    """SQLite would fill the rest of a cut page with zeros, which could pass for samples."""
    with path.open("rb") as file:
        (page,) = struct.unpack(">16xH", file.read(18))
    size = path.stat().st_size
    if not (excess := size % (65_536 if page == 1 else page)):
        yield path
        return
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(shutil.copyfile(path, Path(scratch, path.name)))
        os.truncate(copy, size - excess)
        yield copy


def _sqlite(path: Path, wanted: Callable[[Topic], bool]) -> Iterator[Message | None]:
    # After a kill, the newest messages are in the write-ahead log, which `immutable` would skip.
    mode = "mode=ro" if Path(f"{path}-wal").exists() else "immutable=1"
    with (
        _whole_pages(path) as whole,
        closing(sqlite3.connect(f"{whole.absolute().as_uri()}?{mode}", uri=True)) as database,
    ):
        database.execute("PRAGMA writable_schema = ON")  # lets a file that is too short open
        definitions = {}
        if database.execute(
            "SELECT 1 FROM sqlite_master WHERE name = 'message_definitions'"
        ).fetchall():
            definitions = dict(
                database.execute(
                    "SELECT topic_type, encoded_message_definition FROM message_definitions "
                    "WHERE encoding = 'ros2msg'"
                )
            )
        topics = {
            number: topic
            for number, name, kind in database.execute("SELECT id, name, type FROM topics")
            if wanted(topic := Topic(name, kind, definitions.get(kind, "")))
        }
        numbers = ",".join(str(int(number)) for number in topics)
        query = f"SELECT topic_id, timestamp, data FROM messages WHERE topic_id IN ({numbers})"
        try:
            for number, time, data in database.execute(f"{query} ORDER BY id"):
                yield (topics[number], time, data) if data else None
        except sqlite3.DatabaseError:
            yield None
