"""Where hobby servos were left. They cannot say, and the first pulse must not make them jump."""

import contextlib
import hashlib
import json

import numpy as np

from emg_prosthesis._support.paths import data_dir
from emg_prosthesis._support.types import Array
from emg_prosthesis.hands.servos.profile import Profile, Range


class Memory:
    def __init__(self, port: str, profile: Profile, allowed: Range) -> None:
        self._path = data_dir() / "hands" / f"{hashlib.sha256(port.encode()).hexdigest()[:16]}.json"
        self._keys = [str(servo.id) for servo in profile.servos]
        try:
            saved = json.loads(self._path.read_bytes())
            values = np.array([float(saved.get(key, "nan")) for key in self._keys])
        except (OSError, ValueError, TypeError, AttributeError):
            values = np.full(len(self._keys), np.nan)
        #: NaN where nothing is known.
        self.values: Array = np.where(
            (values >= allowed[0]) & (values <= allowed[1]), values, np.nan
        )
        self._saved = self.values

    def note(self, values: Array) -> None:
        self.values = np.where(np.isnan(values), self.values, values)

    def save(self) -> None:
        """Without fsync, which could stall the hand. A lost file costs one quick first move."""
        if np.array_equal(self.values, self._saved, equal_nan=True):
            return
        self._saved = self.values
        known = {k: v for k, v in zip(self._keys, self.values.tolist(), strict=True) if v == v}
        with contextlib.suppress(OSError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            partial = self._path.with_suffix(".partial")
            partial.write_text(json.dumps(known))
            partial.replace(self._path)
