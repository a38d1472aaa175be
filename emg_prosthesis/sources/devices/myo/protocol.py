"""What a Myo says and is told, on either radio. Samples are signed 8-bit counts."""

from collections.abc import Collection, Sequence

import numpy as np

from emg_prosthesis.recordings.assembly.channels import numbered
from emg_prosthesis.signal.stream import Block, StreamInfo
from emg_prosthesis.sources.supervision.connection import Connection, split_at_gaps
from emg_prosthesis.wire.port import LinkError

INFO = StreamInfo(200.0, tuple(numbered(8)), clip=(-128, 127))
CONTROL_SERVICE, COMMAND = 0x0001, 0x0401
#: The Myo sends on these characteristics in turn, two samples on each.
EMG = (0x0105, 0x0205, 0x0305, 0x0405)
PACKET_SIZE = 16
#: Never sleep; then send filtered EMG, and no motion data or gestures of its own.
START = (bytes([9, 1, 1]), bytes([1, 3, 2, 0, 0]))
#: Send nothing; then sleep when taken off, which spares the battery.
STOP = (bytes([1, 3, 0, 0, 0]), bytes([9, 1, 0]))
SCAN_SECONDS = 1.5
GONE = "The Myo has disconnected. Check its battery, and keep it within a few metres."


def uuid(short: int) -> str:
    return f"d506{short:04x}-a904-deb9-4748-2c7f4a124842"


def only_myo(found: Collection[str], wanted: str, how_to_name: str) -> str:
    """Whoever wears the band moves the hand, so one of several is never picked by chance."""
    if wanted in found or (not wanted and len(found) == 1):
        return wanted or next(iter(found))
    if wanted or not found:
        raise LinkError(
            f"No Myo {wanted and wanted + ' '}is in range. Charge it, unplug its cable, move it to "
            "wake it, and close Myo Connect."
        )
    raise LinkError(f"Several Myos are in range: {', '.join(sorted(found))}. {how_to_name}")


class MyoConnection(Connection):
    info, always_raw = INFO, True
    _turn: int | None = None

    def decode(self, packets: Sequence[tuple[int, bytes]]) -> list[Block]:
        """From each packet's place in EMG and its bytes. A skipped turn is a lost packet."""
        packets = [packet for packet in packets if len(packet[1]) == PACKET_SIZE]
        lost = []
        for turn, _ in packets:
            lost += [0 if self._turn is None else 2 * ((turn - self._turn - 1) % len(EMG)), 0]
            self._turn = turn
        samples = np.frombuffer(b"".join(data for _, data in packets), np.int8).reshape(-1, 8)
        return split_at_gaps(samples.astype(float), np.array(lost))

    def explain_silence(self) -> str:
        return "The Myo has gone silent. Check its battery, and keep it within a few metres."
