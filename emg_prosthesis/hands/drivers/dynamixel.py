"""Dynamixel X-series servos, protocol 2.0. Values are the servo's steps, 4096 to a turn."""

import struct
from collections.abc import Iterable
from functools import partial

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.hands.drivers.dynamixel_packets import (
    Replies,
    status_listener,
    sync_read,
    sync_write,
)
from emg_prosthesis.hands.servos.bus import BAUDS, SPEED_MARGIN, Bus, Feedback, ask, silent_servo
from emg_prosthesis.hands.servos.profile import Profile, Rules
from emg_prosthesis.hands.servos.servo_hand import ServoHand
from emg_prosthesis.wire.port import LinkError, Port

MODEL, MODE, TORQUE, D_GAIN, P_GAIN, WATCHDOG = 0, 11, 64, 80, 84, 98
GOAL_CURRENT, PROFILE_VELOCITY, GOAL = 102, 112, 116
POSITION_MODE, CURRENT_CAPPED_MODE = 3, 5
ALERT = 0x80
WATCHDOG_TICKS = 10  # of 20 ms
_STEPS_PER_VELOCITY_UNIT = 0.229 * 4096 / 60
_STATE = "<i6xh4xi10xB"  # from GOAL on: goal, current, position, temperature
_POWER = "<B33xB"  # from TORQUE on: torque, watchdog
_POWER_CHECK_EVERY = 5


class DynamixelBus(Bus):
    rules = Rules(
        "dynamixel",
        "leap",
        ids=(0, 252),
        values=(0, 4095),
        options={
            "baud": (57_600, BAUDS),
            "current_limit": (None, (1, 2047)),
            "load_limit": (300, (1, 2047)),
            "temperature_limit": (60, (30, 85)),
            "p_gain": (None, (0, 16_383)),
            "d_gain": (None, (0, 16_383)),
        },
    )

    def __init__(self, port: Port, profile: Profile) -> None:
        super().__init__(port, profile)
        self._driven = 0
        self._torque: Array = np.zeros(len(self.ids), dtype=bool)
        # Before any position is read, because a change of mode can renumber it.
        mode = POSITION_MODE if self.options["current_limit"] is None else CURRENT_CAPPED_MODE
        if wrong := self._not_in_mode(mode):
            self.port.write(sync_write(MODE, dict.fromkeys(wrong, bytes([mode]))))
            if wrong := self._not_in_mode(mode):
                raise LinkError(
                    f"Servo {wrong[0]} refuses operating mode {mode}. Switch it off and on. "
                    "If it has no current control, take current_limit out of the profile."
                )

    def exchange(self, targets: Array | None) -> Feedback:
        if targets is None:
            self._driven = 0
            self._torque = self._read(TORQUE, _POWER)[1][0] == 1
        else:
            self._drive(targets)
        errors, (goal, current, position, temperature) = self._read(GOAL, _STATE)
        alerts = np.flatnonzero(errors & ALERT)
        if len(alerts):
            # It may have switched itself off, so it must not keep the others from opening.
            problem = (
                f"Servo {self.ids[alerts[0]]} reports overload, overheating or a wrong voltage. "
                "Remove the cause, then switch it off and on."
            )
        elif self._driven % _POWER_CHECK_EVERY == 1:
            self._check_power()
        return Feedback(
            position.astype(float),
            goal=np.where(self._torque, goal, position).astype(float),
            load=np.abs(current) / self.options["load_limit"],
            temperature=temperature,
            problem=problem if len(alerts) else "",
        )

    @staticmethod
    def probe(port: Port) -> str:
        for baud in (57_600, 1_000_000, 4_000_000):
            port.set_baud(baud)
            for servo in (0, 1):
                listener = partial(status_listener, [servo], 2, {})
                if ask(port, sync_read(MODEL, 2, [servo]), listener):
                    return f"Dynamixel servos at {baud} baud, the first with id {servo}"
        return ""

    def _drive(self, targets: Array) -> None:
        starting = not self._driven
        if starting:
            self._write(WATCHDOG, "B", [0] * len(self.ids))
            speeds = (
                servo.speed * SPEED_MARGIN / _STEPS_PER_VELOCITY_UNIT for servo in self.servos
            )
            self._write(PROFILE_VELOCITY, "I", (max(1, round(speed)) for speed in speeds))
            tuning = {GOAL_CURRENT: "current_limit", P_GAIN: "p_gain", D_GAIN: "d_gain"}
            for address, option in tuning.items():
                if self.options[option] is not None:
                    self._write(address, "H", [self.options[option]] * len(self.ids))
        self._write(GOAL, "i", (round(target) for target in targets))
        if starting:
            self._write(TORQUE, "B", [1] * len(self.ids))
            self._write(WATCHDOG, "B", [WATCHDOG_TICKS] * len(self.ids))
            self._torque = np.ones_like(self._torque)
        self._driven += 1

    def _check_power(self) -> None:
        torque, watchdog = self._read(TORQUE, _POWER)[1]
        stopped = np.flatnonzero((torque != 1) | (watchdog != WATCHDOG_TICKS))
        if len(stopped):
            raise LinkError(f"Servo {self.ids[stopped[0]]} stopped or restarted. Check its supply.")

    def _not_in_mode(self, mode: int) -> list[int]:
        modes = self._read(MODE, "<B")[1][0]
        return [servo for servo, found in zip(self.ids, modes, strict=True) if found != mode]

    def _write(self, address: int, code: str, values: Iterable[int]) -> None:
        packed = (struct.pack(f"<{code}", value) for value in values)
        self.port.write(sync_write(address, dict(zip(self.ids, packed, strict=True))))

    def _read(self, address: int, layout: str) -> tuple[Array, Array]:
        """Each servo's error byte, and (fields, servos)."""
        count = struct.calcsize(layout)
        replies: Replies = {}
        request = sync_read(address, count, self.ids)
        if ask(self.port, request, partial(status_listener, self.ids, count, replies)) is None:
            raise silent_servo(self.port, next(s for s in self.ids if s not in replies))
        fields = [struct.unpack(layout, replies[servo][1]) for servo in self.ids]
        return np.array([replies[servo][0] for servo in self.ids]), np.array(fields).T


class DynamixelHand(ServoHand):
    bus, measured = DynamixelBus, True
