"""A device at the far end of a cable that can be pulled."""

import contextlib
import os
import random
import select
import termios
import threading
import time
import tty


def until(condition, timeout=60):
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, f"still waiting after {timeout} s"
        time.sleep(0.01)
    return result


class Device:
    """Subclasses answer bytes in `receive` and speak unasked in `tick`. Both are plain logic.

    `fault` is "", "mute" (deaf and silent), "garbage", "torn" (bytes go missing) or "bursts".
    """

    fault = ""
    #: If set, bytes take their time on one shared wire, and a host that talks over a reply is lost.
    wire_baud = 0

    def receive(self, data):
        return b""

    def tick(self, now):
        return b""

    def at(self, path):
        """Plug in, with `path` leading to the port."""
        self.path, self.port, self.heard = path, str(path), bytearray()
        self._thread = None
        self.plug()
        return self

    def plug(self):
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        self._pulled = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()
        self.path.symlink_to(os.ttyname(self._slave))

    def unplug(self):
        if self._thread:
            self.path.unlink()
            self._pulled.set()
            self._thread.join()
            self._thread = None
            os.close(self._master)
            os.close(self._slave)

    def block_writes(self, blocked=True):
        termios.tcflow(self._slave, termios.TCOOFF if blocked else termios.TCOON)

    def host_baud_is(self, baud):
        return termios.tcgetattr(self._slave)[5] == getattr(termios, f"B{baud}")

    def spoil(self, output, noise):
        if self.fault == "garbage":
            return noise.randbytes(len(output))
        if self.fault == "torn":
            return bytes(byte for index, byte in enumerate(output) if index % 3)
        return b"" if self.fault == "mute" else output

    def _run(self):
        noise, held, flushed = random.Random(1), b"", 0.0
        while not self._pulled.is_set():
            ready = select.select([self._master], [], [], 0.004)[0]
            data = os.read(self._master, 4096) if ready else b""
            self.heard += data
            now = time.monotonic()
            output = self.tick(now) + self.receive(b"" if self.fault == "mute" else data)
            output = self.spoil(output, noise)
            if self.wire_baud:
                output = self._cross_the_wire(len(data), output)
            held += output
            if held and (self.fault != "bursts" or now - flushed > 0.5):
                with contextlib.suppress(BlockingIOError):
                    os.write(self._master, held)
                held, flushed = b"", now

    def _cross_the_wire(self, heard, output):
        time.sleep((heard + len(output)) * 10 / self.wire_baud)
        if output and select.select([self._master], [], [], 0)[0]:
            os.read(self._master, 4096)
            return b""
        return output


def crc16(data, polynomial):
    """By long division, unlike the drivers' tables."""
    value = int.from_bytes(data, "big") << 16
    while value.bit_length() > 16:
        value ^= (0x10000 | polynomial) << value.bit_length() - 17
    return value
