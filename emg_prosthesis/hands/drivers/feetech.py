"""Feetech STS, HLS and SCS bus servos. Values are the servo's steps."""

import struct
import time
from collections.abc import Callable, Mapping

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.hands.drivers.feetech_settings import SERIES, SETTINGS_SIZE, read_settings
from emg_prosthesis.hands.servos.bus import BAUDS, SPEED_MARGIN, Bus, Feedback, ask, silent_servo
from emg_prosthesis.hands.servos.overload import OverloadGuard
from emg_prosthesis.hands.servos.profile import Profile, Range, Rules, Servo
from emg_prosthesis.hands.servos.servo_hand import ServoHand
from emg_prosthesis.wire.frames import Deframer
from emg_prosthesis.wire.port import LinkError, Port

READ, SYNC_WRITE, BROADCAST = 0x02, 0x83, 0xFE
MODEL, TORQUE, GOAL, POSITION = 3, 40, 42, 56
VOLTAGE_ERROR, SENSOR_ERROR, HEAT_ERROR, LOAD_ERRORS = 0x01, 0x02, 0x04, 0x28
BAUD = 1_000_000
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

    return ask(port, request, listener, count + 6)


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
        self._settings = [
            read_settings(servo, self._read(servo, 0, SETTINGS_SIZE)[1], self.options["series"])
            for servo in self.ids
        ]
        self._guard = OverloadGuard(np.array([own.overload for own in self._settings]))

    def exchange(self, targets: Array | None) -> Feedback:
        if targets is not None:
            self._drive(self._guard.eased(targets))
        replies = [self._read(servo, POSITION, 8) for servo in self.ids]
        errors = np.array([error for error, _ in replies])
        position, load, temperature = np.array(
            [struct.unpack(f"{self._order}H2xHxB", data) for _, data in replies]
        ).T
        for servo, value, error in zip(self.ids, position, errors, strict=True):
            if value > self._highest or error & SENSOR_ERROR:
                raise LinkError(
                    f"Servo {servo} reports an impossible position. "
                    "Check the hand file's series, and that the servo is in position mode."
                )
        self._guard.observe(position, load & 0x3FF, time.monotonic())
        share = (load & 0x3FF) / self.options["load_limit"]
        strained = (errors & LOAD_ERRORS > 0) | self._guard.easing
        return Feedback(
            position.astype(float),
            goal=self._goals(position) if targets is None else targets,
            load=np.where(strained, np.maximum(share, 1), share),
            temperature=temperature,
            overheated=errors & HEAT_ERROR > 0,
            problem=self._problem(errors),
        )

    @classmethod
    def travel(cls, profile: Profile, servo: Servo) -> Range:
        return 0, SERIES[profile.options["series"]][1]

    @staticmethod
    def probe(port: Port) -> str:
        port.set_baud(BAUD)
        servo = next((servo for servo in range(1, 9) if read(port, servo, MODEL, 2)), None)
        return "" if servo is None else f"Feetech servos at {BAUD} baud, the first with id {servo}"

    def _problem(self, errors: Array) -> str:
        for servo, own, error in zip(self.servos, self._settings, errors, strict=True):
            if error & VOLTAGE_ERROR:
                return f"Servo {servo.id} has the wrong voltage. Check its supply."
            if error & LOAD_ERRORS:
                return (
                    f"Servo {servo.id} was overloaded and has cut its torque, so the grip is weak. "
                    "Open the hand, and lower load_limit."
                )
            if min(servo.ends) < own.limits[0] or max(servo.ends) > own.limits[1]:
                return (
                    f"Servo {servo.id} turns only from {own.limits[0]} to {own.limits[1]}. "
                    "Put the hand file's ends within that, or widen the servo's angle limits."
                )
        return ""

    def _drive(self, targets: Array) -> None:
        goals = {
            servo.id: struct.pack(
                f"{self._order}HHH",
                round(min(max(target, own.limits[0]), own.limits[1])),
                own.current,
                own.speed_value(servo.speed * SPEED_MARGIN),
            )
            for servo, own, target in zip(self.servos, self._settings, targets, strict=True)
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
