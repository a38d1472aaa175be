"""Delsys Trigno sensors, through the server in the Trigno Control Utility. Samples are volts."""

import contextlib
import math
import select
import socket
import threading
import time

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.signal.stream import Block, StreamInfo
from emg_prosthesis.sources import SourceSettings
from emg_prosthesis.sources.supervision.connection import Connection
from emg_prosthesis.sources.supervision.reconnecting import DeviceSource
from emg_prosthesis.wire.addresses import host_and_port
from emg_prosthesis.wire.port import LinkError

COMMAND_PORT = 50040
#: From the command port: the EMG of newer sensors, and of classic ones. Each has its motion data
#: on the next port.
NEWER, CLASSIC = 3, 1
COLUMNS, USUAL_RATE = 16, 2000.0
END = b"\r\n\r\n"
_ROW_SIZE = 4 * COLUMNS
#: The stream has no checksum or framing. No sensor gives more, and half of all noise does.
_MOST_VOLTS = 20.0
_ANSWER_SECONDS, _START_SECONDS, _CLOSE_SECONDS = 3.0, 8.0, 0.5
_MOST_READS = 64
# Seconds of data that show which port carries each sensor.
_LOOK_SECONDS = 0.1


class Server:
    """The command connection, and the data connections that belong to it."""

    def __init__(self, host: str, port: int) -> None:
        self.name = f"{host}:{port}"
        self._heard = b""
        self._sockets: list[socket.socket] = []
        try:
            self.commands = self._open(host, port)
            #: By their offsets. An older server has only some, and another waits for all it has.
            self.data: dict[int, socket.socket] = {}
            for offset in (NEWER, NEWER + 1, CLASSIC, CLASSIC + 1):
                with contextlib.suppress(OSError):
                    self.data[offset] = self._open(host, port + offset)
            if not self.data.keys() & {NEWER, CLASSIC}:
                raise ConnectionError
            self.greeting = self._answer()
        except (OSError, OverflowError, UnicodeError) as error:
            self.close()
            raise LinkError(
                f"No Trigno server answers at {self.name}. Start the Trigno Control Utility, and "
                f"let ports {port} to {port + NEWER + 1} through its computer's firewall."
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
        self._server = server
        self._pending = {offset: b"" for offset in (NEWER, CLASSIC) if offset in server.data}
        server.ask("ENDIAN LITTLE")
        columns = _sensor_columns(server)
        self._columns = list(columns.values())
        resampled = server.ask("BACKWARDS COMPATIBILITY?") == "YES"
        self.info = StreamInfo(_rate(server, resampled) or assumed_rate, tuple(columns))
        if "OK" not in server.ask("START"):
            raise LinkError(
                "The Trigno server refuses to start. Close any other program that uses it."
            )
        try:
            self._await_data(closing)
            self._choose_ports(resampled)
        except LinkError:
            self.close()
            raise

    def read(self) -> list[Block]:
        self._receive()
        size = min(map(len, self._pending.values())) // _ROW_SIZE * _ROW_SIZE
        if not size:
            return []
        rows = {offset: self._rows(data[:size]) for offset, data in self._pending.items()}
        self._pending = {offset: data[size:] for offset, data in self._pending.items()}
        columns = [rows[offset][:, index] for index, offset in enumerate(self._ports)]
        return [Block(np.column_stack(columns).astype(float))]

    def _await_data(self, closing: threading.Event) -> None:
        deadline = time.monotonic() + _START_SECONDS
        emg = [self._server.data[offset] for offset in self._pending]
        while not select.select(emg, [], [], 0.1)[0]:
            if closing.is_set() or time.monotonic() > deadline:
                raise LinkError(
                    "The Trigno server sends no EMG. Switch the sensors on, and turn its start "
                    "trigger off."
                )

    def _choose_ports(self, resampled: bool) -> None:
        """Take each sensor from the port on which it is not all zeros, and prefer the newer."""
        time.sleep(_LOOK_SECONDS)
        self._receive()
        flowing = {offset: data for offset, data in self._pending.items() if data}
        alive = {
            offset: np.abs(self._rows(data)).sum(axis=0) > 0 for offset, data in flowing.items()
        }
        usual = max(alive, key=lambda offset: alive[offset].sum(), default=NEWER)
        self._ports = [
            next(
                (offset for offset in (usual, *alive) if offset in alive and alive[offset][index]),
                usual,
            )
            for index in range(len(self._columns))
        ]
        if len(set(self._ports)) > 1 and not resampled:
            raise LinkError(
                "The Trigno's classic and newer sensors come at different rates. Turn on "
                "backwards compatibility in the Trigno Control Utility."
            )
        self._pending = {offset: self._pending[offset] for offset in self._ports}

    def _receive(self) -> None:
        """Every port is read, because an unread one would hold the server up."""
        for offset, connection in self._server.data.items():
            try:
                data = _arrived(connection)
            except OSError as error:
                if offset not in self._pending:
                    continue
                raise LinkError(
                    f"The Trigno server at {self._server.name} has closed. Start it again."
                ) from error
            if offset in self._pending:
                self._pending[offset] += data

    def _rows(self, data: bytes) -> Array:
        whole = np.frombuffer(data[: len(data) - len(data) % _ROW_SIZE], "<f4")
        samples = whole.reshape(-1, COLUMNS)[:, self._columns]
        if not (np.abs(samples) <= _MOST_VOLTS).all():
            raise LinkError(f"The Trigno server at {self._server.name} sends garbage. Restart it.")
        return samples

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


def _rate(server: Server, resampled: bool) -> float | None:
    # Then every sensor has one rate, whatever the server says of their own.
    if resampled:
        server.ask("UPSAMPLE ON")
        return USUAL_RATE
    seconds, count = server.number("FRAME INTERVAL?"), server.number("MAX SAMPLES EMG?")
    return round(count / seconds, 3) if seconds and count and 10 <= count / seconds < 2e4 else None


def _sensor_columns(server: Server) -> dict[str, int]:
    """Return each active sensor's name and column. A server that cannot say gives all sixteen."""
    columns = {}
    for slot in range(1, COLUMNS + 1):
        # A sensor that is paired but switched off answers the other questions with garbage.
        if any(server.ask(f"SENSOR {slot} {state}?") == "NO" for state in ("PAIRED", "ACTIVE")):
            continue
        count = server.number(f"SENSOR {slot} EMGCHANNELCOUNT?")
        first = int(server.number(f"SENSOR {slot} STARTINDEX?") or slot) - 1
        own = range(COLUMNS)[first:][: 1 if count is None else int(count)]
        for number, column in enumerate(own, 1):
            columns[f"sensor{slot}" + f"_{number}" * (len(own) > 1)] = column
    if not columns:
        raise LinkError("No EMG sensor is active. Switch them on, and pair them on the server.")
    return columns


def _arrived(connection: socket.socket) -> bytes:
    parts: list[bytes] = []
    while len(parts) < _MOST_READS and select.select([connection], [], [], 0)[0]:
        parts.append(connection.recv(65_536))
        if not parts[-1]:
            raise ConnectionError
    return b"".join(parts)
