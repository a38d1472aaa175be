"""An Arduino or its kind, which prints numbers or sends our frames."""

import time
from collections.abc import Callable

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.signal.stream import Block, StreamInfo
from emg_prosthesis.sources import SourceSettings
from emg_prosthesis.sources.devices.serial_frames import FrameDecoder
from emg_prosthesis.sources.devices.serial_text import LineSplitter, TextDecoder, find_layout
from emg_prosthesis.sources.supervision.connection import Connection
from emg_prosthesis.sources.supervision.rate import differs, measure_rate, settle_rate
from emg_prosthesis.sources.supervision.reconnecting import DeviceSource, need_port
from emg_prosthesis.wire.port import LinkError, Port

BAUDS = (115_200, 500_000, 9600, 57_600, 230_400, 250_000, 1_000_000, 921_600, 38_400, 19_200)
#: Long enough for a board that resets when its port is opened.
PATIENCE_SECONDS = 3.5
MIN_RATE = 10.0
SILENT = "is open but silent"
_MEASURE_SECONDS = 1.5
_FIRST_FRAMES_SECONDS = 0.25
_NOISE_SECONDS = 0.3
_SAMPLE_BYTES = 16_384
_PRINTABLE = bytes(range(32, 127)) + b"\t\r\n"


class SilentPort(LinkError):
    """No numbers have come yet."""


class SerialConnection(Connection):
    def __init__(
        self, port: Port, decode: Callable[[bytes], list[Block]], info: StreamInfo
    ) -> None:
        self.port, self._decode, self.info = port, decode, info
        self._undecoded = 0

    def read(self) -> list[Block]:
        data = self.port.read()
        blocks = self._decode(data) if data else []
        self._undecoded = 0 if blocks else self._undecoded + len(data)
        return blocks

    def close(self) -> None:
        self.port.close()

    def explain_silence(self) -> str:
        if self._undecoded > 300:
            return f"{self.port.name} sends garbage. Check the cable, the supply and the baud."
        return f"{self.port.name} has gone silent. Check the cable and the board's power."


