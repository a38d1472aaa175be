"""The Inspire RH56. Values run from 0, closed, to 1000, open."""

import math
import struct
import time
from collections.abc import Callable
from itertools import cycle

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.hands.servos.bus import BAUDS, SPEED_MARGIN, Bus, Feedback, ask
from emg_prosthesis.hands.servos.profile import Profile, Rules
from emg_prosthesis.hands.servos.servo_hand import ServoHand
from emg_prosthesis.wire.frames import Deframer
from emg_prosthesis.wire.port import LinkError, Port

READ, WRITE = 0x11, 0x12
CLEAR_ERRORS, TARGET, FORCE_LIMIT, SPEED = 1004, 1486, 1498, 1522
ANGLE, FORCE, ERRORS, STATUS, TEMPERATURE = 1546, 1582, 1606, 1612, 1618
ADDRESS, BAUD, OPEN, LEAVE_ALONE = 1, 115_200, 1000, -1
MOTORS = ("little finger", "ring finger", "middle finger", "index finger", "thumb", "thumb rotator")
#: By bit. The hand clears HEAT by itself, and the others when it is told to.
FAULTS = ("a stall", "overheating", "too much current", "a motor fault", "a communication fault")
HEAT = 0x02
#: Stopped by the current limit, by a stall and by a fault.
BLOCKED = (5, 6, 7)
#: A closing finger has met something at this force in grams, and goes on at this speed setting.
TOUCH, CRAWL = 100, 25
#: At the highest speed setting, 1000, the whole travel takes at most 0.8 s.
_SETTING_PER_SPEED = 0.8
_CLEAR_SECONDS = 1.0
_WORDS = struct.Struct("<6h")
_FRAME_SIZE = 8


def packet(hand: int, command: int, register: int, payload: bytes) -> bytes:
    body = struct.pack("<BBBH", hand, len(payload) + 3, command, register) + payload
    return b"\xeb\x90" + body + bytes([sum(body) & 0xFF])


class InspireDeframer(Deframer):
    start, header_size = b"\x90\xeb", 4

    def size(self, header: bytes) -> int:
        return header[3] + 5 if 3 < header[3] <= 3 + _WORDS.size else 0

    def is_intact(self, frame: bytes) -> bool:
        return sum(frame[2:-1]) & 0xFF == frame[-1]


def call(port: Port, hand: int, command: int, register: int, payload: bytes) -> bytes | None:
    """The reply's payload."""
    size = payload[0] if command == READ else 1
    head = struct.pack("<BBBH", hand, size + 3, command, register)

    def listener() -> Callable[[bytes], bytes | None]:
        deframer = InspireDeframer()
        return lambda data: next((f[7:-1] for f in deframer.feed(data) if f[2:7] == head), None)

    return ask(port, packet(hand, command, register, payload), listener, size + _FRAME_SIZE)


