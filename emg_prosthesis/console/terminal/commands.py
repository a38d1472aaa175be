"""The console in a terminal, for a robot with no screen."""

import asyncio
import signal
import sys
from collections.abc import Mapping
from typing import Any

from emg_prosthesis.console.backend import Answer, Backend
from emg_prosthesis.console.commands import checked_fields
from emg_prosthesis.console.terminal.keyboard import END, ESCAPE, keyboard
from emg_prosthesis.console.terminal.screen import HELP, Screen, numbered_gestures, status_line
from emg_prosthesis.errors import EmgError

FRAME_SECONDS = 0.05
JOINING_SECONDS, CATCHING_UP_SECONDS = 10.0, 0.4
SENSITIVITY_STEPS = {"-": -0.1, "+": 0.1, "=": 0.1}
PLAIN_KEYS = {" ": "stop", "g": "enable", "z": "undo", "b": "realign", ESCAPE: "cancel"}
PLAIN_KEYS |= {"x": "ignore", "y": "confirm"}
GUIDED = {"calibrate", "touch_up", "ignore"}
Command = tuple[str, dict[str, Any]]


class Terminal:
    """`calibration` holds the fields of the goal that `c` sends."""

    def __init__(self, backend: Backend, calibration: Mapping[str, Any]) -> None:
        self._backend, self._calibration = backend, dict(calibration)
        self._screen = Screen(sys.stdout)
        self._state: dict[str, Any] = {}
        self._question = ""
        self._running: dict[asyncio.Task[bool], str] = {}

    async def run(self) -> bool:
        """False if a command from a pipe failed."""
        work = asyncio.ensure_future(self._work())
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            asyncio.get_running_loop().add_signal_handler(number, work.cancel)
        await asyncio.wait([work])
        # Nobody would be left to read the prompts.
        if GUIDED & set(self._running.values()):
            await self._backend.command("cancel", {})
        if waiting := [task for task, name in self._running.items() if name != "teach"]:
            await asyncio.wait(waiting, timeout=3)
        self._screen.status("")
        return work.cancelled() or work.result()

    async def _work(self) -> bool:
        await self._join()
        self._show_help()
        watching, success = asyncio.ensure_future(self._watch()), True
        try:
            with keyboard(sys.stdin.fileno()) as self._keys:
                while (key := (await self._keys.get()).lower()) not in ("q", END):
                    if command := await self._command_for(key):
                        task = asyncio.ensure_future(self._carry_out(*command))
                        self._running[task] = command[0]
                        task.add_done_callback(self._running.pop)
                        if not sys.stdin.isatty():  # a script's keys take their turns
                            success &= await asyncio.shield(task)
                            await asyncio.sleep(CATCHING_UP_SECONDS)
        finally:
            watching.cancel()
        return success

    async def _join(self) -> None:
        self._backend.watch(True)
        for _ in range(round(JOINING_SECONDS / FRAME_SECONDS)):
            self._state = self._backend.snapshot()
            if self._state["trainer"]:
                return
            await asyncio.sleep(FRAME_SECONDS)
        raise EmgError(
            "No trainer was found. Start the graph first, with emg-prosthesis run, "
            "and use its ROS_DOMAIN_ID and --namespace here."
        )

    async def _watch(self) -> None:
        while True:
            self._state = self._backend.snapshot()
            self._screen.show_news(self._state)
            self._screen.status(self._question or status_line(self._state))
            await asyncio.sleep(FRAME_SECONDS)

    async def _carry_out(self, name: str, fields: dict[str, Any]) -> bool:
        try:
            outcome = await self._backend.command(name, checked_fields(name, fields))
        except EmgError as error:
            outcome = Answer(False, str(error))
        if outcome.message:
            self._screen.say(outcome.message)
        return outcome.success

    async def _command_for(self, key: str) -> Command | None:
        trainer = self._state["trainer"] or {"profiles": [], "sensitivity": 0.5}
        if key in PLAIN_KEYS:
            return PLAIN_KEYS[key], {}
        if gesture := numbered_gestures(self._state).get(key):
            return "teach", {"gesture": gesture}
        if key in SENSITIVITY_STEPS:
            level = round(trainer["sensitivity"] + SENSITIVITY_STEPS[key], 2)
            return "set_sensitivity", {"level": min(max(level, 0.0), 1.0)}
        if key == "c":
            return "calibrate", self._calibration
        if key == "f":
            return "touch_up", {"demonstrate": self._calibration["demonstrate"]}
        if key == "h":
            return "standby", {"data": not self._state.get("standby")}
        if key == "k":
            return "keep_up", {"data": not (self._state.get("learning") or {}).get("keeping_up")}
        if key == "l":
            return await self._confirm_release()
        if key == "a" and (name := await self._ask_gesture("Add or re-record")):
            return "calibrate", {**self._calibration, "gestures": [name], "keep_others": True}
        if key == "d" and (name := await self._ask_gesture("Drop")):
            return "drop", {"name": name}
        if key == "v" and (name := await self._ask_gesture("The virtual forearm makes")):
            return "perform", {"data": name}
        if key == "p":
            self._screen.say(f"Profiles: {', '.join(trainer['profiles']) or 'none yet'}")
            if name := await self._ask("Load, or start a new one"):
                return "load_profile", {"name": name}
        if key == "s" and (name := await self._ask("Save a copy as")):
            return "copy_profile", {"name": name}
        if key == "?":
            self._show_help()
        return None

    async def _confirm_release(self) -> Command | None:
        self._question = "Open the hand, and let go of what it holds? y or n: "
        key, self._question = await self._next_key(), ""
        return {"y": ("release", {}), " ": ("stop", {})}.get(key.lower())

    async def _ask_gesture(self, question: str) -> str:
        answer = await self._ask(f"{question} (name or number)")
        return numbered_gestures(self._state).get(answer, answer)

    async def _ask(self, question: str) -> str:
        """A line of text, or "" after Escape. Until a letter is typed, the space bar stops."""
        typed = ""
        while True:
            self._question = f"{question}: {typed}"
            self._screen.status(self._question)
            key = await self._next_key()
            if key == " " and not typed:
                await self._carry_out("stop", {})
            elif key in ("\r", "\n", ESCAPE, END):
                self._question = ""
                return typed.strip() if key in "\r\n" else ""
            elif key in "\b\x7f":
                typed = typed[:-1]
            elif key.isprintable():
                typed += key

    async def _next_key(self) -> str:
        if (key := await self._keys.get()) == END:
            self._keys.put_nowait(END)
        return key

    def _show_help(self) -> None:
        for line in HELP.splitlines():
            self._screen.say(line)
