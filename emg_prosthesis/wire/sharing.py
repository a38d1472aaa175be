"""One serial port for a sensor and a hand, which may be in different processes.

The sensor owns the port. It lends it to one hand, through a local socket that is named after the
port, and only once the board has said that it has servos.
"""

import os
import select
import socket
import struct
import threading
import time
from contextlib import suppress

from emg_prosthesis.wire.frames import HAS_SERVOS, PULSES, FirmwareDeframer
from emg_prosthesis.wire.port import Port, PortError, PortInUse

#: This is the speed of firmware/one_board.
ONE_BOARD_BAUD = 500_000
# A hand that has the port needs this long to notice the sensor and let go.
_HANDOVER_SECONDS = 0.6
# A request that is older than this is dropped, because the hand has given up on it.
_FRESH_SECONDS = 0.1
_MOST_KEPT_BYTES = 1 << 18
_MESSAGE_BYTES = 512
_SENT_AT, _CREDENTIALS = struct.Struct("d"), struct.Struct("3i")


class LendingPort(Port):
    """A sensor's port. A thread carries the hand's requests, so the sensor may read at any pace."""

    def __init__(self, name: str, baud: int) -> None:
        #: This says whether the board has announced that it is a hand as well.
        self.has_servos = False
        self._lock, self._kept, self._latest = threading.Lock(), b"", b""
        self._hand: socket.socket | None = None
        self._answers, self._asked_at = FirmwareDeframer(), 0.0
        self._closing = threading.Event()
        self._door = _listen(name)
        try:
            self._open_when_free(name, baud)
        except BaseException:
            if self._door:
                self._door.close()
            raise
        self._thread = threading.Thread(target=self._lend, name="shared port", daemon=True)
        self._thread.start()

    def read(self, wait: float = 0.0) -> bytes:
        """Return all that has arrived, after waiting up to `wait` seconds for the first byte."""
        if wait > 0 and not self._kept:
            with self._cable():
                select.select([self._serial], [], [], wait)
        with self._lock:
            self._collect()
            data, self._kept = self._kept, b""
        return data

    def close(self) -> None:
        self._closing.set()
        if self._door:
            with suppress(OSError):
                self._door.shutdown(socket.SHUT_RDWR)  # This wakes the thread.
        self._thread.join(1.0)
        super().close()
        for each in filter(None, (self._door, self._hand)):
            each.close()

    def _open_when_free(self, name: str, baud: int) -> None:
        deadline = time.monotonic() + _HANDOVER_SECONDS
        while self._door and time.monotonic() < deadline:
            with suppress(PortInUse):
                return super().__init__(name, baud)
            time.sleep(0.02)
        super().__init__(name, baud)

    def _collect(self) -> None:
        data = super().read()
        self._kept = (self._kept + data)[-_MOST_KEPT_BYTES:]
        self._latest = self._latest[-len(HAS_SERVOS) :] + data
        if not self.has_servos and HAS_SERVOS in self._latest:
            self.has_servos = True
            self.stay_awake()  # A reset would leave the servos limp for a moment.
        for frame in self._answers.feed(data) if self._hand else ():
            if self._hand and frame[1] == PULSES and frame != HAS_SERVOS:
                self._asked_at = 0.0
                with suppress(OSError):
                    self._hand.send(frame)

    def _lend(self) -> None:
        # If the port fails, the sensor finds that out at its next read.
        with suppress(PortError):
            while not self._closing.is_set():
                if self._door:
                    self._serve(self._door)
                elif not self._closing.wait(_FRESH_SECONDS):
                    self._door = _listen(self.name)  # An earlier sensor still had the name.

    def _serve(self, door: socket.socket) -> None:
        is_asking = time.monotonic() - self._asked_at < _FRESH_SECONDS
        watched = [door, *filter(None, [self._hand]), *[self._serial] * is_asking]
        ready = select.select(watched, [], [], _FRESH_SECONDS if is_asking else None)[0]
        with self._lock:
            if self._hand and self._hand in ready:
                self._pass_on_request(self._hand)
            elif door in ready:
                self._admit(door)
            elif ready:
                self._collect()

    def _admit(self, door: socket.socket) -> None:
        with suppress(OSError):
            caller = door.accept()[0]
            if self._hand or not _is_own(caller):
                caller.close()
            else:
                caller.setblocking(False)
                self._hand, self._answers = caller, FirmwareDeframer()

    def _pass_on_request(self, hand: socket.socket) -> None:
        message = b""
        with suppress(OSError):
            message = hand.recv(_MESSAGE_BYTES)
        if len(message) < _SENT_AT.size:
            hand.close()
            self._hand = None
        elif (
            self.has_servos and time.monotonic() - _SENT_AT.unpack_from(message)[0] < _FRESH_SECONDS
        ):
            self._asked_at = time.monotonic()
            self.write(message[_SENT_AT.size :])


class BorrowedPort(Port):
    """A hand's way to a port that a sensor has open. It hears only the answers to its requests."""

    def __init__(self, name: str, sensor: socket.socket) -> None:
        self.name, self._sensor = name, sensor
        self.wire_seconds = self._free_at = 0.0

    @property
    def baud(self) -> int:
        return ONE_BOARD_BAUD

    def stay_awake(self) -> None:
        """Do nothing, because the sensor sees to it."""

    def read(self, wait: float = 0.0) -> bytes:
        answers = b""
        while select.select([self._sensor], [], [], 0 if answers else max(wait, 0))[0]:
            answer = b""
            with suppress(OSError):
                answer = self._sensor.recv(_MESSAGE_BYTES)
            if not answer:
                raise self._lost()
            answers += answer
        return answers

    def write(self, data: bytes) -> None:
        self.occupy(len(data))
        try:
            self._sensor.send(_SENT_AT.pack(time.monotonic()) + data)
        except OSError as error:
            raise self._lost() from error

    def close(self) -> None:
        self._sensor.close()

    def _lost(self) -> PortError:
        return PortError(
            f"The sensor on {self.name} no longer shares the port. "
            "Check the cable, and close any other program that moves this hand."
        )


def borrow(name: str) -> BorrowedPort | None:
    """Return a way to this port if a sensor of this user has it, or is waiting for it."""
    sensor = _new_socket()
    with suppress(OSError):
        sensor.connect(_address(name))
        if _is_own(sensor):
            return BorrowedPort(name, sensor)
    sensor.close()
    return None


def _listen(name: str) -> socket.socket | None:
    door = _new_socket()
    try:
        door.bind(_address(name))
        door.listen()
    except OSError:  # Opening the port will say what is wrong.
        door.close()
        return None
    return door


def _new_socket() -> socket.socket:
    return socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET | socket.SOCK_NONBLOCK)


def _address(name: str) -> str:
    """Name the device and not its path, of which it has several. No file is left behind."""
    device = os.stat(name)
    return f"\0emg_prosthesis/port/{device.st_dev}/{device.st_rdev}"


def _is_own(peer: socket.socket) -> bool:
    """Tell whether the other end is this user's. Such a socket has no permissions of its own."""
    credentials = peer.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, _CREDENTIALS.size)
    return bool(_CREDENTIALS.unpack(credentials)[1] == os.geteuid())