class InspireBus(Bus):
    rules = Rules(
        "inspire",
        "inspire",
        ids=(0, len(MOTORS) - 1),
        values=(0, OPEN),
        options={
            "baud": (BAUD, BAUDS),
            "address": (ADDRESS, (1, 254)),
            "load_limit": (500, (1, 1000)),
            "approach_speed": (500, (CRAWL, 1000)),
            "temperature_limit": (60, (30, 85)),
        },
    )

    def __init__(self, port: Port, profile: Profile) -> None:
        super().__init__(port, profile)
        self._reports = {
            register: self._bytes(register) for register in (ERRORS, STATUS, TEMPERATURE)
        }
        # They change slowly and each question takes some milliseconds, so they take turns.
        self._turns = cycle(self._reports)
        self._sent: Array | None = None
        self._cleared = -math.inf
        self._closing, self._touching = np.zeros((2, len(self.ids)), dtype=bool)
        self._limits: dict[int, Array] = {}

    def exchange(self, targets: Array | None) -> Feedback:
        if targets is not None:
            self._drive(targets)
        else:
            self._limits = {}
        self._sent = targets
        angles, forces = self._words(ANGLE)[self.ids], self._words(FORCE)[self.ids]
        if ((angles < -OPEN // 10) | (angles > OPEN * 1.1)).any():
            raise LinkError("The Inspire hand reports an impossible angle. Switch it off and on.")
        register = next(self._turns)
        self._reports[register] = self._bytes(register)
        errors = self._reports[ERRORS]
        self._touching = self._touching | (self._closing & (forces >= 0.8 * TOUCH))
        blocked = np.isin(self._reports[STATUS], BLOCKED) | (errors & ~HEAT > 0)
        # Its drives lock themselves, so taking over from the position keeps a grip.
        return Feedback(
            angles.clip(0, OPEN).astype(float),
            load=np.maximum(forces / self.options["load_limit"], blocked),
            temperature=self._reports[TEMPERATURE],
            overheated=errors & HEAT > 0,
            problem=self._problem(errors & ~HEAT),
        )

    @staticmethod
    def probe(port: Port) -> str:
        port.set_baud(BAUD)
        for hand in (ADDRESS, ADDRESS + 1):
            if call(port, hand, READ, ANGLE, bytes([_WORDS.size])):
                return f"an Inspire RH56 hand with address {hand}"
        return ""

    def _drive(self, targets: Array) -> None:
        self._set_limits(targets)
        if self._sent is not None:
            # A motor with a fault stays where it is until that is cleared, and it must open.
            stuck = (targets > self._sent) & (self._reports[ERRORS] & ~HEAT > 0)
            if stuck.any() and time.monotonic() - self._cleared > _CLEAR_SECONDS:
                self._call(WRITE, CLEAR_ERRORS, b"\x01")
                self._cleared = time.monotonic()
        self._set(TARGET, targets.clip(0, OPEN), np.full(len(MOTORS), LEAVE_ALONE))

    def _set_limits(self, targets: Array) -> None:
        """Close until the first touch, and build the force up slowly from there.

        The hand overshoots its force limit by over 1000 g at full speed, but by 24 g at a crawl.
        """
        if self._sent is not None:
            self._closing = np.where(targets == self._sent, self._closing, targets < self._sent)
        self._touching &= self._closing
        speeds = (
            np.array([servo.speed for servo in self.servos]) * SPEED_MARGIN * _SETTING_PER_SPEED
        )
        approach = np.minimum(speeds, self.options["approach_speed"])
        speeds = np.where(self._touching, CRAWL, np.where(self._closing, approach, speeds))
        limit = self.options["load_limit"]
        forces = np.where(self._touching, limit * self.strength, min(TOUCH, limit))
        wanted = {SPEED: speeds.clip(1, 1000), FORCE_LIMIT: np.where(self._closing, forces, limit)}
        for register, values in wanted.items():
            if not np.array_equal(values, self._limits.get(register, ())):
                self._set(register, values, self._words(register))
                self._limits[register] = values

    def _problem(self, errors: Array) -> str:
        for motor, bits in zip(self.ids, errors, strict=True):
            if faults := [name for bit, name in enumerate(FAULTS) if bits >> bit & 1]:
                return (
                    f"The Inspire hand's {MOTORS[motor]} reports {' and '.join(faults)}. "
                    "Open the hand to clear that. If it stays, switch the hand off and on."
                )
        return ""

    def _set(self, register: int, values: Array, others: Array) -> None:
        """Every write names all six motors. Those outside the hand file get `others`."""
        others[self.ids] = np.round(values)
        self._call(WRITE, register, _WORDS.pack(*others))

    def _words(self, register: int) -> Array:
        return np.array(_WORDS.unpack(self._call(READ, register, bytes([_WORDS.size]))))

    def _bytes(self, register: int) -> Array:
        return np.array(list(self._call(READ, register, bytes([len(MOTORS)]))))[self.ids]

    def _call(self, command: int, register: int, payload: bytes) -> bytes:
        address = self.options["address"]
        if (reply := call(self.port, address, command, register, payload)) is None:
            raise LinkError(
                f"The Inspire hand on {self.port.name} does not answer. Check its power, its "
                f"RS-485 wires, and that it has address {address} and {self.port.baud} baud."
            )
        return reply


class InspireHand(ServoHand):
    bus, measured = InspireBus, True
