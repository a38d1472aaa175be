"""Finding checksummed frames in a stream of bytes, and the frames of our own firmware."""

from abc import ABC, abstractmethod
from binascii import crc_hqx


class Deframer(ABC):
    """Skips whatever is not a good frame, and keeps at most one unfinished frame."""

    #: What every frame starts with, and how many bytes are needed to know its size.
    start: bytes
    header_size: int

    def __init__(self) -> None:
        self.pending = b""

    @abstractmethod
    def size(self, header: bytes) -> int:
        """The whole frame's size, or 0 if no frame has this header."""

    @abstractmethod
    def is_intact(self, frame: bytes) -> bool: ...

    def feed(self, data: bytes) -> list[bytes]:
        buffer, at = self.pending + data, 0
        frames: list[bytes] = []
        while (found := buffer.find(self.start, at)) >= 0:
            header = buffer[found : found + self.header_size]
            size = self.size(header) if len(header) == self.header_size else self.header_size
            if found + size > len(buffer):
                self.pending = buffer[found:]
                return frames
            if size and self.is_intact(frame := buffer[found : found + size]):
                frames.append(frame)
                at = found + size
            else:
                at = found + 1
        self.pending = buffer[max(at, len(buffer) - len(self.start) + 1) :]
        return frames


SAMPLES, TARGETS, PULSES = b"ETP"


class FirmwareDeframer(Deframer):
    """A5, kind, payload size, payload, then CRC-16/XMODEM of all that, high byte first."""

    start, header_size = b"\xa5", 3

    def size(self, header: bytes) -> int:
        return header[2] + 5 if header[1] in (SAMPLES, TARGETS, PULSES) else 0

    def is_intact(self, frame: bytes) -> bool:
        return crc_hqx(frame, 0) == 0


def firmware_frame(kind: int, payload: bytes) -> bytes:
    body = FirmwareDeframer.start + bytes([kind, len(payload)]) + payload
    return body + crc_hqx(body, 0).to_bytes(2, "big")


#: firmware/one_board sends this among its samples, to say that it is a hand as well.
HAS_SERVOS = firmware_frame(PULSES, b"")
