"""Sketches behind a UART, which garbles what they send if the host listens at another baud."""

import fcntl
import struct

import numpy as np

from support.devices.base import Device
from support.devices.sensors import noise

_TCGETS2 = 0x802C542A


def through_uart(data, sent, heard):
    """The receiver waits for a falling edge, and then samples in the middle of its own bits."""
    if abs(heard / sent - 1) < 0.03:
        return data
    bits = np.unpackbits(np.frombuffer(data, np.uint8)[:, None], axis=1, bitorder="little")
    line = np.pad(bits, ((0, 0), (1, 1)), constant_values=((0, 0), (0, 1))).ravel()
    edges = np.flatnonzero(np.diff(line.astype(int), prepend=1) < 0)
    line, received, free = np.append(line, 1), bytearray(), 0.0
    for edge in edges.tolist():
        if edge >= free:
            middles = (edge + (np.arange(8) + 1.5) * sent / heard).astype(int)
            received += np.packbits(line.take(middles, mode="clip"), bitorder="little").tobytes()
            free = edge + 9.5 * sent / heard
    return bytes(received)


def raw(index, channel=0):
    return round(512 + 6 * noise(index, channel))


def envelope(index, channel=0):
    return round(60 + 2 * noise(index, channel))


class Sketch(Device):
    """`line(index)` gives text to be printed, or bytes. A full line holds the sketch back."""

    def __init__(self, line, rate, baud=115200, greeting="", start_seconds=0.0):
        self.line, self.rate, self.baud = line, rate, baud
        self._greeting, self._start_seconds = greeting.encode(), start_seconds
        self._index, self._due, self._idle_baud = 0, None, None

    def plug(self):
        super().plug()
        self._idle_baud = self._host_baud()

    def _host_baud(self):
        return struct.unpack("4I20B2I", fcntl.ioctl(self._slave, _TCGETS2, bytes(44)))[-1]

    def tick(self, now):
        if self._due is None:  # Opening the port resets the board.
            if self._idle_baud not in (None, self._host_baud()):
                self._due = now + 0.3 + self._start_seconds
            return b""
        output = b""
        if now > self._due - self._start_seconds:
            output, self._greeting = self._greeting, b""
        while self._due <= now:
            sent = self.line(self._index)
            sent = sent if isinstance(sent, bytes) else f"{sent}\r\n".encode()
            output += sent
            self._index += 1
            self._due += max(1 / self.rate, 10 * len(sent) / self.baud)
        return output and through_uart(output, self.baud, self._host_baud())
