"""What all real sources share: connecting in the background, noticing silence, reconnecting."""

import dataclasses
import threading
import time
from abc import abstractmethod
from queue import SimpleQueue

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.channels import choose_channels
from emg_prosthesis.signal.stream import Block
from emg_prosthesis.sources import SourceSettings
from emg_prosthesis.sources.base import Source
from emg_prosthesis.sources.supervision.connection import Connection
from emg_prosthesis.sources.supervision.envelope_watch import EnvelopeWatch
from emg_prosthesis.sources.supervision.rate import differs, measure_rate, settle_rate
from emg_prosthesis.wire.port import LinkError

SILENT_SECONDS = 0.3
RECONNECT_SECONDS = 3.0
_RETRY_SECONDS = 0.25
_RATE_SECONDS = 3.0


class DeviceSource(Source):
    """Subclasses check their settings, call this constructor last, and provide `connect`."""

    def __init__(self, settings: SourceSettings) -> None:
        self.settings = settings
        #: Set when the source closes. A slow `connect` should give up then.
        self.closing = threading.Event()
        self._connection: Connection | None = None
        self._ready: SimpleQueue[Connection] = SimpleQueue()
        self._dropped = threading.Event()
        self._columns: list[int] = []
        self._watch: EnvelopeWatch | None = None
        self._heard, self._interrupted = 0.0, False
        self._arrivals: list[tuple[float, int]] = []
        self._wrong_rates: list[float] = []
        self._thread = threading.Thread(target=self._keep_connected, name="source", daemon=True)
        self._thread.start()

    @abstractmethod
    def connect(self) -> Connection:
        """Runs in the background, so it may wait. After an EmgError it is called again."""

    def read(self, now: float) -> list[Block]:
        # A device runs in real time, even if the graph does not.
        now = time.monotonic()
        try:
            if self._connection is None and not self._ready.empty():
                self._adopt(self._ready.get(), now)
            return [] if self._connection is None else self._read(self._connection, now)
        except EmgError as error:
            self.problem, self._connection = str(error), None
            self._dropped.set()
            return []

    def close(self) -> None:
        self._connection = None
        self.closing.set()
        self._dropped.set()
        self._thread.join(2.0)

    def _keep_connected(self) -> None:
        while not self.closing.is_set():
            self._dropped.clear()
            try:
                connection = self.connect()
            except EmgError as error:
                self.problem = str(error)
            else:
                self._ready.put(connection)
                if not self.closing.is_set():
                    self._dropped.wait()
                connection.close()
            self.closing.wait(_RETRY_SECONDS)

    def _adopt(self, connection: Connection, now: float) -> None:
        names = connection.info.channels
        self._columns = self.choose_columns(connection)
        info = dataclasses.replace(connection.info, channels=tuple(names[i] for i in self._columns))
        changed = self.info is None or (self.info.rate, self.info.channels) != (
            info.rate,
            info.channels,
        )
        if self.settings.signal == "auto" and changed and not connection.always_raw:
            first = connection.first
            chosen = first[:, self._columns] if len(first) else first
            self._watch = EnvelopeWatch(info.rate, chosen, info.clip)
        self._interrupted = self.info is not None
        envelope = self._watch.envelope if self._watch else self.settings.signal == "envelope"
        self.info = dataclasses.replace(info, envelope=envelope)
        self._connection, self._heard, self._arrivals, self._wrong_rates = connection, now, [], []

    def choose_columns(self, connection: Connection) -> list[int]:
        names = connection.info.channels
        usual = connection.default_columns or range(len(names))
        return choose_channels(names, usual, self.settings.channels)

    def _read(self, connection: Connection, now: float) -> list[Block]:
        assert self.info is not None
        blocks = [Block(b.samples[:, self._columns], b.lost) for b in connection.read()]
        if not any(len(block.samples) for block in blocks):
            silence = now - self._heard - 1 / self.info.rate
            if silence > RECONNECT_SECONDS:
                raise LinkError(connection.explain_silence())
            if silence > SILENT_SECONDS:
                self.problem, self._arrivals = connection.explain_silence(), []
                self._interrupted |= not connection.numbered
            return blocks
        if self._interrupted:
            blocks[0], self._interrupted = Block(blocks[0].samples, blocks[0].lost or 1), False
        self._heard = now
        if self._watch:
            for block in blocks:
                self._watch.add(block.samples)
            if self._watch.envelope != self.info.envelope:
                self.info = dataclasses.replace(self.info, envelope=self._watch.envelope)
        self._time(sum(len(block.samples) + block.lost for block in blocks), self.info.rate, now)
        fast_enough = self.info.envelope and not self.settings.rate
        advice = "" if fast_enough else connection.rate_advice
        self.problem = advice or self._rate_problem(self.info.rate)
        return blocks

    def _time(self, count: int, rate: float, now: float) -> None:
        self._arrivals.append((now, count + (self._arrivals[-1][1] if self._arrivals else 0)))
        if now - self._arrivals[0][0] >= _RATE_SECONDS:
            measured = measure_rate(self._arrivals) or rate
            self._wrong_rates = (
                [*self._wrong_rates[-1:], measured] if differs(measured, rate) else []
            )
            self._arrivals = []

    def _rate_problem(self, rate: float) -> str:
        if len(self._wrong_rates) == 2:
            return (
                f"The device now sends about {settle_rate(self._wrong_rates[-1]):g} samples a "
                f"second, not {rate:g}. Sample from a timer, check the link, then restart."
            )
        if self.settings.rate and differs(rate, self.settings.rate):
            return (
                f"The device sends {rate:g} samples a second, not the {self.settings.rate:g} that "
                "were set. Change the device, or leave the rate out."
            )
        return ""


def need_rate(settings: SourceSettings, rate: float, device: str) -> None:
    if settings.rate not in (0, rate):
        raise EmgError(f"{device} samples EMG at {rate:g} Hz only. Leave the rate out.")


def need_port(settings: SourceSettings) -> None:
    if not settings.port:
        raise EmgError(
            f"The {settings.source} source needs its serial port. Give it with --port; "
            "emg-prosthesis doctor lists the ports."
        )
