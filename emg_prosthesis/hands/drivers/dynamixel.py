"""Dynamixel X-series servos, protocol 2.0. Values are the servo's steps, 4096 to a turn."""

import struct
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import cycle, islice

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.hands.drivers.dynamixel_packets import (
    STATUS_SIZE,
    Replies,
    status_listener,
    sync_read,
    sync_write,
)
from emg_prosthesis.hands.servos.bus import BAUDS, SPEED_MARGIN, Bus, Feedback, ask, silent_servo
from emg_prosthesis.hands.servos.profile import Profile, Rules
from emg_prosthesis.hands.servos.servo_hand import ServoHand
from emg_prosthesis.wire.port import BITS_PER_BYTE, LinkError, Port

MODEL, DRIVE_MODE, CURRENT_LIMIT, TORQUE, D_GAIN, P_GAIN, WATCHDOG = 0, 10, 38, 64, 80, 84, 98
GOAL_CURRENT, PROFILE_VELOCITY, GOAL, CURRENT, POSITION, TEMPERATURE = 102, 112, 116, 126, 132, 146
POSITION_MODE, CURRENT_CAPPED_MODE = 3, 5
TIME_BASED, ALERT = 0x04, 0x80
WATCHDOG_TICKS = 10  # of 20 ms
_STEPS_PER_VELOCITY_UNIT = 0.229 * 4096 / 60
#: The wire time in each exchange for the servos whose turn it is.
_STATE_SECONDS = 0.012


def _registers(**fields: tuple[str, int]) -> np.dtype:
    """A stretch of the control table, from each field's type and address."""
    formats, addresses = zip(*fields.values(), strict=True)
    offsets = [address - addresses[0] for address in addresses]
    return np.dtype({"names": list(fields), "formats": list(formats), "offsets": offsets})


