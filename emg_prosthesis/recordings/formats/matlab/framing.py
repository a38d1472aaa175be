"""Checks the framing of a MATLAB file first, because SciPy's reader can crash on a damaged one."""

import io
import math
import struct
import zlib
from typing import BinaryIO

from emg_prosthesis.recordings.limits import require_unpacked_size

_MATRIX, _COMPRESSED = 14, 15
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELLS, _STRUCTURE, _OBJECT, _CHARACTERS, _SPARSE, _NUMBERS = 1, 2, 3, 4, 5, range(6, 16)
_COMPLEX = 0x800


def check_framing(file: BinaryIO) -> None:
    """Raises EmgError if the file is too large, and ValueError if it is damaged."""
    order = "<" if file.read(128)[126:] == b"IM" else ">"
    size, elements, total = file.seek(0, io.SEEK_END), [], 0
    file.seek(128)
    # Each variable states its size, so a file that is too large is known without unpacking it.
    while len(tag := file.read(8)) == 8:
        start, (kind, length) = file.tell(), struct.unpack(f"{order}II", tag)
        if start + length > size:
            raise ValueError("it is cut off")
        if kind == _COMPRESSED:
            tag = zlib.decompressobj().decompress(file.read(min(length, 4096)), 8)
        unpacked = 8 + struct.unpack(f"{order}II", tag)[1]
        require_unpacked_size(total := total + unpacked)
        elements.append((start, kind, length, unpacked))
        file.seek(start + length)
    for start, kind, length, unpacked in elements:
        file.seek(start if kind == _COMPRESSED else start - 8)
        if kind == _COMPRESSED:
            element = zlib.decompressobj().decompress(file.read(length), unpacked)
        else:
            element = file.read(unpacked)
        _elements(memoryview(element), order)
    file.seek(0)


def _elements(data: memoryview, order: str) -> list[int]:
    """The types of the elements in `data`, each of them checked."""
    kinds, position = [], 0
    while position < len(data):
        kind, length = struct.unpack_from(f"{order}II", data, position)
        if kind >> 16:  # The data lies within the tag.
            kind, length = kind & 0xFFFF, 0
        body = data[position + 8 : position + 8 + length]
        if len(body) < length or kind not in (*_PLAIN_TYPES, _MATRIX):
            raise ValueError("an element is malformed")
        if kind == _MATRIX and length:
            _check_matrix(body, order)
        kinds.append(kind)
        position += 8 + length + -length % 8
    return kinds


def _check_matrix(body: memoryview, order: str) -> None:
    (flags,) = struct.unpack_from(f"{order}I", body, 8)
    kinds, kind = _elements(body, order), flags & 0xFF
    # SciPy makes room for all the cells that the shape claims, before it reads any.
    if kind in (_CELLS, _STRUCTURE, _OBJECT, _CHARACTERS):
        (length,) = struct.unpack_from(f"{order}I", body, 20)
        if math.prod(struct.unpack_from(f"{order}{min(length // 4, 32)}I", body, 24)) > len(body):
            raise ValueError("a matrix is shorter than its shape")
    if kind in (_CHARACTERS, _SPARSE, *_NUMBERS):
        # Flags, shape and name, and then the data.
        expected = 3 + (3 if kind == _SPARSE else 1) + bool(flags & _COMPLEX)
        if len(kinds) != expected or _MATRIX in kinds:
            raise ValueError("a matrix is malformed")
