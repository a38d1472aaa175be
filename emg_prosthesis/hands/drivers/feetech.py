"""Feetech STS and SCS bus servos. Values are the servo's steps."""

import struct
from collections.abc import Callable, Mapping

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.hands.servos.bus import BAUDS, SPEED_MARGIN, Bus, Feedback, ask, silent_servo
from emg_prosthesis.hands.servos.profile import Profile, Range, Rules, Servo
from emg_prosthesis.hands.servos.servo_hand import ServoHand
from emg_prosthesis.wire.frames import Deframer
from emg_prosthesis.wire.port import LinkError, Port

READ, SYNC_WRITE, BROADCAST = 0x02, 0x83, 0xFE
MODEL, TORQUE, GOAL, POSITION = 3, 40, 42, 56
VOLTAGE_ERROR, SENSOR_ERROR, HEAT_ERROR, LOAD_ERRORS = 0x01, 0x02, 0x04, 0x28
BAUD = 1_000_000
#: Byte order and highest position.
SERIES = {"sts": ("<", 4095), "scs": (">", 1023)}
_KNOWN_MODELS = {(777).to_bytes(2, "little"): "sts", (1284).to_bytes(2, "big"): "scs"}
_SERVOS_PER_PACKET = 32


def packet(servo: int, instruction: int, parameters: bytes = b"") -> bytes:
    body = bytes([servo, len(parameters) + 2, instruction]) + parameters
    return b"\xff\xff" + body + bytes([~sum(body) & 0xFF])


def sync_write(address: int, values: Mapping[int, bytes]) -> bytes:
    entries = [bytes([servo]) + data for servo, data in values.items()]
    start = bytes([address, len(entries[0]) - 1])
    return b"".join(
        packet(BROADCAST, SYNC_WRITE, start + b"".join(entries[at : at + _SERVOS_PER_PACKET]))
        for at in range(0, len(entries), _SERVOS_PER_PACKET)
    )


class FeetechDeframer(Deframer):
    start, header_size = b"\xff\xff", 4

    def size(self, header: bytes) -> int:
        return header[3] + 4 if header[2] != 0xFF and header[3] >= 2 else 0

    def is_intact(self, frame: bytes) -> bool:
        return sum(frame[2:]) & 0xFF == 0xFF


def read(port: Port, servo: int, address: int, count: int) -> tuple[int, bytes] | None:
    """The servo's error bits and `count` bytes of its memory."""
    request = packet(servo, READ, bytes([address, count]))

    def listener() -> Callable[[bytes], tuple[int, bytes] | None]:
        deframer = FeetechDeframer()

        def hear(data: bytes) -> tuple[int, bytes] | None:
            for frame in deframer.feed(data):
                # Some adapters echo the request.
                if frame != request and frame[2] == servo and frame[3] == count + 2:
                    return frame[4], frame[5:-1]
            return None

        return hear

    return ask(port, request, listener)


class FeetechBus(Bus):
    rules = Rules(
        "feetech",
        "amazinghand",
        ids=(0, 253),
        values=(0, 4095),
        options={
            "baud": (BAUD, BAUDS),
            "series": ("sts", set(SERIES)),
            "load_limit": (500, (1, 1000)),
            "temperature_limit": (60, (30, 85)),
        },
    )

    def __init__(self, port: Port, profile: Profile) -> None:
        super().__init__(port, profile)
        self._order, self._highest = SERIES[self.options["series"]]
        self._powered = False
        # The wrong byte order would send a servo to a wild position.
        for servo in self.ids:
            series = _KNOWN_MODELS.get(self._read(servo, MODEL, 2)[1])
            if series not in (None, self.options["series"]):
                raise LinkError(f"Servo {servo} is of another series. Set series: {series}.")

    def exchange(self, targets: Array | None) -> Feedback:
        if targets is not None:
            self._drive(targets)
        replies = [self._read(servo, POSITION, 8) for servo in self.ids]
        errors = np.array([error for error, _ in replies])
        position, load, temperature = np.array(
            [struct.unpack(f"{self._order}H2xHxB", data) for _, data in replies]
        ).T
        for servo, value, error in zip(self.ids, position, errors, strict=True):
            if value > self._highest or error & SENSOR_ERROR:
                raise LinkError(
                    f"Servo {servo} reports an impossible position. "
                    "Check the profile's series, and that the servo is in position mode."
                )
        share = (load & 0x3FF) / self.options["load_limit"]
        starved = np.flatnonzero(errors & VOLTAGE_ERROR)
        return Feedback(
            position.astype(float),
            goal=self._goals(position) if targets is None else targets,
            load=np.where(errors & LOAD_ERRORS, np.maximum(share, 1), share),
            temperature=temperature,
            overheated=errors & HEAT_ERROR > 0,
            problem=f"Servo {self.ids[starved[0]]} has the wrong voltage. Check its supply."
            if len(starved)
            else "",
        )

    @classmethod
    def travel(cls, profile: Profile, servo: Servo) -> Range:
        return 0, SERIES[profile.options["series"]][1]

    @staticmethod
    def probe(port: Port) -> str:
        port.set_baud(BAUD)
        servo = next((servo for servo in range(1, 9) if read(port, servo, MODEL, 2)), None)
        return "" if servo is None else f"Feetech servos at {BAUD} baud, the first with id {servo}"

    def _drive(self, targets: Array) -> None:
        goals = {
            servo.id: struct.pack(
                f"{self._order}HHH",
                round(min(max(target, 0), self._highest)),
                0,
                min(round(servo.speed * SPEED_MARGIN), 0x7FFF),
            )
            for servo, target in zip(self.servos, targets, strict=True)
        }
        self.port.write(sync_write(GOAL, goals))
        if not self._powered:
            self.port.write(sync_write(TORQUE, dict.fromkeys(self.ids, b"\x01")))
            self._powered = True

    def _goals(self, position: Array) -> Array:
        replies = [self._read(servo, TORQUE, 4)[1] for servo in self.ids]
        torque, goal = np.array([struct.unpack(f"{self._order}BxH", data) for data in replies]).T
        self._powered = False
        return np.where((torque == 1) & (goal <= self._highest), goal, position).astype(float)

    def _read(self, servo: int, address: int, count: int) -> tuple[int, bytes]:
        if (reply := read(self.port, servo, address, count)) is None:
            raise silent_servo(self.port, servo)
        return reply


class FeetechHand(ServoHand):
    bus, measured = FeetechBus, True