_WORD = np.dtype("<u2")
_MODES = _registers(drive=("u1", DRIVE_MODE), mode=("u1", DRIVE_MODE + 1))
_MOTION = _registers(current=("<i2", CURRENT), position=("<i4", POSITION))
_STATE = _registers(
    torque=("u1", TORQUE),
    watchdog=("u1", WATCHDOG),
    cap=("<i2", GOAL_CURRENT),
    goal=("<i4", GOAL),
    current=("<i2", CURRENT),
    position=("<i4", POSITION),
    temperature=("u1", TEMPERATURE),
)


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
        # Before any position is read, because a change of mode can renumber it.
        self._set_modes()
        self._check_current_limit()
        self._driving = False
        #: One row a servo, as last read or written.
        self._state = self._read(TORQUE, _STATE, self.ids)[1]
        reply_seconds = (_STATE.itemsize + STATUS_SIZE) * BITS_PER_BYTE / port.baud
        self._turns = cycle(range(len(self.ids)))
        self._per_turn = min(max(int(_STATE_SECONDS / reply_seconds), 1), len(self.ids))

    def exchange(self, targets: Array | None) -> Feedback:
        if targets is not None:
            self._drive(targets)
        elif self._driving:  # whoever takes over must know which servos still hold
            self._driving, self._state = False, self._read(TORQUE, _STATE, self.ids)[1]
        # All of every servo's state would take too long at a low baud, so they take turns.
        turn = list(islice(self._turns, self._per_turn))
        errors, state = self._read(TORQUE, _STATE, [self.ids[index] for index in turn])
        self._state[turn] = state
        if len(turn) < len(self.ids):
            errors, motion = self._read(CURRENT, _MOTION, self.ids)
        else:
            motion = self._state
        problem = ""
        if len(alerts := np.flatnonzero(errors & ALERT)):
            # It may have switched itself off, so it must not keep the others from opening.
            problem = (
                f"Servo {self.ids[alerts[0]]} reports overload, overheating or a wrong voltage. "
                "Remove the cause, then switch it off and on."
            )
        elif self._driving:
            self._check_settings(turn)
        position = motion["position"].astype(float)
        return Feedback(
            position,
            goal=np.where(self._state["torque"] == 1, self._state["goal"], position),
            load=np.abs(motion["current"].astype(float)) / self.options["load_limit"],
            temperature=self._state["temperature"].astype(int),
            problem=problem,
        )

    @staticmethod
    def probe(port: Port) -> str:
        for baud in (57_600, 1_000_000, 4_000_000):
            port.set_baud(baud)
            for servo in (0, 1):
                listener = partial(status_listener, [servo], 2, {})
                if ask(port, sync_read(MODEL, 2, [servo]), listener, 2 + STATUS_SIZE):
                    return f"Dynamixel servos at {baud} baud, the first with id {servo}"
        return ""

    def _set_modes(self) -> None:
        mode = POSITION_MODE if self.options["current_limit"] is None else CURRENT_CAPPED_MODE
        found = self._read(DRIVE_MODE, _MODES, self.ids)[1]
        # With a time-based profile, the speed limit would be taken for milliseconds.
        wanted = np.array(
            [(drive & ~TIME_BASED & 0xFF, mode) for drive in found["drive"].tolist()], _MODES
        )
        if not len(wrong := np.flatnonzero(found != wanted)):
            return
        for offset, field in enumerate(("drive", "mode")):
            values = {self.ids[index]: bytes([wanted[field][index]]) for index in wrong}
            self.port.write(sync_write(DRIVE_MODE + offset, values))
        if len(wrong := np.flatnonzero(self._read(DRIVE_MODE, _MODES, self.ids)[1] != wanted)):
            raise LinkError(
                f"Servo {self.ids[wrong[0]]} refuses operating mode {mode} with a velocity-based "
                "profile. Switch it off and on. If it has no current control, take current_limit "
                "out of the hand file."
            )

    def _check_current_limit(self) -> None:
        """A servo ignores a Goal Current above its own limit."""
        if (cap := self.options["current_limit"]) is None:
            return
        if cap > (limits := self._read(CURRENT_LIMIT, _WORD, self.ids)[1]).min():
            raise LinkError(
                f"Servo {self.ids[limits.argmin()]} allows a current of only {limits.min()}. "
                "Lower current_limit in the hand file to that or less."
            )

    def _drive(self, targets: Array) -> None:
        count, starting = len(self.ids), not self._driving
        if starting:
            self._write(WATCHDOG, "B", [0] * count)
            speeds = (
                servo.speed * SPEED_MARGIN / _STEPS_PER_VELOCITY_UNIT for servo in self.servos
            )
            self._write(PROFILE_VELOCITY, "I", (max(1, round(speed)) for speed in speeds))
        # The goal comes before the current, because a servo can be set to power up on either.
        self._state["goal"] = np.round(targets)
        self._write(GOAL, "i", self._state["goal"].tolist())
        if not starting:
            return
        tuning = {GOAL_CURRENT: "current_limit", P_GAIN: "p_gain", D_GAIN: "d_gain"}
        for address, option in tuning.items():
            if self.options[option] is not None:
                self._write(address, "H", [self.options[option]] * count)
        if self.options["current_limit"] is not None:
            self._check_caps(self.ids, self._read(GOAL_CURRENT, _WORD, self.ids)[1])
        self._write(TORQUE, "B", [1] * count)
        self._write(WATCHDOG, "B", [WATCHDOG_TICKS] * count)
        self._state["torque"], self._driving = 1, True

    def _check_settings(self, turn: list[int]) -> None:
        state, servos = self._state[turn], [self.ids[index] for index in turn]
        stopped = np.flatnonzero((state["torque"] != 1) | (state["watchdog"] != WATCHDOG_TICKS))
        if len(stopped):
            raise LinkError(f"Servo {servos[stopped[0]]} stopped or restarted. Check its supply.")
        self._check_caps(servos, state["cap"])

    def _check_caps(self, servos: Sequence[int], caps: Array) -> None:
        for servo, cap in zip(servos, caps, strict=True):
            if self.options["current_limit"] not in (None, cap):
                raise LinkError(
                    f"Servo {servo} does not keep the hand file's current_limit. "
                    "Check its cable, and switch it off and on."
                )

    def _write(self, address: int, code: str, values: Iterable[int]) -> None:
        packed = (struct.pack(f"<{code}", value) for value in values)
        self.port.write(sync_write(address, dict(zip(self.ids, packed, strict=True))))

    def _read(self, address: int, layout: np.dtype, servos: Sequence[int]) -> tuple[Array, Array]:
        """Each servo's error byte, and its data."""
        count = layout.itemsize
        replies: Replies = {}
        listener = partial(status_listener, servos, count, replies)
        size = len(servos) * (count + STATUS_SIZE)
        if ask(self.port, sync_read(address, count, servos), listener, size) is None:
            raise silent_servo(self.port, next(s for s in servos if s not in replies))
        data = bytearray().join(replies[servo][1] for servo in servos)
        return np.array([replies[servo][0] for servo in servos]), np.frombuffer(data, layout)


class DynamixelHand(ServoHand):
    bus, measured = DynamixelBus, True
