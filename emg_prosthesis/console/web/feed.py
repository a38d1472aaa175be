"""Sends the graph's state to the open pages. A slow page misses frames, and delays nobody."""

import asyncio
import json
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from typing import Any

from emg_prosthesis.console.backend import Backend, Outcome, checked_fields
from emg_prosthesis.errors import EmgError

#: Two decisions.
FRAME_SECONDS = 0.05
#: Seconds after a block of EMG by which its decision has reached the hand.
_LULL = 0.008
#: Frames that a page may be behind. It reports every fifth one that it has shown.
WINDOW = 12
_MOST_COMMANDS = 32
_encode = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode


class Page:
    def __init__(self, send: Callable[[str], Awaitable[None]]) -> None:
        self._send = send
        self._sent = self._shown = 0
        self._has: dict[str, Any] = {}
        #: The page's numbers of its commands that have ended, and whether each succeeded.
        self.answers: list[tuple[int, bool]] = []
        self._sending: asyncio.Future[None] | None = None

    @property
    def ready(self) -> bool:
        return self._sent - self._shown < WINDOW and (not self._sending or self._sending.done())

    def acknowledge(self, frame: int) -> None:
        self._shown = min(max(frame, self._shown), self._sent)

    def offer(self, parts: dict[str, Any]) -> None:
        """Send the parts that this page does not have yet."""
        news = {name: part for name, part in parts.items() if self._has.get(name, ()) != part}
        if self.answers:
            news["answers"], self.answers = self.answers, []
        self._has = parts
        self._sent += 1
        self._sending = asyncio.ensure_future(self._deliver(_encode({"frame": self._sent, **news})))

    async def _deliver(self, text: str) -> None:
        try:
            await self._send(text)
        except ConnectionError:
            self._shown = -WINDOW


class Feed:
    def __init__(self, backend: Backend, setup: dict[str, Any]) -> None:
        self._backend, self._setup = backend, setup
        self._pages: set[Page] = set()
        self._timer: asyncio.TimerHandle | None = None
        self._commands: set[asyncio.Future[Any]] = set()
        # Outcomes are state, so a page that was reloaded or behind still learns of them.
        self._outcomes: dict[str, Any] = {"notice": None, "report": None, "calibrated": 0}
        self._running: list[str] = []
        self._count = 0

    def join(self, page: Page) -> None:
        self._pages.add(page)
        if self._timer is None:
            self._backend.watch(True)
            self._tick()

    def leave(self, page: Page) -> None:
        self._pages.discard(page)
        if self._timer and not self._pages:
            self._timer.cancel()
            self._timer = None
            self._backend.watch(False)

    def receive(self, page: Page, text: str) -> None:
        try:
            message = json.loads(text)
        except (ValueError, RecursionError):
            message = None
        if not isinstance(message, dict):
            message = {}
        if type(message.get("shown")) is int:
            page.acknowledge(message["shown"])
        elif len(self._commands) < _MOST_COMMANDS or message.get("command") == "stop":
            task = asyncio.ensure_future(self._answer(page, message))
            self._commands.add(task)
            task.add_done_callback(self._commands.discard)

    async def _answer(self, page: Page, message: dict[str, Any]) -> None:
        outcome = await self.run(message.get("command"), message.get("fields"))
        if type(number := message.get("id")) is int:
            page.answers = [*page.answers[-_MOST_COMMANDS:], (number, outcome.success)]

    async def run(self, name: Any, fields: Any) -> Outcome:
        """Carry out a command from a page."""
        try:
            fields = checked_fields(name, fields)
            with self.busy_with(name):
                outcome = await self._backend.command(name, fields)
        except EmgError as error:
            outcome = Outcome(False, str(error))
        if name == "calibrate" and outcome.changed:
            self._outcomes["calibrated"] += 1
        return self.announce(outcome)

    @contextmanager
    def busy_with(self, name: str) -> Iterator[None]:
        """Every page shows that this is under way."""
        self._running.append(name)
        try:
            yield
        finally:
            self._running.remove(name)

    def announce(self, outcome: Outcome) -> Outcome:
        if outcome.message:
            self._count += 1
            notice = {"id": self._count, "success": outcome.success, "message": outcome.message}
            self._outcomes["notice"] = notice
        if outcome.report:
            self._outcomes["report"] = {**outcome.report, "id": self._count}
        return outcome

    def _tick(self) -> None:
        try:
            parts = {**self._backend.snapshot(), **self._outcomes, "setup": self._setup}
            parts["running"] = self._running.copy()
            for page in self._pages:
                if page.ready:
                    page.offer(parts)
        finally:
            self._timer = asyncio.get_running_loop().call_later(self._delay(), self._tick)

    def _delay(self) -> float:
        """A frame is made in the lull between two decisions, so that it holds up neither."""
        age = self._backend.signal_age()
        return FRAME_SECONDS + (_LULL - age if 0 <= age < FRAME_SECONDS else 0)
