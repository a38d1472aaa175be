"""Sends the graph's state to the open pages. A slow page misses frames, and delays nobody."""

import asyncio
import json
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from emg_prosthesis.console.backend import Answer, Backend
from emg_prosthesis.console.commands import COMMANDS, checked_fields
from emg_prosthesis.console.wording import for_the_page, parts_for_the_page
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.online.profiles import Profiles

#: Two decisions.
FRAME_SECONDS = 0.05
#: Frames that a page may be behind. It reports every fifth one that it has shown.
WINDOW = 12
_MOST_COMMANDS = 32
#: The wearer follows these on the page, so they pause while no page is in view.
_GUIDED = {"calibrate", "touch_up"}
_JOGGING = ("allow_jog", "nudge", "accept_end")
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
        self._jogger: Page | None = None
        #: This is the state as the pages were last sent it.
        self.parts: dict[str, Any] = {}

    def join(self, page: Page) -> None:
        self._pages.add(page)
        if self._timer is None:
            self._backend.watch(True)
            self._tick()
            self._pause(False)

    def leave(self, page: Page) -> None:
        self._pages.discard(page)
        if page is self._jogger:
            self._jogger = None
            self._launch(self._backend.command("allow_jog", {"data": False}))
        if self._timer and not self._pages:
            self._timer.cancel()
            self._timer = None
            self._backend.watch(False)
            self._pause(True)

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
            self._jogger = page if message.get("command") in _JOGGING else self._jogger
            self._launch(self._answer(page, message))

    def _launch(self, work: Awaitable[object]) -> None:
        task = asyncio.ensure_future(work)
        self._commands.add(task)
        task.add_done_callback(self._commands.discard)

    def _pause(self, wanted: bool) -> None:
        if _GUIDED.intersection(self._running):
            self._launch(self._backend.command("pause", {"data": wanted}))

    async def _answer(self, page: Page, message: dict[str, Any]) -> None:
        outcome = await self.run(message.get("command"), message.get("fields"), message.get("on"))
        if type(number := message.get("id")) is int:
            page.answers = [*page.answers[-_MOST_COMMANDS:], (number, outcome.success)]

    async def run(self, name: Any, fields: object, on: object = None) -> Answer:
        """Carry out a command from a page. `on` is the profile and revision that it showed."""
        try:
            checked = checked_fields(name, fields)
            if COMMANDS[name].on_profile:
                self._check_profile(on)
            with self.busy_with(name):
                outcome = await self._backend.command(name, checked)
        except EmgError as error:
            outcome = Answer(False, str(error))
        if outcome.report and isinstance(on, list) and on:
            with suppress(EmgError, OSError):  # the results are shown, and in their own file
                Profiles().keep_last_test(str(on[0]), outcome.report)
        if outcome.success and COMMANDS[name].quiet:
            return outcome
        if name == "calibrate" and outcome.changed:
            self._outcomes["calibrated"] += 1
        return self.announce(outcome)

    def _check_profile(self, on: object) -> None:
        if "load_profile" in self._running:
            raise EmgError("Nothing was changed, because another profile is being loaded.")
        if (now := self._backend.profile()) is None or on == [now["name"], now["revision"]]:
            return
        is_same = isinstance(on, list) and on[:1] == [now["name"]]
        news = "was changed meanwhile" if is_same else f"is now {now['name']}"
        raise EmgError(f"Nothing was changed, because the profile {news}. Look, and try again.")

    @contextmanager
    def busy_with(self, name: str) -> Iterator[None]:
        """Every page shows that this is under way."""
        self._running.append(name)
        try:
            yield
        finally:
            self._running.remove(name)

    def announce(self, outcome: Answer) -> Answer:
        if outcome.message:
            self._count += 1
            message = for_the_page(outcome.message)
            notice = {"id": self._count, "success": outcome.success, "message": message}
            self._outcomes["notice"] = notice
        if outcome.report:
            self._outcomes["report"] = {**outcome.report, "id": self._count}
        return outcome

    def _tick(self) -> None:
        try:
            self.parts = parts = {**parts_for_the_page(self._backend.snapshot()), **self._outcomes}
            parts.update(setup=self._setup, running=self._running.copy())
            for page in self._pages:
                if page.ready:
                    page.offer(parts)
        finally:
            self._timer = asyncio.get_running_loop().call_later(FRAME_SECONDS, self._tick)
