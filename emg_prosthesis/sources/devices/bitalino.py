"""A BITalino, over USB or classic Bluetooth. Samples are counts, as in OpenSignals files."""

import contextlib
import time

import numpy as np

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.channels import choose_channels
from emg_prosthesis.signal.stream import Block, StreamInfo
from emg_prosthesis.sources import SourceSettings
from emg_prosthesis.sources.devices.serial import SerialConnection
from emg_prosthesis.sources.supervision.connection import Connection, split_at_gaps
from emg_prosthesis.sources.supervision.reconnecting import DeviceSource, need_port, need_rate
from emg_prosthesis.wire.port import LinkError, Port

BAUD, RATE = 115_200, 1000.0
#: STOP is for a board that streams. IDLE ends any mode, but only from firmware 4.2.
STOP, IDLE, VERSION, RATE_1000 = b"\x00", b"\xff", b"\x07", b"\xc3"
INPUTS = ("A1", "A2", "A3", "A4", "A5", "A6")
#: For one to four channels. A fifth and sixth would have only six bits.
FRAME_SIZES = (3, 4, 6, 7)
_COMMAND_PAUSE = 0.1
_FRAMES_TO_LOCK = 5


def _remainder(value: int) -> int:
    for bit in range(11, 3, -1):
        if value >> bit & 1:
            value ^= 0b10011 << bit - 4
    return value


_CRC_STEP = [_remainder(value) for value in range(4096)]


def is_intact(frame: bytes) -> bool:
    remainder = 0
    for byte in frame:
        remainder = _CRC_STEP[remainder << 8 | byte]
    return remainder == 0


class BitalinoDecoder:
    """Frames have no start byte and a 4-bit CRC, so only a run of numbered ones is believed."""

    def __init__(self, channels: int) -> None:
        self.pending = b""
        self._size = FRAME_SIZES[channels - 1]
        self._shifts = [8 * self._size - 22 - 10 * slot for slot in range(channels)]
        self._next: int | None = None
        self._locked = False

    def feed(self, data: bytes) -> list[Block]:
        buffer, size, at = self.pending + data, self._size, 0
        counts, lost, missing = [], [], 0
        while at + size * (1 if self._locked else _FRAMES_TO_LOCK) <= len(buffer):
            frame = buffer[at : at + size]
            sequence = frame[-1] >> 4
            if not self._locked:
                self._locked = self._starts_a_run(buffer, at)
                if not self._locked:
                    at += 1
                    continue
                # The counter wraps at 16, so a break that seems to lose nothing lost 16.
                missing = 0 if self._next is None else (sequence - self._next) % 16 or 16
            elif sequence != self._next or not is_intact(frame):
                self._locked = False
                continue
            word = int.from_bytes(frame, "little")
            counts.append([word >> shift & 0x3FF for shift in self._shifts])
            lost.append(missing)
            self._next, missing, at = (sequence + 1) % 16, 0, at + size
        self.pending = buffer[at:]
        return split_at_gaps(np.array(counts, dtype=float), np.array(lost))

    def _starts_a_run(self, buffer: bytes, at: int) -> bool:
        size, first = self._size, buffer[at + self._size - 1] >> 4
        frames = (buffer[at + i * size : at + (i + 1) * size] for i in range(_FRAMES_TO_LOCK))
        return all(f[-1] >> 4 == (first + i) % 16 and is_intact(f) for i, f in enumerate(frames))


def version(port: Port) -> str:
    """Stop the board and ask what it is. Empty if it does not say."""
    port.read()
    port.write(STOP if port.read(_COMMAND_PAUSE) else IDLE)
    time.sleep(_COMMAND_PAUSE)
    port.read()
    port.write(VERSION)
    heard, deadline = b"", time.monotonic() + 0.7
    while time.monotonic() < deadline:
        heard = (heard + port.read(0.05))[-256:]
        name, ended, _ = heard.partition(b"BITalino")[2].partition(b"\n")
        if ended:
            return "BITalino" + name.decode(errors="replace").strip()
    return ""


class BitalinoConnection(SerialConnection):
    def close(self) -> None:
        with contextlib.suppress(LinkError):
            self.port.write(STOP)
            time.sleep(_COMMAND_PAUSE)
        super().close()


class BitalinoSource(DeviceSource):
    def __init__(self, settings: SourceSettings) -> None:
        need_port(settings)
        self._inputs = choose_channels(INPUTS, [0], settings.channels)
        if len(self._inputs) > len(FRAME_SIZES):
            raise EmgError("A BITalino has only four channels fine enough for EMG. Choose four.")
        need_rate(settings, RATE, "A BITalino")
        super().__init__(settings)

    def choose_columns(self, connection: Connection) -> list[int]:
        return [sorted(self._inputs).index(chosen) for chosen in self._inputs]

    def connect(self) -> Connection:
        with contextlib.ExitStack() as on_failure:
            port = on_failure.enter_context(contextlib.closing(Port(self.settings.port, BAUD)))
            if not version(port):
                raise LinkError(
                    f"No BITalino answers on {port.name}. Switch it on; if wireless, pair it."
                )
            port.write(RATE_1000)
            time.sleep(_COMMAND_PAUSE)
            port.write(bytes([sum(4 << index for index in self._inputs) + 1]))
            on_failure.pop_all()
        info = StreamInfo(RATE, tuple(INPUTS[i] for i in sorted(self._inputs)), clip=(0, 1023))
        return BitalinoConnection(port, BitalinoDecoder(len(self._inputs)).feed, info)
