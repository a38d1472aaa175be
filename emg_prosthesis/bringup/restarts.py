"""Starting a dead process again: how long to wait, and what the new one is told."""

import contextlib
import json
import os
import signal
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from emg_prosthesis._support.paths import data_dir
from emg_prosthesis._support.process import BAD_INPUT
from emg_prosthesis.errors import EmgError

VARIABLE = "EMG_PROSTHESIS_RESTART"
#: Others may take a second to discover the new process, and must still hear of the outage.
FIRST_PAUSE, LONGEST_PAUSE = 2.0, 5.0
#: Input that was refused stays bad until someone mends it.
PAUSE_AFTER_REFUSAL = 20.0
#: A process that lives this long starts the back-off afresh.
HEALTHY_SECONDS = 60.0


@dataclass(frozen=True)
class Restart:
    """The new process sits out the pause itself, so that it can report the outage meanwhile."""

    cause: str
    pause: float

    def words(self, name: str) -> str:
        return f"{name} is down, because its process {self.cause}. It is being started again."

    def environment(self) -> dict[str, str]:
        return {VARIABLE: json.dumps([self.cause, self.pause])}

    @staticmethod
    def of_this_process() -> "Restart | None":
        return Restart(*json.loads(told)) if (told := os.environ.get(VARIABLE)) else None


class BackOff:
    """Doubles the pause each time that one process dies young."""

    def __init__(self, now: float) -> None:
        self._started, self._pause = now, 0.0

    def after_exit(self, code: int, now: float) -> tuple[float, Restart]:
        """Give the seconds to wait before starting the next process, and what to tell it."""
        lived = now - self._started
        # One that dies before its pause is over must not be started in a tight loop.
        wait = min(max(self._pause - lived, 0.0), FIRST_PAUSE)
        doubled = 0.0 if lived > HEALTHY_SECONDS else min(2 * self._pause, LONGEST_PAUSE)
        self._pause = PAUSE_AFTER_REFUSAL if code == BAD_INPUT else max(doubled, FIRST_PAUSE)
        self._started = now + wait
        return wait, Restart(_cause(code), self._pause)


class Note:
    """A few values on disk, which one node of one graph leaves for its successor."""

    def __init__(self, domain: int, namespace: str, name: str) -> None:
        parts = [str(domain), *filter(None, namespace.split("/")), name, "json"]
        self._path = data_dir() / "state" / ".".join(parts)

    def exists(self) -> bool:
        return os.path.exists(self._path)

    def read(self) -> dict[str, Any]:
        try:
            return dict(json.loads(self._path.read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}

    def update(self, values: Mapping[str, Any]) -> None:
        """Add these values. It does not wait for the disk, because control may be the caller."""
        if (merged := {**(old := self.read()), **values}) == old:
            return
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            partial = self._path.with_suffix(".partial")
            partial.write_text(json.dumps(merged))
            partial.replace(self._path)
        except OSError as error:
            raise EmgError(
                f"A restart would forget this, because {self._path} cannot be written: "
                f"{error.strerror}. Check the folder and the free space."
            ) from error

    def erase(self) -> None:
        with contextlib.suppress(OSError):
            self._path.unlink()


def stop_note(domain: int, namespace: str) -> Note:
    """Give the note that exists while this graph's hand is stopped."""
    return Note(domain, namespace, "hand-stop")


def _cause(code: int) -> str:
    if code == BAD_INPUT:
        return "refused its input"
    return f"got the signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"ended ({code})"
