"""What the steps of the set-up work with: the running graph, and what is saved."""

import asyncio
import json
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from emg_prosthesis._support.files import make_private_folder, write_atomically
from emg_prosthesis._support.loading import parse_json, read_bounded
from emg_prosthesis.bringup.saved_setup import SavedSetup
from emg_prosthesis.console.backend import Backend
from emg_prosthesis.errors import EmgError

_POLL_SECONDS = 0.05


class Bench:
    def __init__(self, graph: Backend, saved: SavedSetup) -> None:
        self.graph, self.saved = graph, saved
        #: The graph's state as of the last frame. It is empty while no page is open.
        self.parts: dict[str, Any] = {}
        self._path = saved.folder / "notes.json"
        self._notes: dict[str, Any] = {}
        with suppress(OSError, ValueError):
            self._notes = parse_json(read_bounded(self._path))

    def part(self, name: str) -> dict[str, Any]:
        return self.parts.get(name) or {}

    async def ask(self, command: str, **fields: Any) -> None:
        """Carry out a command of the graph, and raise its refusal."""
        if not (answer := await self.graph.command(command, fields)).success:
            raise EmgError(answer.message)

    async def until(self, condition: Callable[[], object], seconds: float = 3.0) -> bool:
        """Wait for the graph's state to meet a condition, and tell whether it did."""
        for _ in range(round(seconds / _POLL_SECONDS)):
            if condition() or not self.parts:
                break
            await asyncio.sleep(_POLL_SECONDS)
        return bool(condition())

    def noted(self, key: str) -> list[Any]:
        """Return a list that only the set-up needs, such as the servos whose ends were found."""
        return found if isinstance(found := self._notes.get(key), list) else []

    def note(self, key: str, items: list[Any]) -> None:
        if items != self.noted(key):
            self._notes[key] = items
            make_private_folder(self._path.parent)
            write_atomically(self._path, json.dumps(self._notes).encode())
