"""What every servo protocol provides. Arrays follow the hand file, in the device's units."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands.servos.profile import Profile, Range, Rules, Servo, load_profile
from emg_prosthesis.wire.port import LinkError, Port

#: What a device and its USB adapter may take, beyond the time on the wire.
REPLY_SECONDS = 0.06
BAUDS = (1200, 4_500_000)
#: A device's own speed limit is only a backstop. Any tighter, and it would trail the commands.
SPEED_MARGIN = 1.3


@dataclass(frozen=True, eq=False)
class Feedback:
    #: NaN for a hobby servo that gets no pulses.
    position: Array
    #: What each servo is pushing toward. Without it, the position.
    goal: Array | None = None
    #: As a share of the hand file's load_limit.
    load: Array | None = None
    temperature: Array | None = None
    #: The servo itself says that it is too hot.
    overheated: Array | None = None
    problem: str = ""


class Bus(ABC):
    """One conversation with a hand. Calls may wait briefly, and raise LinkError."""

    rules: Rules
    #: How long silence is no fault after the port is opened.
    boot_seconds = 0.5
    #: A hand with a force limit of its own should use this share of it.
    strength = 1.0

    def __init__(self, port: Port, profile: Profile) -> None:
        self.port, self.servos, self.options = port, profile.servos, profile.options
        self.ids = [servo.id for servo in profile.servos]

    @classmethod
    def open_port(cls, name: str, profile: Profile) -> Port:
        """Open the port that this hand is on."""
        return Port(name, profile.options["baud"])

    @classmethod
    def travel(cls, profile: Profile, servo: Servo) -> Range:
        """The values that this servo can take."""
        return cls.rules.values

    @classmethod
    def load_profile(cls, name: str) -> Profile:
        profile = load_profile(name, cls.rules)
        for servo in profile.servos:
            low, high = cls.travel(profile, servo)
            if min(servo.ends) < low or max(servo.ends) > high:
                raise EmgError(
                    f"In the hand file {profile.path}, servo {servo.id} cannot reach its ends. "
                    f"Set them between {low} and {high}."
                )
        return profile

    @abstractmethod
    def exchange(self, targets: Array | None) -> Feedback:
        """Send the targets and read the state. None, which always comes first, powers nothing."""

    @staticmethod
    @abstractmethod
    def probe(port: Port) -> str:
        """Describe the device if it speaks this protocol, without moving it. Otherwise ''."""


def ask[T](
    port: Port, request: bytes, listener: Callable[[], Callable[[bytes], T | None]], size: int
) -> T | None:
    """Send `request`, twice if need be, until a fresh `listener()` makes a reply of the bytes.

    The wait allows for the reply's `size` in bytes, and for all that is still being sent.
    """
    for _ in range(2):
        port.read()
        port.write(request)
        hear, left = listener(), port.occupy(size) + REPLY_SECONDS
        deadline = time.monotonic() + left
        while left > 0:
            # Measured before reading, so that a stall of this thread is not the device's fault.
            left = deadline - time.monotonic()
            if (reply := hear(port.read(left))) is not None:
                port.note_reply()
                return reply
    return None


def silent_servo(port: Port, servo: int) -> LinkError:
    return LinkError(
        f"Servo {servo} on {port.name} does not answer. "
        f"Check its power, its cable, its id, and that it runs at {port.baud} baud."
    )
