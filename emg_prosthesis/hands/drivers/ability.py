"""The PSYONIC Ability Hand. Values are degrees."""

import struct
import time
from collections.abc import Callable, Iterable

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.hands.servos.bus import BAUDS, Bus, Feedback, ask
from emg_prosthesis.hands.servos.profile import Profile, Range, Rules, Servo
from emg_prosthesis.hands.servos.servo_hand import ServoHand
from emg_prosthesis.wire.port import LinkError, Port

# Both ask for the short reply, without touch data.
POSITION, READ_ONLY = 0x12, 0xA2
#: Smooths the thumb rotator, which jerks at our rate of commands. It lasts until power-off.
UPSAMPLE_THUMB = 0xC2
ADDRESS, BAUD = 0x50, 460_800
MOTORS, ROTATOR = 6, 5
COUNTS_PER_DEGREE = 32767 / 150
_COUNTS_PER_MILLIAMPERE = 0.620606
_REPLY = struct.Struct("<B12h12xBx")  # header, position and current of each motor, status
_MAX_STUFFED = 2 * _REPLY.size
_LONG_REPLY_SIZE = 74
#: For any answer to pass. RS-485 carries only one side at a time.
_TURN_SECONDS = 0.005


def frame(address: int, header: int, degrees: Iterable[float] = ()) -> bytes:
    counts = (struct.pack("<h", int(angle * COUNTS_PER_DEGREE)) for angle in degrees)
    body = bytes([address, header]) + b"".join(counts)
    body += bytes([-sum(body) & 0xFF])
    return b"\x7e" + body.replace(b"\x7d", b"\x7d\x5d").replace(b"\x7e", b"\x7d\x5e") + b"\x7e"


class AbilityDeframer:
    def __init__(self) -> None:
        self.pending = b""

    def feed(self, data: bytes) -> list[bytes]:
        """The replies that `data` completes, unstuffed."""
        *pieces, rest = (self.pending + data).split(b"\x7e")
        self.pending = rest[: _MAX_STUFFED + 1]
        bodies = (p.replace(b"\x7d\x5e", b"\x7e").replace(b"\x7d\x5d", b"\x7d") for p in pieces)
        return [
            body
            for body in bodies
            if len(body) == _REPLY.size and body[0] & 0x0F == 2 and sum(body) & 0xFF == 0
        ]


def _listener() -> Callable[[bytes], bytes | None]:
    deframer = AbilityDeframer()
    return lambda data: next(iter(deframer.feed(data)), None)


class AbilityBus(Bus):
    rules = Rules(
        "ability",
        "ability",
        ids=(0, MOTORS - 1),
        values=(-100, 100),
        options={
            "baud": (BAUD, BAUDS),
            "address": (ADDRESS, (1, 255)),
            "load_limit": (500, (1, 5000)),
        },
    )

    def __init__(self, port: Port, profile: Profile) -> None:
        super().__init__(port, profile)
        # Every command names all six motors. Those outside the hand file stay where they were.
        self._degrees: Array = np.zeros(MOTORS)
        self._smoothed = False

    @classmethod
    def travel(cls, profile: Profile, servo: Servo) -> Range:
        return (-100, 0) if servo.id == ROTATOR else (0, 100)

    def exchange(self, targets: Array | None) -> Feedback:
        if targets is None:
            request = frame(self.options["address"], READ_ONLY)
        else:
            self._degrees[self.ids] = targets
            request = frame(self.options["address"], POSITION, self._degrees.clip(-150, 150))
        if (reply := ask(self.port, request, _listener, _REPLY.size + 2)) is None:
            raise LinkError(
                f"The Ability Hand on {self.port.name} does not answer. Check its power, and in "
                "the PSYONIC app turn on UART and byte stuffing (We16, We46, We47). Over RS-485, "
                "turn on We35 too."
            )
        if targets is not None and not self._smoothed:
            # Only after a position, because this command takes the hand out of its own control.
            self.port.write(frame(self.options["address"], UPSAMPLE_THUMB))
            time.sleep(self.port.occupy(_LONG_REPLY_SIZE) + _TURN_SECONDS)
        self._smoothed = targets is not None
        _, *words, status = _REPLY.unpack(reply)
        degrees = np.array(words[::2]) / COUNTS_PER_DEGREE
        if targets is None:
            self._degrees = degrees.copy()
        load = np.abs(words[1::2]) / _COUNTS_PER_MILLIAMPERE / self.options["load_limit"]
        # The hand does not say whether a stall or heat is why it limits a motor.
        load = np.maximum(load, status >> np.arange(MOTORS) & 1)
        return Feedback(degrees[self.ids], load=load[self.ids])

    @staticmethod
    def probe(port: Port) -> str:
        port.set_baud(BAUD)
        answer = ask(port, frame(ADDRESS, READ_ONLY), _listener, _REPLY.size + 2)
        return "a PSYONIC Ability Hand" if answer else ""


class AbilityHand(ServoHand):
    bus, measured = AbilityBus, True
