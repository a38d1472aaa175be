"""Where hobby servos were left. They cannot say, and the first pulse must not make them jump."""

import hashlib
import json
import logging
import threading
from pathlib import Path

import numpy as np

from emg_prosthesis._support.files import write_atomically
from emg_prosthesis._support.paths import data_dir
from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands.servos.profile import Profile, Range

# While the servos move, their pulses are saved this often. That is all that a power cut can lose.
_SAVE_SECONDS = 0.1
_LARGEST_BYTES = 4096


def pulses_file(port: str) -> Path:
    """Return the file that has the last pulses of the hand on this port."""
    return data_dir() / "hands" / f"{hashlib.sha256(port.encode()).hexdigest()[:16]}.json"


class LastPulses:
    """A thread of its own saves them, because waiting for the disk could stall the hand."""

    def __init__(self, port: str, profile: Profile, allowed: Range) -> None:
        self._path = pulses_file(port)
        self._keys = [str(servo.id) for servo in profile.servos]
        values = self._read()
        #: These are NaN where nothing is known.
        self.values: Array = np.where(
            (values >= allowed[0]) & (values <= allowed[1]), values, np.nan
        )
        self._saved = self.values
        self._changed, self._closing = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._keep_saving, name="last pulses", daemon=True)
        self._thread.start()

    def note(self, values: Array) -> None:
        """Take in the pulses that the servos get now, with NaN for those that get none."""
        self.values = np.where(np.isnan(values), self.values, values)
        if self._is_unsaved():
            self._changed.set()

    def close(self) -> None:
        """Save what is still unsaved, and end the thread."""
        self._closing.set()
        self._changed.set()
        self._thread.join(2.0)

    def _read(self) -> Array:
        try:
            with self._path.open("rb") as file:
                saved = json.loads(file.read(_LARGEST_BYTES))
            return np.array([float(saved.get(key, "nan")) for key in self._keys])
        except (OSError, ValueError, TypeError, AttributeError, RecursionError, OverflowError):
            return np.full(len(self._keys), np.nan)

    def _is_unsaved(self) -> bool:
        return not np.array_equal(self.values, self._saved, equal_nan=True)

    def _keep_saving(self) -> None:
        last = False
        while not last:
            self._changed.wait()
            self._changed.clear()
            last = self._closing.is_set()
            if self._is_unsaved():
                self._save()
            self._closing.wait(_SAVE_SECONDS)

    def _save(self) -> None:
        self._saved = values = self.values
        known = {k: v for k, v in zip(self._keys, values.tolist(), strict=True) if v == v}
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(self._path, json.dumps(known).encode())
        except (OSError, EmgError):
            # What is on the disk is out of date, and knowing nothing is safer than that.
            try:
                self._path.unlink(missing_ok=True)
            except OSError as error:
                logging.getLogger(__name__).warning("Cannot save the servos' pulses: %s", error)
