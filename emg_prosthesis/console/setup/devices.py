"""The step that finds the sensor and the hand."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from emg_prosthesis.bringup.recognition import Device, evident_devices
from emg_prosthesis.console.setup.bench import Bench
from emg_prosthesis.console.setup.search import search, usb_ports
from emg_prosthesis.console.setup.slots import (
    HandSlot,
    Options,
    SensorSlot,
    Slot,
    same_device,
    same_port,
)
from emg_prosthesis.console.wording import for_the_page
from emg_prosthesis.errors import EmgError

_STAND_INS = {
    "simulator": "no sensor: the virtual forearm",
    "virtual": "no hand: only the drawn one",
}


class Devices:
    """`ports` are searched in place of the USB serial ports."""

    def __init__(
        self, bench: Bench, sensor: SensorSlot, hand: HandSlot, ports: Sequence[str]
    ) -> None:
        self._bench, self._sensor, self._hand, self._ports = bench, sensor, hand, ports
        self._found: list[Device] = []
        self._problems: list[str] = []
        self._searched = False

    def state(self) -> dict[str, Any]:
        return {
            "sensors": self._offered(self._sensor),
            "hands": self._offered(self._hand),
            "problems": self._problems,
            "searched": self._searched,
            "saved": self._bench.saved.path.exists(),
        }

    async def find(self, port: str = "") -> None:
        """Search one port or all. A device that is absent stays chosen, and stays saved."""
        ports = [port.strip()] if port.strip() else self._ports or await usb_ports()
        slots = [slot for slot in (self._sensor, self._hand) if slot.present]
        chosen = [slot.chosen for slot in slots]
        for slot in slots:
            own = slot.present.get("port", "")
            if slot.works:
                ports = [each for each in ports if not same_port(each, own)]
            elif any(same_port(each, own) for each in ports):  # another may be there now
                await slot.connect({"name": slot.stand_in})
        devices, problems = await search(ports)
        self._problems = list(map(for_the_page, problems))
        devices += [] if self._ports or port else [d for d in evident_devices([]) if not d.port]
        earlier = [each for each in self._found if not any(same_port(each.port, p) for p in ports)]
        self._found, self._searched = list(dict.fromkeys([*earlier, *devices])), True
        if not (ports or self._found or any(slot.present["name"] in slot.real for slot in slots)):
            self._problems = [
                "No USB serial port was found. Plug the devices in, and search again."
            ]
        for slot, before in zip(slots, chosen, strict=True):
            await self._choose_after_search(slot, before, devices, bool(port))

    async def use_sensor(self, name: str = "", port: str = "", board: str = "") -> None:
        await self._use(self._sensor, {"name": name, "port": port.strip(), "board": board.strip()})

    async def use_hand(self, name: str = "", port: str = "") -> None:
        await self._use(self._hand, {"name": name, "port": port})

    async def settle(self) -> None:
        """Connect what is ticked. A device that only a flag named is saved once it works."""
        for slot in (self._sensor, self._hand):
            if slot.present and (slot.chosen != slot.present or slot.works):
                await slot.use(slot.chosen)

    async def _choose_after_search(
        self, slot: Slot, before: Options, devices: list[Device], was_asked_for: bool
    ) -> None:
        fitting = [_options(each) for each in devices if each.name in slot.real]
        moved = [each for each in fitting if each["name"] == before["name"]]
        is_working = slot.works and slot.present == before and before["name"] != slot.stand_in
        if fitting and (was_asked_for or before["name"] == slot.stand_in):
            await slot.use(slot.with_settings(fitting[0]))
        elif any(same_device(each, before) for each in moved):
            await slot.use(before)
        elif moved and not is_working:
            await slot.use({**before, **moved[0]})
        else:
            await slot.connect(before)

    async def _use(self, slot: Slot, device: Options) -> None:
        device = {key: value for key, value in device.items() if value}
        if device.get("name") == slot.stand_in:
            await slot.use({"name": slot.stand_in})
            slot.save({})
        elif any(same_device(device, each) for each in self._candidates(slot)):
            await slot.use(slot.with_settings(device))
        elif isinstance(slot, SensorSlot) and "name" in device:
            await slot.try_out(device)
        else:
            raise EmgError("That device is no longer listed. Search again.")

    def _candidates(self, slot: Slot) -> list[Options]:
        """The order does not depend on what is ticked, so that nothing moves under a finger."""
        found = [_options(each) for each in self._found if each.name in slot.real]
        ports = [each.port for each in self._found if each.port]
        known = [e for e in slot.known() if not any(same_port(e.get("port", ""), p) for p in ports)]
        unique: list[Options] = []
        for each in (*found, *known, slot.chosen):
            if each["name"] != slot.stand_in and not any(same_device(each, u) for u in unique):
                unique.append(each)
        unique.sort(key=lambda each: (each["name"], each.get("port", "")))
        return [*unique, {"name": slot.stand_in}]

    def _offered(self, slot: Slot) -> list[dict[str, Any]]:
        return [self._row(each, slot) for each in self._candidates(slot)] if slot.present else []

    def _row(self, device: Options, slot: Slot) -> dict[str, Any]:
        name, port = device["name"], device.get("port", "")
        found = (each.description for each in self._found if same_device(_options(each), device))
        return {
            **{"name": name, "port": port, "board": device.get("board", "")},
            "description": _STAND_INS.get(name) or next(found, name),
            "chosen": same_device(device, slot.chosen),
            "absent": port.startswith("/") and not Path(port.partition("@")[0]).exists(),
        }


def _options(device: Device) -> Options:
    return {"name": device.name, "port": device.port} if device.port else {"name": device.name}
