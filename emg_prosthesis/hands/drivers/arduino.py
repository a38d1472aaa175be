"""Hobby servos on an Arduino that runs firmware/servo_hand. Values are microseconds."""

import struct
from collections.abc import Callable

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.hands.servos.bus import BAUDS, SPEED_MARGIN, Bus, Feedback, ask
from emg_prosthesis.hands.servos.profile import Rules
from emg_prosthesis.hands.servos.servo_hand import ServoHand
from emg_prosthesis.wire.frames import PULSES, TARGETS, FirmwareDeframer, firmware_frame
from emg_prosthesis.wire.port import LinkError, Port

FIRST_PIN, LAST_PIN = 2, 9
BAUD = 115_200
_PULSES = struct.Struct(f"<{LAST_PIN - FIRST_PIN + 1}H")
_REPLY_SIZE = len(firmware_frame(PULSES, bytes(_PULSES.size)))


def _listener() -> Callable[[bytes], tuple[int, ...] | None]:
    deframer = FirmwareDeframer()

    def hear(data: bytes) -> tuple[int, ...] | None:
        for frame in deframer.feed(data):
            if frame[1] == PULSES and frame[2] == _PULSES.size:
                return _PULSES.unpack(frame[3:-2])
        return None

    return hear


class ArduinoBus(Bus):
    rules = Rules("arduino", "inmoov", (FIRST_PIN, LAST_PIN), (500, 2500), {"baud": (BAUD, BAUDS)})
    boot_seconds = 2.5  # opening the port resets the board

    def exchange(self, targets: Array | None) -> Feedback:
        payload = b"".join(
            struct.pack("<BHH", servo.id, round(target), round(servo.speed * SPEED_MARGIN))
            for servo, target in zip(self.servos, () if targets is None else targets, strict=False)
            if not np.isnan(target)
        )
        pulses = ask(self.port, firmware_frame(TARGETS, payload), _listener, _REPLY_SIZE)
        if pulses is None:
            raise LinkError(
                f"The Arduino on {self.port.name} does not answer. "
                "Check that this is the hand's port and not the sensor's. Then check the cable, "
                "and that it runs firmware/servo_hand."
            )
        return Feedback(np.array([pulses[pin - FIRST_PIN] or np.nan for pin in self.ids], float))

    @staticmethod
    def probe(port: Port) -> str:
        port.set_baud(BAUD)
        answer = ask(port, firmware_frame(TARGETS, b""), _listener, _REPLY_SIZE)
        return "an Arduino with the servo_hand firmware" if answer else ""


class ArduinoHand(ServoHand):
    bus = ArduinoBus
