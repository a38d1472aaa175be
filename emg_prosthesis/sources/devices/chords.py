"""A board with Upside Down Labs' Chords firmware, which sends nothing until it is told to."""

import contextlib
import re
import time

import numpy as np

from emg_prosthesis.recordings.assembly.channels import numbered
from emg_prosthesis.signal.stream import Block, StreamInfo
from emg_prosthesis.sources import SourceSettings
from emg_prosthesis.sources.devices.serial import SerialConnection
from emg_prosthesis.sources.supervision.connection import Connection, split_at_gaps
from emg_prosthesis.sources.supervision.rate import measure_rate, settle_rate
from emg_prosthesis.sources.supervision.reconnecting import DeviceSource, need_port
from emg_prosthesis.wire.frames import Deframer
from emg_prosthesis.wire.port import LinkError, Port

#: The usual speed has a second turn, because an Uno may still be starting during its first.
BAUDS = (230_400, 115_200, 230_400)
SYNC, END = b"\xc7\x7c", 1
_MOST_CHANNELS, _PACKETS_TO_LOCK = 16, 4
# Older firmware waits for a second of silence before it takes a command.
_ANSWER_SECONDS, _LISTEN_SECONDS, _MEASURE_SECONDS = 1.4, 0.1, 1.0
_BOARD_NAME = re.compile(rb"^([A-Z][A-Z0-9]*(?:-[A-Z0-9]+)+)\r\n", re.MULTILINE)


class ChordsDecoder(Deframer):
    """A packet has two sync bytes, a counter, a big-endian value for each channel, and END."""

    start, header_size = SYNC, len(SYNC)

    def __init__(self, channels: int) -> None:
        super().__init__()
        self._size = 2 * channels + 4
        self._expected: int | None = None

    def size(self, header: bytes) -> int:
        return self._size

    def is_intact(self, frame: bytes) -> bool:
        return frame[-1] == END

    def blocks(self, data: bytes) -> list[Block]:
        packets, lost = self.feed(data), []
        for packet in packets:
            lost.append(0 if self._expected is None else (packet[2] - self._expected) % 256)
            self._expected = packet[2] + 1
        values = np.frombuffer(b"".join(packet[3:-1] for packet in packets), ">u2")
        return split_at_gaps(values.reshape(-1, self._size // 2 - 2).astype(float), np.array(lost))


def channels_in(data: bytes) -> int:
    """Count the channels in a run of whole packets. With no such run, the answer is 0."""
    for channels in range(1, _MOST_CHANNELS + 1):
        packet = re.escape(SYNC) + b".{%d}\\x01" % (2 * channels + 1)
        if re.search(b"(?:%s){%d}" % (packet, _PACKETS_TO_LOCK), data, re.DOTALL):
            return channels
    return 0


def is_streaming(port: Port) -> bool:
    """Listen for packets, as a board sends them after its reader was killed. Nothing is sent."""
    for baud in dict.fromkeys(BAUDS):
        port.set_baud(baud)
        if channels_in(_hear(port, _LISTEN_SECONDS)):
            return True
    return False


def probe(port: Port, bauds: tuple[int, ...] = BAUDS) -> str:
    """Ask the board for its name, and leave the port at its speed. Silence gives no text."""
    for baud in bauds:
        port.set_baud(baud)
        port.write(b"WHORU\n")
        heard, deadline = b"", time.monotonic() + _ANSWER_SECONDS
        while time.monotonic() < deadline:
            heard = (heard + port.read(0.05))[-256:]
            if name := _BOARD_NAME.search(heard):
                return f"a board with the Chords firmware ({name[1].decode()})"
    return ""


class ChordsConnection(SerialConnection):
    def close(self) -> None:
        with contextlib.suppress(LinkError):
            self.port.write(b"STOP\n")
            time.sleep(_LISTEN_SECONDS)
        super().close()


class ChordsSource(DeviceSource):
    def __init__(self, settings: SourceSettings) -> None:
        need_port(settings)
        super().__init__(settings)

    def connect(self) -> Connection:
        with contextlib.ExitStack() as on_failure:
            port = on_failure.enter_context(contextlib.closing(Port(self.settings.port, BAUDS[0])))
            connection = self._measure(port, self._start(port))
            on_failure.pop_all()
        return connection

    def _start(self, port: Port) -> int:
        """Make the board send, and return the number of its channels."""
        if not is_streaming(port):
            if not probe(port, (self.settings.baud,) * 3 if self.settings.baud else BAUDS):
                raise LinkError(f"No Chords firmware answers on {port.name}. Check the sketch.")
            port.write(b"START\n")
        deadline = time.monotonic() + 2 * _ANSWER_SECONDS
        while time.monotonic() < deadline:
            if channels := channels_in(_hear(port, _LISTEN_SECONDS)):
                return channels
        raise LinkError(f"The Chords firmware on {port.name} sends no samples. Reset the board.")

    def _measure(self, port: Port, channels: int) -> Connection:
        """The rate is a constant in the sketch, and the board does not tell it."""
        decoder, blocks, arrivals, count = ChordsDecoder(channels), list[Block](), [], 0
        deadline = time.monotonic() + _MEASURE_SECONDS
        while time.monotonic() < deadline:
            if new := decoder.blocks(port.read(0.05)):
                blocks += new
                count += sum(len(block.samples) + block.lost for block in new)
                arrivals.append((time.monotonic(), count))
        if (measured := measure_rate(arrivals)) is None:
            raise LinkError(f"{port.name} has gone silent. Check the cable and the board's power.")
        before = self.info.rate if self.info else 0.0
        rate = settle_rate(measured, self.settings.rate, self.settings.fallback_rate, before)
        connection = ChordsConnection(
            port, decoder.blocks, StreamInfo(rate, tuple(numbered(channels)))
        )
        connection.first = np.concatenate([block.samples for block in blocks])
        return connection


def _hear(port: Port, seconds: float) -> bytes:
    heard, deadline = b"", time.monotonic() + seconds
    while time.monotonic() < deadline:
        heard += port.read(0.02)
    return heard
