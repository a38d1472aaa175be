"""Delsys Trigno sensors, through the server in the Trigno Control Utility. Samples are volts."""

import contextlib
import math
import select
import socket
import threading
import time

import numpy as np

from emg_prosthesis.errors import EmgError
from emg_prosthesis.signal.stream import Block, StreamInfo
from emg_prosthesis.sources import SourceSettings
from emg_prosthesis.sources.supervision.connection import Connection
from emg_prosthesis.sources.supervision.reconnecting import DeviceSource
from emg_prosthesis.wire.addresses import host_and_port
from emg_prosthesis.wire.port import LinkError

COMMAND_PORT = 50040
#: From the command port: the ports for the EMG and for the motion data of every kind of sensor.
EMG_OFFSET, MOTION_OFFSET = 3, 4
COLUMNS, USUAL_RATE = 16, 2000.0
END = b"\r\n\r\n"
_ROW_SIZE = 4 * COLUMNS
#: The stream has no checksum or framing. No sensor gives more, and half of all noise does.
_MOST_VOLTS = 20.0
_ANSWER_SECONDS, _START_SECONDS, _CLOSE_SECONDS = 3.0, 8.0, 0.5
_MOST_READS = 64


class Server:
    """The command connection, and the data connections that belong to it."""

    def __init__(self, host: str, port: int) -> None:
        self.name = f"{host}:{port}"
        self._heard = b""
        self._sockets: list[socket.socket] = []
        try:
            self.commands, self.emg = self._open(host, port), self._open(host, port + EMG_OFFSET)
            self.motion = None
            with contextlib.suppress(OSError):  # some servers wait until all three are open
                self.motion = self._open(host, port + MOTION_OFFSET)
            self.greeting = self._answer()
        except (OSError, OverflowError, UnicodeError) as error:
            self.close()
            raise LinkError(
                f"No Trigno server answers at {self.name}. Start the Trigno Control Utility, and "
                f"let ports {port} to {port + MOTION_OFFSET} through its computer's firewall."
            ) from error

    def ask(self, command: str) -> str:
        try:
            self.commands.sendall(command.encode() + END)
            return self._answer().upper()
        except OSError as error:
            raise LinkError(
                f"The Trigno server at {self.name} does not answer. Start it again."
            ) from error

    def number(self, question: str) -> float | None:
        """None if this server does not know the question."""
        try:
            value = float(self.ask(question).replace(",", "."))
        except ValueError:
            return None
        return value if math.isfinite(value) else None

    def close(self) -> None:
        for connection in self._sockets:
            connection.close()

    def _open(self, host: str, port: int) -> socket.socket:
        self._sockets.append(socket.create_connection((host, port), _ANSWER_SECONDS))
        return self._sockets[-1]

    def _answer(self) -> str:
        while END not in self._heard:
            if len(self._heard) > 4096 or not (data := self.commands.recv(4096)):
                raise ConnectionError
            self._heard += data
        answer, _, self._heard = self._heard.partition(END)
        return answer.decode(errors="replace").strip()


class TrignoConnection(Connection):
    def __init__(self, server: Server, assumed_rate: float, closing: threading.Event) -> None:
        self._server, self._pending = server, b""
        server.ask("ENDIAN LITTLE")
        columns = _sensor_columns(server)
        self._columns = list(columns.values())
        self.info = StreamInfo(_rate(server) or assumed_rate, tuple(columns))
        if "OK" not in server.ask("START"):
            raise LinkError(
                "The Trigno server refuses to start. Close any other program that uses it."
            )
        deadline = time.monotonic() + _START_SECONDS
        while not select.select([server.emg], [], [], 0.1)[0]:
            if closing.is_set() or time.monotonic() > deadline:
                self.close()
                raise LinkError(
                    "The Trigno server sends no EMG. Switch the sensors on, and turn its start "
                    "trigger off."
                )

    def read(self) -> list[Block]:
        try:
            data = self._pending + _arrived(self._server.emg)
        except OSError as error:
            raise LinkError(
                f"The Trigno server at {self._server.name} has closed. Start it again."
            ) from error
        if self._server.motion:
            with contextlib.suppress(OSError):
                _arrived(self._server.motion)  # unread, it would hold the server up
        whole = len(data) - len(data) % _ROW_SIZE
        rows, self._pending = np.frombuffer(data[:whole], "<f4").reshape(-1, COLUMNS), data[whole:]
        samples = rows[:, self._columns]
        if not (np.abs(samples) <= _MOST_VOLTS).all():
            raise LinkError(f"The Trigno server at {self._server.name} sends garbage. Restart it.")
        return [Block(samples.astype(float))] if whole else []

    def close(self) -> None:
        with contextlib.suppress(LinkError, OSError):
            self._server.commands.settimeout(_CLOSE_SECONDS)
            self._server.ask("STOP")
            self._server.ask("QUIT")
        self._server.close()

    def explain_silence(self) -> str:
        return "The Trigno server has gone silent. Check the network and the base station."


class TrignoSource(DeviceSource):
    """`port` is the server's host, or host:port."""

    def __init__(self, settings: SourceSettings) -> None:
        if not (address := host_and_port(settings.port, COMMAND_PORT)):
            raise EmgError(
                "The trigno source needs the address of the computer that runs the Trigno Control "
                "Utility. Give it as --port HOST or --port HOST:PORT."
            )
        self._address = address
        super().__init__(settings)

    def connect(self) -> Connection:
        with contextlib.ExitStack() as on_failure:
            server = on_failure.enter_context(contextlib.closing(Server(*self._address)))
            connection = TrignoConnection(server, self.settings.rate or USUAL_RATE, self.closing)
            on_failure.pop_all()
        return connection


def _rate(server: Server) -> float | None:
    # In this mode every sensor is resampled, whatever the server says of their own rates.
    if server.ask("BACKWARDS COMPATIBILITY?") == "YES":
        server.ask("UPSAMPLE ON")
        return USUAL_RATE
    seconds, count = server.number("FRAME INTERVAL?"), server.number("MAX SAMPLES EMG?")
    return round(count / seconds, 3) if seconds and count and 10 <= count / seconds < 2e4 else None


def _sensor_columns(server: Server) -> dict[str, int]:
    """Each paired sensor's name and column. A server that cannot say gives all sixteen."""
    columns = {}
    for slot in range(1, COLUMNS + 1):
        if server.ask(f"SENSOR {slot} PAIRED?") == "NO":
            continue
        count = server.number(f"SENSOR {slot} EMGCHANNELCOUNT?")
        first = int(server.number(f"SENSOR {slot} STARTINDEX?") or slot) - 1
        own = range(COLUMNS)[first:][: 1 if count is None else int(count)]
        for number, column in enumerate(own, 1):
            columns[f"sensor{slot}" + f"_{number}" * (len(own) > 1)] = column
    if not columns:
        raise LinkError("No EMG sensor is paired. Pair them in the Trigno Control Utility.")
    return columns


def _arrived(connection: socket.socket) -> bytes:
    parts: list[bytes] = []
    while len(parts) < _MOST_READS and select.select([connection], [], [], 0)[0]:
        parts.append(connection.recv(65_536))
        if not parts[-1]:
            raise ConnectionError
    return b"".join(parts)
