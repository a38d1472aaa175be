"""Hobby servos on a Pololu Maestro. Values are microseconds."""

from collections.abc import Callable

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.hands.servos.bus import BAUDS, SPEED_MARGIN, Bus, Feedback, ask
from emg_prosthesis.hands.servos.profile import Profile, Rules
from emg_prosthesis.hands.servos.servo_hand import ServoHand
from emg_prosthesis.wire.port import LinkError, Port

SET_TARGET, SET_SPEED, GET_POSITION, GET_ERRORS = 0x84, 0x87, 0x90, 0xA1
ERRORS = ("signal", "overrun", "buffer full", "CRC", "protocol", "timeout", *["script"] * 3)
USB_MODE_FIX = 'In the Maestro Control Center, set the serial mode to "USB Dual Port".'
_PER_MICROSECOND = 4
_PULSES = (400, 2600)
_SETTLED_EXCHANGES = 20


def command(
    code: int, *data: int, value: int | None = None, device: int | None = None, crc: bool = False
) -> bytes:
    """The compact form, or with a device number the Pololu form."""
    start = [code] if device is None else [0xAA, device, code & 0x7F]
    packet = bytes([*start, *data, *([] if value is None else [value & 0x7F, value >> 7])])
    remainder = 0
    for byte in packet if crc else b"":
        remainder ^= byte
        for _ in range(8):
            remainder = (remainder ^ 0x91 if remainder & 1 else remainder) >> 1
    return packet + bytes([remainder] * crc)


def reply_listener(channels: int, errors: bool = True) -> Callable[[bytes], Array | None]:
    """Hears pulse widths and then the error bits. With no checksum, only sense can be checked."""
    heard, size = bytearray(), 2 * (channels + errors)

    def hear(data: bytes) -> Array | None:
        heard.extend(data[: size + 1 - len(heard)])
        if len(heard) != size:
            return None
        words = np.frombuffer(bytes(heard), "<u2")
        pulses = words[:channels] / _PER_MICROSECOND
        sane = ((pulses == 0) | ((pulses >= 64) & (pulses <= 4080))).all()
        return words if sane and (words[channels:] < 1 << len(ERRORS)).all() else None

    return hear


class MaestroBus(Bus):
    rules = Rules(
        "maestro",
        "maestro",
        ids=(0, 23),
        values=_PULSES,
        options={
            "baud": (115_200, BAUDS),
            "device": (None, (0, 127)),
            "crc": (False, {False, True}),
        },
    )

    def __init__(self, port: Port, profile: Profile) -> None:
        super().__init__(port, profile)
        self._query = b"".join(self._command(GET_POSITION, channel) for channel in self.ids)
        self._query += self._command(GET_ERRORS)
        self._sent: Array | None = None
        self._steady = 0

    def exchange(self, targets: Array | None) -> Feedback:
        if targets is None:
            # Whoever takes over starts from this reading, so it must come out the same twice.
            pulses = self._read(b"")[0]
            if not np.array_equal(pulses, self._read(b"")[0], equal_nan=True):
                raise LinkError("The Maestro's outputs are moving. Stop its script, if it has one.")
            return Feedback(pulses)
        request = b""
        for servo, target in zip(self.servos, targets, strict=True):
            # The limit goes with every target, because a brief reset loses it and shows no sign.
            # Its unit is a quarter of a microsecond in 10 ms, and 0 means unlimited.
            speed = max(1, round(servo.speed * SPEED_MARGIN * _PER_MICROSECOND / 100))
            request += self._command(SET_SPEED, servo.id, value=speed)
            if not np.isnan(target):
                request += self._command(
                    SET_TARGET, servo.id, value=round(target * _PER_MICROSECOND)
                )
        pulses, errors = self._read(request)
        if errors:
            names = ", ".join(name for bit, name in enumerate(ERRORS) if errors >> bit & 1)
            raise LinkError(f"The Maestro reports an error: {names}. Check its serial settings.")
        same = self._sent is not None and np.array_equal(targets, self._sent, equal_nan=True)
        self._sent, self._steady = targets, self._steady + 1 if same else 0
        short = np.flatnonzero(np.abs(pulses - targets) > 2)
        if self._steady < _SETTLED_EXCHANGES or not len(short):
            return Feedback(pulses)
        return Feedback(
            pulses,
            problem=f"Maestro channel {self.ids[short[0]]} stops short of the hand file's end. "
            "Widen its Min and Max in the Maestro Control Center.",
        )

    @staticmethod
    def probe(port: Port) -> str:
        port.set_baud(115_200)
        # Without GET_ERRORS, which would clear them, and which starts a BITalino.
        words = ask(port, command(GET_POSITION, 0), lambda: reply_listener(1, errors=False), 2)
        return "" if words is None else "a Pololu Maestro"

    def _command(self, code: int, *data: int, value: int | None = None) -> bytes:
        device, crc = self.options["device"], bool(self.options["crc"])
        return command(code, *data, value=value, device=device, crc=crc)

    def _read(self, request: bytes) -> tuple[Array, int]:
        count = len(self.ids)
        words = ask(self.port, request + self._query, lambda: reply_listener(count), 2 * count + 2)
        if words is None:
            raise LinkError(
                f"The Maestro on {self.port.name} does not answer. Use the first of its two ports. "
                + USB_MODE_FIX
            )
        return np.where(words[:-1] > 0, words[:-1] / _PER_MICROSECOND, np.nan), int(words[-1])


class MaestroHand(ServoHand):
    bus = MaestroBus
