"""A serial port on which nothing waits for ever, and whose errors name the fix."""

import contextlib
import errno
import glob
import os
import select
import termios
import time
from collections.abc import Iterator
from pathlib import Path

import serial

from emg_prosthesis.errors import EmgError

WRITE_SECONDS = 0.1
BITS_PER_BYTE = 10
PERMISSION_FIX = 'Run "sudo usermod -aG dialout $USER", then log out and in.'
BRLTTY_FIX = 'If it vanishes when plugged in, brltty takes it: "sudo apt remove brltty".'
_READ_SIZE = 4096
_MAX_READS = 64


class LinkError(EmgError):
    """A device is silent or makes no sense."""


class PortError(LinkError):
    """The port itself has failed, and must be opened again."""


class PortInUse(PortError):
    """Another program, or another part of this one, has the port open."""


class Port:
    def __init__(self, name: str, baud: int) -> None:
        self.name = name
        #: The seconds that the wire has needed for all bytes so far, sent or awaited.
        self.wire_seconds = 0.0
        self._free_at = 0.0
        try:
            self._serial = serial.Serial(name, baud, timeout=0, exclusive=True)
        except (OSError, ValueError, termios.error) as error:
            raise _why_not_open(name, error) from error
        # FTDI adapters otherwise keep bytes for 16 ms. Other ports have no such setting.
        with contextlib.suppress(ValueError, NotImplementedError):
            self._serial.set_low_latency_mode(True)

    @property
    def baud(self) -> int:
        return int(self._serial.baudrate)

    def set_baud(self, baud: int) -> None:
        try:
            self._serial.baudrate = baud
        except (OSError, ValueError, termios.error) as error:
            raise PortError(f"{self.name} cannot run at {baud} baud. Check the adapter.") from error
        self.read()

    def occupy(self, count: int) -> float:
        """Note that `count` more bytes will cross the wire. Returns the seconds until they have."""
        now, seconds = time.monotonic(), count * BITS_PER_BYTE / self.baud
        self.wire_seconds += seconds
        self._free_at = max(self._free_at, now) + seconds
        return self._free_at - now

    def note_reply(self) -> None:
        """A device has answered, so all that was sent is through. Native USB outruns its baud."""
        self._free_at = 0.0

    def stay_awake(self) -> None:
        """Keep DTR up after closing, so that the next open does not reset an Arduino."""
        with self._cable():
            attributes = termios.tcgetattr(self._serial.fileno())
            attributes[2] &= ~termios.HUPCL
            termios.tcsetattr(self._serial.fileno(), termios.TCSANOW, attributes)

    def read(self, wait: float = 0.0) -> bytes:
        """All that has arrived, after waiting up to `wait` seconds for the first byte."""
        parts = []
        with self._cable():
            if wait > 0:
                select.select([self._serial], [], [], wait)
            for _ in range(_MAX_READS):
                parts.append(self._serial.read(_READ_SIZE))
                if len(parts[-1]) < _READ_SIZE // 2:
                    break
        return b"".join(parts)

    def write(self, data: bytes) -> None:
        self.occupy(len(data))
        # pyserial's own write spins on a full buffer.
        with self._cable():
            while data:
                if not select.select([], [self._serial], [], WRITE_SECONDS)[1]:
                    self._serial.reset_output_buffer()
                    raise PortError(f"{self.name} takes no data. Unplug it and plug it in again.")
                with contextlib.suppress(BlockingIOError):
                    data = data[os.write(self._serial.fileno(), data) :]

    def close(self) -> None:
        # Unsent bytes would make closing wait, and reach the device when they are stale.
        with contextlib.suppress(OSError, termios.error):
            if self._serial.is_open and self._serial.out_waiting:
                self._serial.reset_output_buffer()
        with contextlib.suppress(OSError):
            self._serial.close()

    @contextlib.contextmanager
    def _cable(self) -> Iterator[None]:
        try:
            yield
        except (OSError, termios.error) as error:
            if program := other_reader(self.name):
                raise PortError(
                    f"Another program, {program}, is reading {self.name} too. Close it."
                ) from error
            raise PortError(f"{self.name} was disconnected. Check the cable.") from error


def other_reader(name: str) -> str:
    """Return another program that has this port open, or "". Few programs respect its lock."""
    device = os.path.realpath(name)
    for link in glob.glob("/proc/[0-9]*/fd/*") if os.path.exists(device) else ():
        process = Path(link).parents[1]
        with contextlib.suppress(OSError):
            is_other = int(process.name) not in (os.getpid(), os.getppid())
            if is_other and os.readlink(link) == device:
                return f"{(process / 'comm').read_text().strip()} (process {process.name})"
    return ""


def _why_not_open(name: str, error: Exception) -> PortError:
    number = getattr(error, "errno", None)
    if number in (errno.EACCES, errno.EPERM):
        return PortError(f"You may not open {name}. {PERMISSION_FIX}")
    if number in (errno.ENOENT, errno.ENODEV, errno.ENXIO, errno.EIO):
        return PortError(
            f"There is no port {name}. Check the cable; emg-prosthesis doctor lists the ports. "
            + BRLTTY_FIX
        )
    if number in (errno.EBUSY, errno.EAGAIN):
        return PortInUse(
            f"{name} is in use. Close the serial monitor, ModemManager, brltty or the other run."
        )
    return PortError(
        f"{name} is not a usable serial port ({error}). emg-prosthesis doctor lists the ports."
    )
