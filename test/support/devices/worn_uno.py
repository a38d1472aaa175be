"""An Uno with an exported plan, worn by someone whose real EMG follows a script."""

import subprocess
import tempfile
from dataclasses import dataclass, replace

import numpy as np

from emg_prosthesis.sources.devices.serial_frames import FrameDecoder
from support.devices.avr import events_in, simulator_of

NOT_WIRED = 0xFFFF


@dataclass(frozen=True)
class Part:
    """So many seconds of one of the wearer's signals. The battery is in volts."""

    signal: str
    seconds: float
    name: str = ""
    pressed: bool = False
    battery: float | None = None
    stalls: bool = False
    #: A computer sends this again and again, a byte with each sample.
    says: bytes = b""


def tap(signal="rest", name="", **state):
    return [Part(signal, 0.1, name, pressed=True, **state), Part(signal, 0.1, **state)]


def as_counts(recording, gain, channels):
    """The recording as an Uno's converter would give it, from a sensor that rests at 2.5 V."""
    counts = np.clip(np.round(512 + gain * recording.samples[:, channels]), 0, 1023)
    return replace(recording, samples=counts, channels=tuple(str(1 + c) for c in channels))


class Wearing:
    """One run from power-up to a power cut. Times are simulated seconds."""

    def __init__(self, program, signals, rate, script, eeprom):
        self.counts, rows, firsts = [], [], {}
        for part in script:
            firsts[part.name] = sum(map(len, rows))
            signal = signals[part.signal]
            self.counts.append(signal[np.arange(round(part.seconds * rate)) % len(signal)])
            block = np.zeros((len(self.counts[-1]), 6), "<u2")
            block[:, : signal.shape[1]] = np.ceil(self.counts[-1] * 5000 / 1023)
            battery = NOT_WIRED if part.battery is None else round(part.battery * 1000 / 11)
            block[:, 2:5] = battery, part.pressed, part.stalls
            block[:, 5] = np.resize(list(part.says) or NOT_WIRED, len(block))
            rows.append(block)
        with tempfile.NamedTemporaryFile() as table, tempfile.TemporaryFile() as port:
            np.vstack(rows).tofile(table.name)
            command = [
                simulator_of(program),
                program,
                str(port.fileno()),
                "uno",
                table.name,
                eeprom,
            ]
            self.log = subprocess.check_output(command, pass_fds=[port.fileno()], text=True)
            port.seek(0)
            #: These are the blocks of samples that it sent over USB.
            self.sent = FrameDecoder().feed(port.read())
        self.sampled = events_in(self.log, "sample")[:, 0] / 1e6
        self.times = {name: self.sampled[first] for name, first in firsts.items()}
        self.free_bytes = events_in(self.log, "free")[0, 1]

    def pulses(self, pin, start=None, stop=None, after=0.0):
        """The widths on a pin, from `after` the start of one named part to that of another."""
        times, widths = events_in(self.log, "pulse", pin).T
        first, last = self.times.get(start, 0) + after, self.times.get(stop, np.inf)
        return widths[(times / 1e6 >= first) & (times / 1e6 < last)]

    def led_changes(self, start, seconds, after=0.0):
        times = events_in(self.log, "led")[:, 0] / 1e6 - self.times[start] - after
        return int(((times >= 0) & (times < seconds)).sum())
