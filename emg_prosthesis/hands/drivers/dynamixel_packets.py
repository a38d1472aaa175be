"""Dynamixel protocol 2.0 on the wire."""

import struct
from collections.abc import Callable, Mapping, Sequence

from emg_prosthesis.wire.frames import Deframer

STATUS, SYNC_READ, SYNC_WRITE, BROADCAST = 0x55, 0x82, 0x83, 0xFE
_HEADER, _MARK = b"\xff\xff\xfd\x00", b"\xff\xff\xfd"
_MAX_LENGTH = 1024
#: The bytes of a reply besides its data.
STATUS_SIZE = 11
#: For each servo, its error byte and its data.
Replies = dict[int, tuple[int, bytes]]


def _crc_of_byte(byte: int) -> int:
    value = byte << 8
    for _ in range(8):
        value = value << 1 ^ 0x18005 if value & 0x8000 else value << 1
    return value


_CRC_TABLE = [_crc_of_byte(byte) for byte in range(256)]


def crc(data: bytes) -> bytes:
    value = 0
    for byte in data:
        value = (value << 8 & 0xFFFF) ^ _CRC_TABLE[value >> 8 ^ byte]
    return value.to_bytes(2, "little")


def packet(servo: int, instruction: int, parameters: bytes = b"") -> bytes:
    body = (bytes([instruction]) + parameters).replace(_MARK, _MARK + b"\xfd")
    data = _HEADER + struct.pack("<BH", servo, len(body) + 2) + body
    return data + crc(data)


def sync_write(address: int, values: Mapping[int, bytes]) -> bytes:
    start = struct.pack("<HH", address, len(next(iter(values.values()))))
    entries = b"".join(bytes([servo]) + data for servo, data in values.items())
    return packet(BROADCAST, SYNC_WRITE, start + entries)


def sync_read(address: int, count: int, servos: Sequence[int]) -> bytes:
    return packet(BROADCAST, SYNC_READ, struct.pack("<HH", address, count) + bytes(servos))


class DynamixelDeframer(Deframer):
    start, header_size = _HEADER, 7

    def size(self, header: bytes) -> int:
        length = int.from_bytes(header[5:], "little")
        return length + 7 if 3 <= length <= _MAX_LENGTH else 0

    def is_intact(self, frame: bytes) -> bool:
        return crc(frame[:-2]) == frame[-2:]


def status_listener(
    servos: Sequence[int], count: int, replies: Replies
) -> Callable[[bytes], Replies | None]:
    """Fills `replies` with answers of `count` bytes, and gives it once every servo is in it."""
    deframer = DynamixelDeframer()

    def hear(data: bytes) -> Replies | None:
        for frame in deframer.feed(data):
            body = frame[7:-2].replace(_MARK + b"\xfd", _MARK)
            if body[0] == STATUS and len(body) == count + 2 and frame[4] in servos:
                replies[frame[4]] = body[1], body[2:]
        return replies if len(replies) == len(servos) else None

    return hear
