"""An Arduino or its kind, which prints numbers or sends our frames."""

import time
from collections.abc import Callable, Iterator

import numpy as np

from emg_prosthesis.recordings.assembly.channels import note_left_out
from emg_prosthesis.recordings.formats.table.stream_columns import stream_channels
from emg_prosthesis.signal.envelope import MIN_RAW_RATE
from emg_prosthesis.signal.recipe import MIN_RATE
from emg_prosthesis.signal.stream import Block, StreamInfo
from emg_prosthesis.sources import SourceSettings
from emg_prosthesis.sources.devices.serial_frames import FrameDecoder
from emg_prosthesis.sources.devices.serial_text import (
    LineSplitter,
    TextDecoder,
    find_layout,
    is_noise,
    is_slow_stream,
    is_text,
)
from emg_prosthesis.sources.supervision.connection import Connection
from emg_prosthesis.sources.supervision.envelope_watch import rests_high, swings_round_zero
from emg_prosthesis.sources.supervision.rate import differs, measure_rate, settle_rate
from emg_prosthesis.sources.supervision.reconnecting import DeviceSource, need_port
from emg_prosthesis.wire.port import LinkError, Port, PortError
from emg_prosthesis.wire.sharing import LendingPort

BAUDS = (
    *(115_200, 500_000, 9600, 57_600, 230_400, 250_000, 1_000_000, 921_600, 38_400, 19_200),
    *(460_800, 2_000_000, 74_880),
)
_ADVISED_BAUDS = (19_200, 38_400, 57_600, 115_200, 230_400, 250_000, 500_000, 921_600, 1_000_000)
#: Long enough for a board that resets when its port is opened.
PATIENCE_SECONDS = 3.5
#: For a board that has greeted, and may be calibrating or joining a network.
START_SECONDS = 12.0
SILENT = "is open but silent"
_BAUD_SECONDS = 1.0
_MEASURE_SECONDS = 1.5
#: A slow sketch is measured for longer, until a counter would show.
_MEASURE_LINES, _LONGEST_MEASURE_SECONDS = 20, 3.0
_FIRST_FRAMES_SECONDS = 0.25
_NOISE_SECONDS = 0.3
_SAMPLE_BYTES = 16_384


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
        #: What is wrong with the sketch, although its samples come.
        self._fault = ""
        #: This says whether the board is a hand as well, as firmware/one_board is.
        self.has_servos = False
        super().__init__(settings)

    def read(self, now: float) -> list[Block]:
        blocks = super().read(now)
        if blocks and not self.problem:
            self.problem = self._fault
        return blocks

    def connect(self) -> SerialConnection:
        port = LendingPort(self.settings.port, self._bauds[0])
        try:
            while True:
                try:
                    connection = self._recognise(port)
                    self.has_servos = port.has_servos
                    return connection
                except SilentPort as error:
                    # Opening again would reset a board that is slow to start.
                    if self.closing.is_set():
                        raise
                    self.problem = str(error)
        except BaseException:
            port.close()
            raise

    def _recognise(self, port: Port) -> SerialConnection:
        self._fault, self.notes = "", ()
        heard: dict[int, bytes] = {}
        for baud in self._turns(heard):
            try:
                if baud != port.baud:
                    port.set_baud(baud)
            except PortError:
                if not heard:
                    raise
                continue  # This adapter cannot run so fast.
            found = self._listen(port, _BAUD_SECONDS if heard else PATIENCE_SECONDS)
            if isinstance(found, SerialConnection):
                self._bauds.sort(key=lambda other: other != baud)
                return found
            if not (found or heard):
                raise SilentPort(
                    f"{port.name} {SILENT}. The board may still be starting. If not, check that "
                    "this is the sensor's port and not the hand's, and that the sketch prints. "
                    "For the Chords firmware, choose the source chords."
                )
            heard[baud] = found or heard.get(baud, b"")
        if said := next(filter(is_text, heard.values()), None):
            wrong = " If those words are garbage, set --baud." * (not self.settings.baud)
            raise SilentPort(_no_numbers(port.name, said) + wrong)
        raise LinkError(_unreadable(port.name, self.settings.baud))

    def _turns(self, heard: dict[int, bytes]) -> Iterator[int]:
        """Each baud, and again those at which the board may not yet have begun to send."""
        yield from list(self._bauds)
        early = [baud for baud, data in heard.items() if not data or is_text(data)]
        if len(heard) > 1 and len(early) < len(heard):
            yield from dict.fromkeys([self._bauds[0], *early] if early else [])

    def _listen(self, port: Port, patience: float) -> SerialConnection | bytes:
        """What was heard, if that is nothing or noise, as it is at the wrong baud."""
        frames, heard, start = FrameDecoder(), b"", time.monotonic()
        first = last = start
        text = False
        while not self.closing.is_set():
            if data := port.read(0.05):
                first, last = first if heard else time.monotonic(), time.monotonic()
                heard = (heard + data)[-_SAMPLE_BYTES:]
                if frames.feed(data) and frames.info:
                    return self._framed(port, frames, frames.info)
                if text := is_text(heard):
                    if find_layout(LineSplitter().feed(heard[-4 * 2048 :])[-200:]):
                        return self._text(port, heard)
                elif is_noise(heard) and last - first > _NOISE_SECONDS:
                    return heard
            waited = time.monotonic() - start
            # Words that keep coming may be garbage too. After a greeting, numbers may follow.
            if (waited if not text else last - first) > patience and not is_slow_stream(heard):
                break
            if waited > START_SECONDS:
                raise SilentPort(_no_numbers(port.name, heard))
        return heard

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
        if sum(data.count(b"\n") for _, data in reads) < _MEASURE_LINES:
            reads += self._gather(port, _LONGEST_MEASURE_SECONDS - _MEASURE_SECONDS)
        batches = [(when, splitter.feed(data)) for when, data in reads]
        layout = find_layout([*start, *(line for _, lines in batches for line in lines)][:5000])
        if layout is None:
            raise LinkError(f"The lines from {port.name} vary. Print the same values on each.")
        decoder, parts, arrivals, count = TextDecoder(layout, splitter), [], [], 0
        for when, lines in batches:
            if blocks := decoder.decode(lines):
                parts += [block.samples for block in blocks]
                count += sum(len(block.samples) for block in blocks)
                arrivals.append((when, count))
        measured = measure_rate(arrivals)
        if not parts:  # Those were the numbers of a greeting.
            raise SilentPort(_no_numbers(port.name, heard))
        if measured is None or measured < 0.95 * MIN_RATE:
            raise SilentPort(_too_slow(port.name, measured))
        before = self.info.rate if self.info else 0.0
        rate = settle_rate(measured, self.settings.rate, self.settings.fallback_rate, before)
        info = StreamInfo(max(rate, MIN_RATE), layout.channels)
        connection = SerialConnection(port, decoder.feed, info)
        connection.first = np.concatenate(parts)
        connection.default_columns = stream_channels(layout.printout.names, connection.first)[1]
        bits = 10 * sum(len(data) for _, data in reads) / count
        connection.rate_advice = _baud_advice(port.baud, bits, measured, self.settings.rate)
        self._diagnose(connection)
        return connection

    def _diagnose(self, connection: SerialConnection) -> None:
        notes: list[str] = []
        info, chosen = connection.info, self.choose_columns(connection)
        if not self.settings.channels:
            note_left_out([n for i, n in enumerate(info.channels) if i not in chosen], notes)
        # So slow a signal is taken for an envelope, which it may not be.
        slow = info.rate < MIN_RAW_RATE and self.settings.signal != "envelope"
        samples, advice = connection.first[:, chosen], connection.rate_advice
        if slow and (self.settings.signal == "raw" or swings_round_zero(samples)):
            self._fault = (
                f"This is raw EMG, sampled too slowly: {info.rate:g} Hz, where it needs 200 or "
                f"more. {advice or 'Sample faster, or send an envelope.'}"
            )
        elif slow and advice and rests_high(samples):
            self._fault = f"{advice} For an envelope that is enough: then give --signal envelope."
        elif advice:
            notes.append(advice)
        self.notes = tuple(notes)

    def _gather(self, port: Port, seconds: float) -> list[tuple[float, bytes]]:
        reads, end = [], time.monotonic() + seconds
        while time.monotonic() < end and not self.closing.wait(0.002):
            if data := port.read(0.05):
                reads.append((time.monotonic(), data))
        return reads


