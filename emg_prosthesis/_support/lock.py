"""Keeps a second running copy away from something. The system lets go when its holder dies."""

import fcntl
import os
import weakref
from pathlib import Path

from emg_prosthesis._support.files import make_private_folder
from emg_prosthesis.errors import EmgError


class InUse(EmgError):
    """Another running copy holds the lock."""


class Lock:
    """`what` starts the sentence that refuses a second holder, as in "The profile anna"."""

    def __init__(self, path: Path, what: str) -> None:
        self._close = None
        try:
            make_private_folder(path.parent)
            file = os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
            self._close = weakref.finalize(self, os.close, file)
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self.release()
            raise InUse(f"{what} is in use by another running copy. End that one first.") from None
        except (OSError, EmgError):
            pass  # the hand must still work from a disk that is full or read-only

    def release(self) -> None:
        if self._close:
            self._close()
