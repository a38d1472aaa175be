"""The sensor and the hand, each as one slot: what is in it, what was saved, and changing it."""

import asyncio
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any

from emg_prosthesis.bringup.saved_setup import HAND, SENSOR
from emg_prosthesis.console.setup.bench import Bench
from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands import SERVO_HANDS
from emg_prosthesis.learning.online.profiles import DEMO, Profiles
from emg_prosthesis.sources import DEVICE_SOURCES

#: A device's `name`, and those fields of its request to connect that are not empty.
Options = dict[str, Any]
_MOST_KNOWN = 4
# Until then, the signal and the complaints may still be those of the sensor before.
_SETTLING_SECONDS = 1.0
ANSWER_SECONDS = 20.0


def same_port(one: str, other: str) -> bool:
    return one == other or (
        one[:1] == other[:1] == "/" and Path(one).resolve() == Path(other).resolve()
    )


def same_device(one: Options, other: Options) -> bool:
    alike = all(one.get(key, "") == other.get(key, "") for key in ("name", "board"))
    return alike and same_port(one.get("port", ""), other.get("port", ""))


class Slot(ABC):
    #: The graph's part that describes the device, and the command that changes it.
    part: str
    command: str
    #: The fields of that request, and their names in the saved set-up. The first names the device.
    fields: tuple[str, ...]
    group: tuple[str, ...]
    stand_in: str
    real: tuple[str, ...]

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        #: What the next start would use. It is empty if nothing is saved.
        self.saved: Options = {}
        self.read_saved()

    @property
    def present(self) -> Options:
        """The device in use. It is empty if another program has this job."""
        return self._options(self._bench.part(self.part), self.fields)

    @property
    def chosen(self) -> Options:
        """A stand-in that the graph merely started with is no choice against the saved device."""
        present = self.present
        return self.saved if present.get("name") == self.stand_in and self.saved else present

    @property
    @abstractmethod
    def works(self) -> bool: ...

    def known(self) -> list[Options]:
        """Return the devices that were chosen before, so that a wrong tap loses no settings."""
        noted = (each for each in self._bench.noted(self.part) if isinstance(each, dict))
        options = (self._options(each, ("name", *self.fields[1:])) for each in noted)
        return [each for each in (self.saved, *options) if each.get("name") in self.real]

    def read_saved(self) -> None:
        try:
            self.saved = self._options(self._bench.saved.load(), self.group)
        except EmgError:
            self.saved = {}

    async def connect(self, options: Options, again: bool = False) -> None:
        """Put a device in the slot, unless it is there already, and wait until that shows."""
        if again or options != self.present:
            request = {self.fields[0] if key == "name" else key: options[key] for key in options}
            await self._bench.ask(self.command, **request)
            await self._bench.until(lambda: self.present == options)

    async def use(self, options: Options) -> None:
        """Save a device and connect it. Only the stand-in takes a saved one away."""
        if options["name"] in (*self.real, self.stand_in):
            self._bench.saved.check_writable()
        await self.connect(options)
        if options["name"] in self.real:
            self.save(options)

    def save(self, options: Options) -> None:
        others = [each for each in self.known() if not same_device(each, options)]
        known = [options] * bool(options) + others
        self._bench.note(
            self.part, [e for i, e in enumerate(known) if e not in known[:i]][:_MOST_KNOWN]
        )
        keys = dict(zip(("name", *self.fields[1:]), self.group, strict=True))
        self._bench.saved.save(self.group, {keys[key]: value for key, value in options.items()})
        self.read_saved()

    def with_settings(self, device: Options) -> Options:
        """Add what was chosen for this device before, such as its electrodes."""
        earlier = (each for each in (self.present, *self.known()) if same_device(each, device))
        return next(earlier, device)

    def _options(self, values: dict[str, Any], keys: tuple[str, ...]) -> Options:
        pairs = zip(("name", *self.fields[1:]), map(values.get, keys), strict=True)
        return {key: value for key, value in pairs if value and value != "auto"}


class SensorSlot(Slot):
    part, command, fields, group = "sensor", "connect_sensor", SENSOR, SENSOR
    stand_in, real = "simulator", DEVICE_SOURCES

    @property
    def works(self) -> bool:
        return bool(self._bench.part("signal"))

    async def connect(self, options: Options, again: bool = False) -> None:
        # A new signal must not move a real hand until the wearer has seen it.
        if options != self.present and self._bench.part("hand").get("real"):
            await self._bench.ask("stop")
        await super().connect(options, again)

    async def use(self, options: Options) -> None:
        await super().use(options)
        if options["name"] in self.real and self._bench.part("trainer").get("profile") == DEMO:
            # The next start would not find a calibration that went into the demo's profile.
            await self._bench.ask("load_profile", name=Profiles().last())

    async def try_out(self, options: Options) -> None:
        """Use a sensor that no search has found, but only if a signal comes from it."""
        port, before = options.get("port", ""), self.present
        if port.startswith("/") and not Path(port.partition("@")[0]).exists():
            raise EmgError(f"There is no port {port}. Check its spelling and the cable.")
        await self.connect(options)
        await asyncio.sleep(_SETTLING_SECONDS)
        if await self._bench.until(lambda: self.works, ANSWER_SECONDS):
            return await self.use(options)
        why = self._bench.part("problems").get("emg_driver", "")
        await self.connect(before if before.get("name") in self.real else {"name": self.stand_in})
        raise EmgError(f"No signal came from that sensor, so it was not saved. {why}")


class HandSlot(Slot):
    part, command, fields, group = "hand_device", "connect_hand", ("hand", "port", "profile"), HAND
    stand_in, real = "virtual", tuple(SERVO_HANDS)

    @property
    def works(self) -> bool:
        return bool(self._bench.part("hand").get("connected"))

    def save(self, options: Options) -> None:
        """A hand file's path must hold from any working folder."""
        if (path := Path(options.get("profile", "")).expanduser()).is_file():
            options = {**options, "profile": str(path.absolute())}
        super().save(options)

    def with_settings(self, device: Options) -> Options:
        """Ends that were found before are used again, on whichever port the hand is now."""
        options, own = super().with_settings(device), self._bench.saved.hand_profile(device["name"])
        return {"profile": str(own), **options} if own.exists() else options
