"""What a Feetech servo's stored settings mean. The three series use one address differently."""

import math
import struct
from dataclasses import dataclass

from emg_prosthesis.wire.port import LinkError

#: Byte order and highest position.
SERIES = {"sts": ("<", 4095), "hls": ("<", 4095), "scs": (">", 1023)}
SETTINGS_SIZE = 40
BIG_ENDIAN, MAJOR_VERSION, LIMITS, PHASE, PROTECTIONS, MOST_CURRENT, MODE = 2, 3, 9, 18, 19, 28, 33
OVERLOAD_TORQUE = {"sts": 36, "scs": 39}
FINE_SPEED, OVERLOAD_PROTECTION = 0x04, 0x20
_SERIES_BY_VERSION = {5: "scs", 9: "sts", 10: "hls"}
_COARSE_SPEED = 50  # steps a second


@dataclass(frozen=True)
class ServoSettings:
    limits: tuple[int, int]
    #: Steps a second in one unit of the speed register.
    speed_unit: int
    #: The load, in thousandths, above which the servo cuts its torque after a while.
    overload: float
    #: The word between goal and speed: an HLS's goal current, which at 0 would leave it limp.
    current: int

    def speed_value(self, steps_a_second: float) -> int:
        # Even the fine unit moves in coarse steps, and 0 can mean unlimited.
        steps = max(steps_a_second, _COARSE_SPEED)
        return min(math.ceil(steps / self.speed_unit), 0x7FFF)


def read_settings(servo: int, memory: bytes, series: str) -> ServoSettings:
    """From a servo's first bytes. Raises LinkError if it would not be safe to drive."""
    by_order = "scs" if memory[BIG_ENDIAN] == 1 else "sts"
    # The wrong byte order would send it to a wild position.
    if (found := _SERIES_BY_VERSION.get(memory[MAJOR_VERSION], by_order)) != series:
        raise LinkError(f"Servo {servo} is of another series. Set series: {found}.")
    order, highest = SERIES[series]
    low, high = struct.unpack_from(f"{order}HH", memory, LIMITS)
    if low == high == 0 if series == "scs" else memory[MODE]:
        fix = "angle limits to 20 and 1003" if series == "scs" else "mode (address 33) to 0"
        raise LinkError(
            f"Servo {servo} is not in position mode, and would turn without end. "
            f"With Feetech's FD software, set its {fix}."
        )
    protected = series in OVERLOAD_TORQUE and memory[PROTECTIONS] & OVERLOAD_PROTECTION
    fine = series == "scs" or (series == "sts" and memory[PHASE] & FINE_SPEED)
    return ServoSettings(
        (low, min(high, highest)) if low < high else (0, highest),
        1 if fine else _COARSE_SPEED,
        10 * memory[OVERLOAD_TORQUE[series]] if protected else math.inf,
        struct.unpack_from("<H", memory, MOST_CURRENT)[0] if series == "hls" else 0,
    )
