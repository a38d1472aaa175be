"""Leads through the steps of the set-up. Every open page shows the same one."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from typing import Any

from emg_prosthesis.bringup.saved_setup import SavedSetup
from emg_prosthesis.console.backend import Answer, Backend
from emg_prosthesis.console.commands import Fields
from emg_prosthesis.console.setup.bench import Bench
from emg_prosthesis.console.setup.devices import Devices
from emg_prosthesis.console.setup.electrodes import Electrodes
from emg_prosthesis.console.setup.servos import Servos
from emg_prosthesis.console.setup.slots import HandSlot, SensorSlot
from emg_prosthesis.errors import EmgError

STEPS = DEVICES, SIGNAL, SERVOS, GESTURES = "devices", "signal", "servos", "gestures"


class Wizard:
    """A Backend that adds the set-up's commands, and the part `wizard`, to the graph's.

    `ports` are searched in place of the USB serial ports. With `wanted`, it begins at once.
    `on_change` is told whether it is open, so that a restarted console can go on likewise.
    """

    def __init__(
        self,
        graph: Backend,
        saved: SavedSetup,
        ports: Sequence[str] = (),
        wanted: bool = False,
        on_change: Callable[[bool], None] = lambda is_open: None,
    ) -> None:
        self._bench = bench = Bench(graph, saved)
        self.profile, self.close = graph.profile, graph.close
        self._slots = sensor, hand = SensorSlot(bench), HandSlot(bench)
        self._devices, self._servos = Devices(bench, sensor, hand, ports), Servos(bench, hand)
        self._electrodes = Electrodes(bench, sensor)
        #: Empty while the set-up is closed.
        self._step = DEVICES if wanted else ""
        self._calibration: Fields | None = None
        self._on_change = on_change
        self._turn = asyncio.Lock()
        self._commands: dict[str, Callable[..., Awaitable[str | None]]] = {
            "setup_step": self._go,
            "find_devices": self._devices.find,
            "use_sensor": self._devices.use_sensor,
            "use_hand": self._devices.use_hand,
            "forget_setup": self._forget,
            "use_electrode": self._electrodes.use,
            "choose_part": self._servos.choose_part,
            "nudge": self._servos.nudge,
            "accept_end": self._servos.accept_end,
            "assign_servo": self._servos.assign,
            "reset_servos": self._servos.start_again,
            "plan_calibration": self._plan,
        }

    def watch(self, wanted: bool) -> None:
        self._bench.parts = {}
        self._bench.graph.watch(wanted)

    def snapshot(self) -> dict[str, Any]:
        self._bench.parts = parts = self._bench.graph.snapshot()
        states: dict[str, Callable[[], object]] = {
            DEVICES: self._devices.state,
            SIGNAL: self._electrodes.state,
            SERVOS: self._servos.state,
            GESTURES: lambda: self._calibration,
        }
        state = states[self._step]() if self._step else None
        return {**parts, "wizard": {"step": self._step, "steps": self._steps(), "state": state}}

    async def command(self, name: str, fields: Fields) -> Answer:
        if name not in self._commands:
            answer = await self._bench.graph.command(name, fields)
            if name == "calibrate" and answer.changed and self._step == GESTURES:
                self._calibration = None
                await self._go("")
            return answer
        try:
            async with self._turn:  # each starts from the state that the one before it left
                return Answer(True, await self._commands[name](**fields) or "")
        except OSError as error:
            raise EmgError(f"The set-up was not saved: {error}. Check the free space.") from error

    def _steps(self) -> list[str]:
        has = {SERVOS: self._slots[1].chosen.get("name") in self._slots[1].real}
        has[GESTURES] = bool(self._bench.part("trainer"))
        return [step for step in STEPS if has.get(step, True) or step == self._step]

    async def _go(self, step: str = "") -> None:
        if step not in ("", *STEPS):
            raise EmgError("The set-up has no such step. Reload the page.")
        if not self._step:
            for slot in self._slots:
                slot.read_saved()
        if self._step == DEVICES and step not in ("", DEVICES):
            await self._devices.settle()
        if self._step == SERVOS != step:
            await self._servos.leave()
        self._step = step
        self._on_change(bool(step))

    async def _plan(self, **calibration: Any) -> None:
        self._calibration = calibration

    async def _forget(self) -> str:
        self._bench.saved.forget()
        for slot in self._slots:
            self._bench.note(slot.part, [])
            slot.read_saved()
            if slot.present.get("name") in slot.real:
                await slot.connect({"name": slot.stand_in})
        return "The set-up is forgotten."
