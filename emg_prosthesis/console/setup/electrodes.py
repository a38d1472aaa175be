"""The step that says which of the sensor's inputs have an electrode."""

import re
from typing import Any

from emg_prosthesis.console.setup.bench import Bench
from emg_prosthesis.console.setup.slots import SensorSlot
from emg_prosthesis.errors import EmgError


class Electrodes:
    def __init__(self, bench: Bench, sensor: SensorSlot) -> None:
        self._bench, self._sensor = bench, sensor

    def state(self) -> list[dict[str, Any]]:
        """List every input, so that one which is left out can be ticked again."""
        used = self._used()
        return [{"name": name, "used": name in used} for name in self._inputs()]

    async def use(self, name: str = "", used: bool = True) -> None:
        """Tick or untick one input. With no name, all of them are used again."""
        inputs, before = self._inputs(), self._used()
        if name and name not in inputs:
            raise EmgError("The sensor has no such input now. Look at the list again.")
        wanted = [each for each in inputs if (used if each == name else each in before)]
        if not wanted:
            raise EmgError("At least one electrode must stay ticked.")
        self._bench.note(self._key(), inputs)
        options = {key: value for key, value in self._sensor.present.items() if key != "channels"}
        await self._sensor.use({**options, "channels": ",".join(wanted)} if name else options)

    def _key(self) -> str:
        return f"inputs of {self._sensor.present.get('name')}"

    def _used(self) -> list[str]:
        if not (chosen := self._sensor.present.get("channels", "")):
            return self._inputs()
        names: list[str] = []
        for word in (word.strip() for word in chosen.split(",")):
            span = re.fullmatch(r"(\d{1,3})-(\d{1,3})", word)
            names += map(str, range(int(span[1]), int(span[2]) + 1)) if span else [word]
        return names

    def _inputs(self) -> list[str]:
        if not self._sensor.present.get("channels"):
            return [
                str(number + 1) for number in range(self._bench.part("signal").get("channels", 0))
            ]
        used, noted = self._used(), [str(name) for name in self._bench.noted(self._key())]
        return noted if [name for name in noted if name in used] == used else used
