"""A Myo through its own USB dongle, a BLED112, which speaks Bluegiga's BGAPI."""

import contextlib
import struct
import threading
import time
from collections import deque
from typing import NamedTuple
from uuid import UUID

from emg_prosthesis.signal.stream import Block
from emg_prosthesis.sources.devices.myo import protocol
from emg_prosthesis.wire.port import LinkError, Port

USB_ID, BAUD = (0x2458, 0x0001), 115_200
RESPONSE, EVENT = 0x00, 0x80
# Class and number of each command, and then of each event.
HELLO, DISCONNECT, WRITE = (0, 1), (3, 0), (4, 5)
DISCOVER, CONNECT, END_PROCEDURE = (6, 2), (6, 3), (6, 4)
CONNECTED, DISCONNECTED, WRITTEN, VALUE, SCANNED = (3, 0), (3, 4), (4, 1), (4, 5), (6, 0)
COMMAND_HANDLE, EMG_HANDLES = 0x19, (0x2B, 0x2E, 0x31, 0x34)
#: The shortest connection interval, 7.5 ms, and a link that counts as lost after 640 ms.
_LINK = struct.pack("<4H", 6, 6, 64, 0)
_NOTIFY = b"\x01\x00"
_LONGEST_PAYLOAD, _CLASSES, _CONNECTIONS = 64, 10, 3
_ANSWER_SECONDS, _RADIO_SECONDS = 0.5, 3.0
#: After this, the dongle has given up on bytes that it took for the start of a command.
_HALF_COMMAND_SECONDS = 1.1


class Packet(NamedTuple):
    kind: int
    name: tuple[int, int]
    payload: bytes


def command(name: tuple[int, int], payload: bytes = b"") -> bytes:
    return bytes([0, len(payload), *name]) + payload


class BgapiDeframer:
    """Packets have no checksum, so one counts only if it is plausible and so is what follows."""

    def __init__(self) -> None:
        self.pending = b""
        #: Bytes skipped since the last packet.
        self.skipped = 0

    def feed(self, data: bytes) -> list[Packet]:
        buffer, at, packets = self.pending + data, 0, []
        while at + 4 <= len(buffer):
            kind, size, group, number = buffer[at : at + 4]
            end = at + 4 + size
            plausible = kind in (RESPONSE, EVENT) and size <= _LONGEST_PAYLOAD and group < _CLASSES
            if plausible and end > len(buffer):
                break
            if plausible and buffer[end : end + 1] in (b"", b"\x00", b"\x80"):
                packets.append(Packet(kind, (group, number), buffer[at + 4 : end]))
                at, self.skipped = end, 0
            else:
                at, self.skipped = at + 1, self.skipped + 1
        self.pending = buffer[at:]
        return packets


class Dongle:
    def __init__(self, port: Port) -> None:
        self.port, self.deframer = port, BgapiDeframer()
        self._heard: deque[Packet] = deque()

    def wait(self, kind: int, name: tuple[int, int], seconds: float) -> bytes | None:
        """The payload of the next such packet. Others before it are dropped."""
        deadline, left = time.monotonic() + seconds, seconds
        while self._heard or left > 0:
            if not self._heard:
                left = deadline - time.monotonic()
                self._heard += self.deframer.feed(self.port.read(left))
            elif (packet := self._heard.popleft())[:2] == (kind, name):
                return packet.payload
        return None

    def call(self, name: tuple[int, int], payload: bytes = b"") -> bytes:
        self.port.write(command(name, payload))
        if (answer := self.wait(RESPONSE, name, _ANSWER_SECONDS)) is None:
            raise LinkError(
                f"No Myo dongle answers on {self.port.name}. Check the port, and plug it in again."
            )
        return answer

    def scan(self, wanted: str, closing: threading.Event) -> set[str]:
        """The addresses of the Myos in range. Ends at once when `wanted` is seen."""
        self.call(END_PROCEDURE)
        for connection in range(_CONNECTIONS):  # as a program that crashed may have left them
            self.call(DISCONNECT, bytes([connection]))
        self.call(DISCOVER, b"\x01")
        service = UUID(protocol.uuid(protocol.CONTROL_SERVICE)).bytes[::-1]
        found: set[str] = set()
        deadline = time.monotonic() + protocol.SCAN_SECONDS
        while time.monotonic() < deadline and wanted not in found and not closing.is_set():
            if service in (seen := self.wait(EVENT, SCANNED, 0.1) or b"")[8:]:
                found.add(seen[2:8][::-1].hex(":").upper())
        self.call(END_PROCEDURE)
        return found


class DongleConnection(protocol.MyoConnection):
    def __init__(self, dongle: Dongle, address: str) -> None:
        self._dongle = dongle
        answer = dongle.call(CONNECT, bytes.fromhex(address.replace(":", ""))[::-1] + b"\0" + _LINK)
        self._link = answer[2:3]
        if any(answer[:2]) or dongle.wait(EVENT, CONNECTED, _RADIO_SECONDS) is None:
            raise LinkError(f"The Myo {address} does not connect. Move it closer, and charge it.")
        for handle in EMG_HANDLES:
            self._write(handle + 1, _NOTIFY)
        for order in protocol.START:
            self._write(COMMAND_HANDLE, order)

    def read(self) -> list[Block]:
        packets = []
        for kind, name, payload in self._dongle.deframer.feed(self._dongle.port.read()):
            if kind != EVENT or payload[:1] != self._link:
                continue
            if name == DISCONNECTED:
                raise LinkError(protocol.GONE)
            handle = int.from_bytes(payload[1:3], "little")
            if name == VALUE and handle in EMG_HANDLES:
                packets.append((EMG_HANDLES.index(handle), payload[5:]))
        return self.decode(packets)

    def close(self) -> None:
        with contextlib.suppress(LinkError):
            for order in protocol.STOP:
                self._write(COMMAND_HANDLE, order, _ANSWER_SECONDS)
        with contextlib.suppress(LinkError):
            self._dongle.call(DISCONNECT, self._link)
        self._dongle.port.close()

    def explain_silence(self) -> str:
        if self._dongle.deframer.skipped > 100:
            return f"{self._dongle.port.name} sends garbage. Plug the Myo's dongle in again."
        return super().explain_silence()

    def _write(self, handle: int, value: bytes, seconds: float = _RADIO_SECONDS) -> None:
        answer = self._dongle.call(
            WRITE, self._link + struct.pack("<HB", handle, len(value)) + value
        )
        done = None if any(answer[1:3]) else self._dongle.wait(EVENT, WRITTEN, seconds)
        if done is None:
            raise LinkError(protocol.GONE)
        if any(done[1:3]):
            raise LinkError("The Myo refuses to send raw EMG. Update its firmware to 1.1 or later.")


def probe(port: Port) -> str:
    """Raises LinkError if it is not one."""
    port.set_baud(BAUD)
    time.sleep(_HALF_COMMAND_SECONDS)
    Dongle(port).call(HELLO)
    return "a Myo's dongle"
