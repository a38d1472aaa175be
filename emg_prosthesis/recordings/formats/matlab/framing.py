"""Checks the framing of a MATLAB file first, because SciPy's reader can crash on a damaged one."""

import io
import struct
import zlib
from typing import BinaryIO

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.limits import MAX_UNPACKED_BYTES

_MATRIX, _COMPRESSED = 14, 15
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CHARACTERS, _SPARSE, _NUMBERS = 4, 5, range(6, 16)
_COMPLEX = 0x800


def check_framing(file: BinaryIO) -> None:
    """Raises EmgError if the file is too large or too new, and ValueError if it is damaged."""
    header = file.read(128)
    if header.startswith(b"MATLAB 7.3"):
        raise EmgError("MATLAB's -v7.3 format is not read. Save the file with -v7.")
    order = "<" if header[126:] == b"IM" else ">"
    room = MAX_UNPACKED_BYTES
    while len(tag := file.read(8)) == 8:
        kind, length = struct.unpack(f"{order}II", tag)
        if kind == _COMPRESSED:
            unpacker = zlib.decompressobj()
            element = unpacker.decompress(_read(file, length), room + 1)
        else:
            element = tag + _read(file, length)
        if (room := room - len(element)) < 0:
            raise EmgError("The file unpacks to more than the limit of 2 GB. Split it, or use CSV.")
        _elements(memoryview(element), order)
    file.seek(0)


def _read(file: BinaryIO, length: int) -> bytes:
    start = file.tell()
    if file.seek(0, io.SEEK_END) - start < length:
        raise ValueError("it is cut off")
    file.seek(start)
    return file.read(min(length, MAX_UNPACKED_BYTES + 1))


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
    if kind in (_CHARACTERS, _SPARSE, *_NUMBERS):
        # Flags, shape and name, and then the data.
        expected = 3 + (3 if kind == _SPARSE else 1) + bool(flags & _COMPLEX)
        if len(kinds) != expected or _MATRIX in kinds:
            raise ValueError("a matrix is malformed")