def _too_slow(port: str, measured: float | None) -> str:
    pace = f"about {measured:.2g} samples a second" if measured else "hardly any samples"
    return (
        f"{port} is too slow: it prints {pace}, fewer than {MIN_RATE:g} a second. "
        "Shorten the sketch's delay to 50 ms or less."
    )


def _no_numbers(port: str, heard: bytes) -> str:
    line = " ".join(heard.decode(errors="replace").split())[-40:]
    return (
        f"{port} prints {line!r} but no stream of numbers. It may still be starting. If not, "
        "print one line for each sample with Serial.println, such as 512,300."
    )


def _unreadable(port: str, baud: int) -> str:
    binary = (
        "a binary protocol that is not read: then print text with Serial.println, "
        "upload firmware/emg_sampler, or choose the device's own --source."
    )
    if baud:
        return (
            f"{port} sends nothing readable at {baud} baud. If that is the number in the "
            f"sketch's Serial.begin, this may be {binary}"
        )
    return (
        f"{port} sends nothing readable at any usual baud. Set --baud to the number in the "
        f"sketch's Serial.begin. Or this may be {binary}"
    )


def _baud_advice(baud: int, bits_per_sample: float, measured: float, wanted: float) -> str:
    # A board with native USB ignores the baud, and may be faster than it.
    full = 0.95 < measured * bits_per_sample / baud < 1.1
    if not full or (wanted and (wanted < measured or not differs(measured, wanted))):
        return ""
    if not wanted and measured > 500:
        return ""
    needed = 1.2 * (wanted or 1000) * bits_per_sample
    enough = min((other for other in _ADVISED_BAUDS if other >= needed), default=0)
    fix = f"Use Serial.begin({enough})" if enough else "Use firmware/emg_sampler"
    return (
        f"{baud} baud carries only {measured:.0f} of these samples a second, and is full. "
        f"{fix} for {wanted or 1000:g}."
    )
