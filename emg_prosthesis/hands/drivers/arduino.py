"""Hobby servos on an Arduino that runs firmware/servo_hand or one_board, in microseconds."""

import struct
from collections.abc import Callable

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.hands.servos.bus import BAUDS, SPEED_MARGIN, Bus, Feedback, ask
from emg_prosthesis.hands.servos.profile import Profile, Rules
from emg_prosthesis.hands.servos.servo_hand import ServoHand
from emg_prosthesis.wire.frames import HAS_SERVOS, PULSES, TARGETS, FirmwareDeframer, firmware_frame
from emg_prosthesis.wire.port import LinkError, Port, PortError
from emg_prosthesis.wire.sharing import ONE_BOARD_BAUD, borrow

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


class _OwnPort(Port):
    """The port while no sensor has it. It notes what kind of board is there."""

    has_answered = has_spoken = is_one_board = False

    def read(self, wait: float = 0.0) -> bytes:
        data = super().read(wait)
        self.has_spoken |= bool(data)
        self.is_one_board |= HAS_SERVOS in data
        return data

    def note_reply(self) -> None:
        super().note_reply()
        self.has_answered = True

    def give_way(self) -> None:
        """Raise a PortError if a sensor is waiting for the port, and may have a use for it."""
        if (self.is_one_board or not self.has_answered) and (sensor := borrow(self.name)):
            sensor.close()
            raise PortError(f"The sensor is starting on {self.name}. The hand will share it.")

    def try_other_baud(self, usual: int) -> None:
        """Change to the one board's speed if noise comes unasked, and back again in silence."""
        baud = ONE_BOARD_BAUD if self.has_spoken else usual
        if baud != self.baud and not self.has_answered:
            self.set_baud(baud)
        self.has_spoken = False


class ArduinoBus(Bus):
    rules = Rules("arduino", "inmoov", (FIRST_PIN, LAST_PIN), (500, 2500), {"baud": (BAUD, BAUDS)})
    boot_seconds = 2.5  # opening the port resets the board

    @classmethod
    def open_port(cls, name: str, profile: Profile) -> Port:
        return borrow(name) or _OwnPort(name, profile.options["baud"])

    def exchange(self, targets: Array | None) -> Feedback:
        if isinstance(self.port, _OwnPort):
            self.port.give_way()
        payload = b"".join(
            struct.pack("<BHH", servo.id, round(target), round(servo.speed * SPEED_MARGIN))
            for servo, target in zip(self.servos, () if targets is None else targets, strict=False)
            if not np.isnan(target)
        )
        pulses = ask(self.port, firmware_frame(TARGETS, payload), _listener, _REPLY_SIZE)
        if pulses is None:
            if isinstance(self.port, _OwnPort):
                self.port.try_other_baud(self.options["baud"])
            raise LinkError(
                f"The Arduino on {self.port.name} does not answer. "
                "Check that this is the hand's port and not the sensor's. Then check the cable, "
                "and that it runs firmware/servo_hand. If it runs one_board, and its button has "
                "stopped it, tap the button."
            )
        return Feedback(np.array([pulses[pin - FIRST_PIN] or np.nan for pin in self.ids], float))

    @staticmethod
    def probe(port: Port) -> str:
        port.set_baud(BAUD)
        answer = ask(port, firmware_frame(TARGETS, b""), _listener, _REPLY_SIZE)
        return "an Arduino with the servo_hand firmware" if answer else ""


class ArduinoHand(ServoHand):
    bus = ArduinoBus
