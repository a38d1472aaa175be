"""The step in which each part of the hand is jogged to its two ends."""

import asyncio
import math
import time
from collections.abc import Mapping, Sequence
from typing import Any

from emg_prosthesis.console.setup.bench import Bench
from emg_prosthesis.console.setup.slots import HandSlot
from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands.servos.own_profile import PARTS, save_changed

#: As the graph's part `hand_device` lists it.
Servo = dict[str, Any]
#: A second press this soon, with no move between, is a double tap.
DOUBLE_TAP_SECONDS = 1.0
_RETURN_SECONDS = 10.0


class Servos:
    """Servos that move the same joints make one part, and are jogged together."""

    def __init__(self, bench: Bench, hand: HandSlot) -> None:
        self._bench, self._hand = bench, hand
        self._index = 0
        #: By id: the value last asked for, and the first end once that is accepted.
        self._aims: dict[int, float] = {}
        self._first: dict[int, float] = {}
        self._accepted = -math.inf
        self._ends_changed = False

    def state(self) -> dict[str, Any]:
        device, found = self._bench.part("hand_device"), self._found()
        if not device.get("jogging") or device.get("problem"):
            self._aims = {}
        parts = [[servo["id"] for servo in part] for part in self._parts()]
        return {
            "parts": [{"ids": ids, "found": set(ids) <= set(found)} for ids in parts],
            "index": min(self._index, len(parts) - 1),
            "end": int(bool(self._first)),
        }

    async def choose_part(self, index: int = 0) -> None:
        self._index, self._first = index, {}

    async def nudge(self, ids: Sequence[int] = (), hundredths: float = 0.0) -> None:
        """Move servos by a share of their travel. A pair turns as the hand file says."""
        servos = [servo for servo in self._part() if servo["id"] in ids]
        self._accepted = -math.inf
        step = hundredths / 100 * (_way(servos[0]) if servos else 0)
        await self._move(
            {s["id"]: self._aim(s) + step * _way(s) * (s["high"] - s["low"]) for s in servos}
        )

    async def accept_end(self, ids: Sequence[int] = (), end: int = 0) -> None:
        """Take the position as one end of a part. The second end saves both, in force at once."""
        servos = self._part()
        is_shown = (list(ids), end) == ([servo["id"] for servo in servos], bool(self._first))
        if not is_shown or time.monotonic() - self._accepted < DOUBLE_TAP_SECONDS:
            return
        values, first = {servo["id"]: self._aim(servo) for servo in servos}, self._first
        if any(values[number] == value for number, value in first.items()):
            raise EmgError("That is the same as the other end. Move it first.")
        # A servo that has had no pulse yet gets one, so that the end is one that was seen.
        await self._move(values)
        if first:
            await self._save({n: {"ends": [round(first[n]), round(values[n])]} for n in values})
            self._bench.note(self._key(), sorted({*self._found(), *values}))
            self._index, self._ends_changed = min(self._index + 1, len(self._parts()) - 1), True
        self._first, self._accepted = {} if first else values, time.monotonic()
        if first and self._bench.part("hand_device").get("jogging"):
            straight = 0.5 if servos[0]["joints"][0].startswith("wrist") else 0.0
            await self._move({n: first[n] + straight * (values[n] - first[n]) for n in values})

    async def assign(self, servo: int = 0, part: str = "") -> None:
        """Say what one servo moves. With no part, the hand has no such servo."""
        if part and part not in PARTS:
            raise EmgError(f"A servo can move one of: {', '.join(PARTS)}.")
        await self.leave()
        await self._save({servo: {"joints": PARTS[part]} if part else None})
        self._bench.note(self._key(), [number for number in self._found() if number != servo])

    async def start_again(self) -> None:
        """Go back to the built-in servos. The wearer's own file is kept aside."""
        await self.leave()
        options = {key: value for key, value in self._real_hand().items() if key != "profile"}
        await self._hand.use(options)
        if (own := self._bench.saved.hand_profile(options["name"])).exists():
            own.replace(own.with_suffix(".old"))
        self._bench.note(self._key(), [])
        self._index = 0

    async def leave(self) -> None:
        """End the jog, once the last part is back where it is straight."""
        self._first = {}
        if self._bench.part("hand_device").get("jogging"):
            await self._bench.until(self._has_arrived, _RETURN_SECONDS)
            await self._bench.ask("allow_jog", data=False)
        if self._ends_changed:  # a device checks the ends against its own limits as it connects
            self._ends_changed = False
            await self._hand.connect(self._hand.present, again=True)

    async def _save(self, changes: Mapping[int, Mapping[str, Any] | None]) -> None:
        options, before = self._real_hand(), self._servos()
        own = self._bench.saved.hand_profile(options["name"])
        self._bench.saved.check_writable()
        own.parent.mkdir(parents=True, exist_ok=True)
        await asyncio.to_thread(
            save_changed, options["name"], options.get("profile", ""), changes, own
        )
        self._hand.save({**options, "profile": str(own)})
        await self._hand.connect({**options, "profile": str(own)}, again=True)
        await self._bench.until(lambda: _layout(self._servos()) != _layout(before), 1.0)

    async def _move(self, targets: Mapping[int, float]) -> None:
        travels = {servo["id"]: (servo["low"], servo["high"]) for servo in self._servos()}
        aims = {
            n: float(min(max(round(to), travels[n][0]), travels[n][1])) for n, to in targets.items()
        }
        self._aims.update(aims)
        await self._bench.ask("jog", ids=list(aims), values=list(aims.values()))

    def _aim(self, servo: Servo) -> float:
        if (value := self._aims.get(servo["id"], servo["value"])) is None:
            raise EmgError("The servos may not move now. Press “Let the servos move” first.")
        return value

    def _has_arrived(self) -> bool:
        moving = (s for s in self._servos() if s["id"] in self._aims and s["value"] is not None)
        return all(abs(self._aims[servo["id"]] - servo["value"]) <= 1 for servo in moving)

    def _real_hand(self) -> dict[str, Any]:
        if (options := self._hand.present).get("name") not in self._hand.real:
            raise EmgError("This hand has no servos. Connect a real one first.")
        return options

    def _servos(self) -> list[Servo]:
        return self._bench.part("hand_device").get("servos", [])

    def _parts(self) -> list[list[Servo]]:
        parts: dict[tuple[str, ...], list[Servo]] = {}
        for servo in self._servos():
            if servo["joints"]:
                parts.setdefault(tuple(servo["joints"]), []).append(servo)
        return list(parts.values())

    def _part(self) -> list[Servo]:
        parts = self._parts()
        return parts[min(self._index, len(parts) - 1)] if parts else []

    def _key(self) -> str:
        return f"ends of {self._hand.present.get('name')}"

    def _found(self) -> list[int]:
        return [number for number in self._bench.noted(self._key()) if isinstance(number, int)]


def _way(servo: Servo) -> int:
    return 1 if servo["ends"][1] > servo["ends"][0] else -1


def _layout(servos: list[Servo]) -> list[object]:
    return [(servo["id"], servo["joints"], servo["ends"]) for servo in servos]
