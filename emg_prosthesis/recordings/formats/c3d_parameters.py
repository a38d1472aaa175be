"""The start of a C3D file, cut down to the parameters that lead to its analogue channels.

Vicon's programs repeat parameters, and makers fill groups of their own as they please. The library
refuses a file for either.
"""

import struct
from collections.abc import Iterator
from typing import BinaryIO

_BLOCK, _MOST_BLOCKS = 512, 255
_NEEDED = {b"POINT", b"ANALOG", b"TRIAL", b"FORCE_PLATFORM"}
_BIG_ENDIAN = 86


def needed_start(file: BinaryIO) -> bytes:
    """Returns the header and the needed groups. Of a repeated entry, the first is kept."""
    header = file.read(_BLOCK)
    header += file.read(_BLOCK * max(0, header[0] - 2))
    # Some files state fewer blocks than their parameters fill.
    section = file.read(_BLOCK * _MOST_BLOCKS)
    order = ">" if section[3] == _BIG_ENDIAN else "<"
    (data_block,) = struct.unpack_from(f"{order}H", header, 16)
    entries = list(_entries(section[: _BLOCK * max(section[2], data_block - header[0])], order))
    groups = {-group: name for group, name, _ in entries if group < 0 and name in _NEEDED}
    numbers = {name: number for number, name in reversed(groups.items())}
    kept: dict[tuple[int, bytes], bytes] = {}
    for group, name, body in entries:
        if abs(group) in groups:
            number = numbers[groups[abs(group)]] * (1 if group > 0 else -1)
            size = struct.pack(f"{order}H", len(body) + 2)
            kept.setdefault(
                (number, name), struct.pack("bb", len(name), number) + name + size + body
            )
    content = b"".join(kept.values()) + bytes(2)
    return header + bytes([*section[:2], _MOST_BLOCKS, section[3]]) + content


def _entries(section: bytes, order: str) -> Iterator[tuple[int, bytes, bytes]]:
    """Yields each entry's group, which is negative for a group itself, its name and its body."""
    position = 4
    while position + 2 <= len(section):
        length, group = struct.unpack_from("bb", section, position)
        start = position + 2 + abs(length)
        if not length or not group or start + 2 > len(section):
            return
        (size,) = struct.unpack_from(f"{order}H", section, start)
        # The last entry does not state its size.
        stop = start + size if size >= 2 else min(len(section), start + 0x7FFF)
        yield group, section[position + 2 : start].upper(), section[start + 2 : stop]
        position = stop if size >= 2 else len(section)
