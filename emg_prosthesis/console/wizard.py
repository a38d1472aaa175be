"""The part of the set-up that is not in the page: finding devices, and saving what was chosen."""

import asyncio
import threading
from collections.abc import Awaitable, Callable, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import asdict
from pathlib import Path
from typing import Any

from emg_prosthesis.bringup.recognition import evident_devices, recognise
from emg_prosthesis.bringup.saved_setup import HAND, SENSOR, SavedSetup
from emg_prosthesis.console.backend import Backend, Outcome
from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands import SERVO_HANDS
from emg_prosthesis.hands.servos.own_profile import PARTS, save_changed
from emg_prosthesis.learning.online.profiles import DEMO, Profiles
from emg_prosthesis.sources import DEVICE_SOURCES
from emg_prosthesis.wire.listing import list_ports

Fields = Mapping[str, Any]


class Wizard:
    """A Backend that adds the set-up's commands, and the part `wizard`, to the graph's.

    `ports` are searched in place of the USB serial ports. With `wanted`, a page opens the set-up.
    """

    def __init__(
        self, graph: Backend, saved: SavedSetup, ports: Sequence[str] = (), wanted: bool = False
    ) -> None:
        self._graph, self._saved, self._ports = graph, saved, ports
        self.watch, self.signal_age, self.close = graph.watch, graph.signal_age, graph.close
        self._parts: dict[str, Any] = {}
        self._state: dict[str, Any] = {"wanted": wanted, "found": None, "problems": []}
        self._note_saved()
        self._finding = False
        self._commands: dict[str, Callable[[Fields], Awaitable[Outcome]]] = {
            "find_devices": self._find,
            "use_sensor": self._use_sensor,
            "use_hand": self._use_hand,
            "save_servos": self._save_servos,
            "finish_setup": self._finish,
            "forget_setup": self._forget,
        }

    def snapshot(self) -> dict[str, Any]:
        self._parts = self._graph.snapshot()
        return {**self._parts, "wizard": self._state}

    async def command(self, name: str, fields: Fields) -> Outcome:
        if name not in self._commands:
            return await self._graph.command(name, fields)
        try:
            return await self._commands[name](fields)
        except OSError as error:
            raise EmgError(f"The set-up was not saved: {error}. Check the free space.") from error

    async def _find(self, fields: Fields) -> Outcome:
        if self._finding:
            return Outcome(False, "The search is still going on.")
        self._finding = True
        try:
            listed = [] if self._ports else await asyncio.to_thread(list_ports)
            usb = [port.lasting_name or port.device for port in listed if port.usb]
            ports = [port] if (port := fields.get("port", "").strip()) else self._ports or usb
            in_use = await self._ports_in_use(ports)
            asked = [port for port in ports if Path(port).resolve() not in in_use]
            results = await asyncio.gather(*map(_recognised, asked))
        finally:
            self._finding = False
        unwired = [] if self._ports else [each for each in evident_devices([]) if not each.port]
        devices = [each for each in (*results, *unwired) if not isinstance(each, str)]
        found = [{**asdict(device), "is_sensor": device.is_sensor} for device in devices]
        earlier = [each for each in self._state["found"] or () if each not in found]
        problems = [each for each in results if isinstance(each, str)]
        if not ports and not found:
            problems = ["No USB serial port was found. Plug the devices in, and search again."]
        self._set(found=[*earlier, *found] if fields.get("port") else found, problems=problems)
        return Outcome(True, "")

    async def _ports_in_use(self, ports: Sequence[str]) -> set[Path]:
        """Those of devices that work. One that does not is let go, as another may be there now."""
        parts, asked, in_use = self._parts, {Path(port).resolve() for port in ports}, set()
        connected = (parts.get("hand") or {}).get("connected")
        for device, works, command, stand_in in (
            (parts.get("sensor"), parts.get("signal"), "connect_sensor", {"source": "simulator"}),
            (parts.get("hand_device"), connected, "connect_hand", {"hand": "virtual"}),
        ):
            if device and device["port"] and (port := Path(device["port"]).resolve()) in asked:
                if works:
                    in_use.add(port)
                else:
                    await self._graph.command("stop", {})
                    await self._graph.command(command, stand_in)
        return in_use

    async def _use_sensor(self, fields: Fields) -> Outcome:
        """With no source, the sensor in use is kept and only the given fields change."""
        present = self._parts.get("sensor") or {}
        options = {**fields} if fields.get("source") else {**present, **fields}
        if options != present:
            # A new signal must not move a real hand until the wearer has seen it.
            if (self._parts.get("hand") or {}).get("real"):
                await self._graph.command("stop", {})
            if not (outcome := await self._graph.command("connect_sensor", options)).success:
                return outcome
        if options.get("signal") == "auto":
            del options["signal"]
        is_real = options.get("source") in DEVICE_SOURCES
        self._saved.save(SENSOR, options if is_real else {})
        self._note_saved()
        if is_real and (self._parts.get("trainer") or {}).get("profile") == DEMO:
            # The next start would not find a calibration that went into the demo's profile.
            return await self._graph.command("load_profile", {"name": Profiles().last()})
        return Outcome(True, "")

    async def _use_hand(self, fields: Fields) -> Outcome:
        """With no hand, the one in use is kept. Ends that were found before are used again."""
        present = self._present_hand()
        if not (hand := fields.get("hand")):
            return self._save_hand(present)
        own = self._saved.hand_profile(hand) if hand in SERVO_HANDS else None
        profile = str(own) if own and own.exists() and not fields.get("afresh") else ""
        return await self._connect_hand(hand, fields.get("port", ""), profile)

    async def _save_servos(self, fields: Fields) -> Outcome:
        """New ends for some, and a new `part` for those `assigned`. With no part, they are gone."""
        columns = [fields.get(name, []) for name in ("ids", "first", "last")]
        if len(set(map(len, columns))) > 1:
            raise EmgError("Give both ends of each servo.")
        if (part := fields.get("part", "")) and part not in PARTS:
            raise EmgError(f"A servo can move one of: {', '.join(PARTS)}.")
        rows = zip(*columns, strict=True)
        changes: dict[int, Any] = {n: {"ends": [round(a), round(b)]} for n, a, b in rows}
        for servo in fields.get("assigned", ()):
            changes[servo] = {**(changes.get(servo) or {}), "joints": PARTS[part]} if part else None
        hand, port, profile = self._present_hand().values()
        if hand not in SERVO_HANDS:
            raise EmgError("This hand has no servos. Connect a real one first.")
        self._saved.folder.mkdir(parents=True, exist_ok=True)
        own = self._saved.hand_profile(hand)
        await asyncio.to_thread(save_changed, hand, profile, changes, own)
        outcome = await self._connect_hand(hand, port, str(own))
        return outcome._replace(message=outcome.message or "The servos are saved.")

    async def _connect_hand(self, hand: str, port: str, profile: str) -> Outcome:
        device = {"hand": hand, "port": port, "profile": profile}
        outcome = await self._graph.command("connect_hand", device)
        return self._save_hand(device) if outcome.success else outcome

    def _present_hand(self) -> dict[str, str]:
        device = self._parts.get("hand_device") or {}
        return {name: device.get(name, "") for name in ("hand", "port", "profile")}

    def _save_hand(self, device: Mapping[str, str]) -> Outcome:
        options = dict(zip(HAND, device.values(), strict=True))
        if Path(profile := device["profile"]).expanduser().is_file():
            options["hand_profile"] = str(Path(profile).expanduser().absolute())
        self._saved.save(HAND, options if device["hand"] in SERVO_HANDS else {})
        self._note_saved()
        return Outcome(True, "")

    async def _finish(self, fields: Fields) -> Outcome:
        self._set(wanted=False)
        return Outcome(True, "")

    async def _forget(self, fields: Fields) -> Outcome:
        self._saved.forget()
        self._note_saved()
        return Outcome(True, "The next start will use the simulator and the virtual hand.")

    def _note_saved(self) -> None:
        try:
            saved = self._saved.load()
        except EmgError:
            saved = {}
        self._set(saved=[saved[name] for name in ("source", "hand") if name in saved])

    def _set(self, **news: Any) -> None:
        """A new dict, because the feed sends a part only if it differs from the last one."""
        self._state = {**self._state, **news}


async def _recognised(port: str) -> Any:
    """The device at a port, or why there is none. The thread must not delay the program's end."""
    result: Future[Any] = Future()

    def ask() -> None:
        if result.set_running_or_notify_cancel():
            try:
                result.set_result(recognise(port))
            except (EmgError, OSError, ValueError) as error:
                result.set_result(str(error))

    threading.Thread(target=ask, name="search", daemon=True).start()
    return await asyncio.wrap_future(result)