class SerialSource(DeviceSource):
    def __init__(self, settings: SourceSettings) -> None:
        need_port(settings)
        self._bauds = [settings.baud] if settings.baud else list(BAUDS)
        super().__init__(settings)

    def connect(self) -> SerialConnection:
        port = Port(self.settings.port, self._bauds[0])
        try:
            while True:
                try:
                    return self._recognise(port)
                except SilentPort as error:
                    # Opening again would reset a board that is slow to start.
                    if self.closing.is_set():
                        raise
                    self.problem = str(error)
        except BaseException:
            port.close()
            raise

    def _recognise(self, port: Port) -> SerialConnection:
        for baud in list(self._bauds):
            if baud != port.baud:
                port.set_baud(baud)
            if connection := self._listen(port, first=baud == self._bauds[0]):
                self._bauds.sort(key=lambda other: other != baud)
                return connection
        tried = f"{self.settings.baud} baud" if self.settings.baud else "any usual baud"
        raise LinkError(
            f"{port.name} sends nothing readable at {tried}. "
            "Set baud to the number in the sketch's Serial.begin."
        )

    def _listen(self, port: Port, first: bool) -> SerialConnection | None:
        """None if the bytes are noise, as they are at the wrong baud."""
        frames, heard, since = FrameDecoder(), b"", 0.0
        deadline = time.monotonic() + (PATIENCE_SECONDS if first else 1.0)
        while time.monotonic() < deadline and not self.closing.is_set():
            if not (data := port.read(0.05)):
                continue
            heard, since = (heard + data)[-_SAMPLE_BYTES:], since or time.monotonic()
            if frames.feed(data) and frames.info:
                return self._framed(port, frames, frames.info)
            recent = heard[-200:]
            if len(recent.translate(None, _PRINTABLE)) > 0.2 * len(recent):
                if len(heard) > 20 and time.monotonic() - since > _NOISE_SECONDS:
                    return None
            elif find_layout(LineSplitter().feed(heard[-4 * 2048 :])):
                return self._text(port, heard)
        if not heard and first:
            raise SilentPort(f"{port.name} {SILENT}. Check that the sketch is uploaded and prints.")
        if heard and len(heard.translate(None, _PRINTABLE)) < 0.1 * len(heard):
            line = " ".join(heard.decode(errors="replace").split())[-40:]
            raise SilentPort(
                f"{port.name} prints {line!r} but no stream of numbers. Print one line for each "
                "sample, such as 512,300."
            )
        return None

    def _framed(self, port: Port, frames: FrameDecoder, info: StreamInfo) -> SerialConnection:
        connection = SerialConnection(port, frames.feed, info)
        connection.numbered = True
        blocks = [
            block
            for _, data in self._gather(port, _FIRST_FRAMES_SECONDS)
            for block in frames.feed(data)
        ]
        if blocks:
            connection.first = np.concatenate([block.samples for block in blocks])
        return connection

    def _text(self, port: Port, heard: bytes) -> SerialConnection:
        splitter = LineSplitter()
        start, reads = splitter.feed(heard), self._gather(port, _MEASURE_SECONDS)
        batches = [(when, splitter.feed(data)) for when, data in reads]
        layout = find_layout([*start, *(line for _, lines in batches for line in lines)])
        if layout is None:
            raise LinkError(f"The lines from {port.name} vary. Print the same values on each.")
        decoder, parts, arrivals, count = TextDecoder(layout, splitter), [], [], 0
        for when, lines in batches:
            if blocks := decoder.decode(lines):
                parts += [block.samples for block in blocks]
                count += sum(len(block.samples) for block in blocks)
                arrivals.append((when, count))
        measured = measure_rate(arrivals)
        if measured is None or measured < MIN_RATE:
            raise LinkError(
                f"{port.name} prints fewer than {MIN_RATE:g} samples a second. "
                "Shorten the sketch's delay to 50 ms or less."
            )
        before = self.info.rate if self.info else 0.0
        rate = settle_rate(measured, self.settings.rate, self.settings.fallback_rate, before)
        connection = SerialConnection(port, decoder.feed, StreamInfo(rate, layout.channels))
        connection.first = np.concatenate(parts)
        connection.default_columns = _signal_columns(connection.first)
        bits = 10 * sum(len(data) for _, data in reads) / count
        connection.rate_advice = _baud_advice(port.baud, bits, measured, self.settings.rate)
        return connection

    def _gather(self, port: Port, seconds: float) -> list[tuple[float, bytes]]:
        reads, end = [], time.monotonic() + seconds
        while time.monotonic() < end and not self.closing.wait(0.002):
            if data := port.read(0.05):
                reads.append((time.monotonic(), data))
        return reads


def _signal_columns(samples: Array) -> list[int]:
    """All but a counter or millis()."""
    ramp = np.arange(len(samples))
    return [
        index
        for index, column in enumerate(samples.T)
        if (np.diff(column) < 0).any()
        or not np.ptp(column)
        or np.corrcoef(column, ramp)[0, 1] < 0.999
    ]


def _baud_advice(baud: int, bits_per_sample: float, measured: float, wanted: float) -> str:
    # A board with native USB ignores the baud, and may be faster than it.
    full = 0.9 < measured * bits_per_sample / baud < 1.1
    if not full or (wanted and (wanted < measured or not differs(measured, wanted))):
        return ""
    if not wanted and measured > 500:
        return ""
    needed = 1.2 * (wanted or 1000) * bits_per_sample
    enough = min((other for other in BAUDS if other >= needed), default=0)
    fix = f"Use Serial.begin({enough})" if enough else "Use firmware/emg_sampler"
    return (
        f"{baud} baud carries only {measured:.0f} of these samples a second. "
        f"{fix} for {wanted or 1000:g}."
    )
