"""glibc keeps freed memory for itself, and training frees a great deal."""

import ctypes
import sys
from functools import cache

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def give_back_large_arrays() -> None:
    """From now on, as soon as they are freed."""
    _glibc("mallopt", _M_MMAP_THRESHOLD, 2 << 20)
    _glibc("mallopt", _M_TRIM_THRESHOLD, 8 << 20)


def give_back_the_gaps() -> None:
    """The free pages between the arrays that are kept."""
    _glibc("malloc_trim", 0)


def _glibc(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(_libc(), name, None)):
        function(*arguments)


@cache
def _libc() -> ctypes.CDLL:
    return ctypes.CDLL(None)
