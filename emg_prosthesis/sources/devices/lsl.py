"""A Lab Streaming Layer stream, in its own unit."""

import os
import time
from pathlib import Path
from typing import Any

import numpy as np

from emg_prosthesis._support.optional import require
from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly import stamps
from emg_prosthesis.recordings.assembly.channels import note_left_out
from emg_prosthesis.recordings.formats.table.stream_columns import stream_channels
from emg_prosthesis.signal.stream import Block, StreamInfo
from emg_prosthesis.sources import SourceSettings
from emg_prosthesis.sources.supervision.connection import Connection, split_at_gaps
from emg_prosthesis.sources.supervision.rate import differs, measure_rate, settle_rate
from emg_prosthesis.sources.supervision.reconnecting import DeviceSource
from emg_prosthesis.wire.port import LinkError

# Whoever provides the stream moves the hand, so only this host is asked for one.
LOCAL_CONFIG = """[multicast]
ResolveScope = machine
[ports]
IPv6 = disable
[lab]
KnownPeers = {127.0.0.1}
[log]
level = -2
"""
_USER_CONFIGS = ("lsl_api.cfg", "~/lsl_api/lsl_api.cfg", "/etc/lsl_api/lsl_api.cfg")
_WAIT_SECONDS = 1.0
_MEASURE_SECONDS = 1.5
_PULL_SAMPLES = 256
#: A sender that was only held up has caught up by then.
_CATCH_UP_SECONDS = 0.03
_SILENT = "The LSL stream has gone silent. Check the device and the program that sends it."


class GapFinder:
    """Counts lost samples by their stamps. After a jump it waits a moment to see if it lasts."""

    def __init__(self, rate: float, first_stamps: Array) -> None:
        self._rate, self._jitter = rate, stamps.jitter(first_stamps, rate)
        self._kept = int(stamps.LOOK_SECONDS * rate) + 2
        self._past = first_stamps[-self._kept :]
        self._waiting: list[tuple[Array, Array]] = []
        self._since: float | None = None

    def feed(self, samples: Array, times: Array, now: float) -> list[Block]:
        if len(times):
            self._waiting.append((samples, times))
        if not self._waiting:
            return []
        known = np.concatenate([self._past, *(times for _, times in self._waiting)])
        lost = stamps.lost_before(known, self._rate, self._jitter)[len(self._past) :]
        if lost.any():
            self._since = now if self._since is None else self._since
            if now - self._since < _CATCH_UP_SECONDS:
                return []
        samples = np.concatenate([samples for samples, _ in self._waiting])
        self._past, self._waiting, self._since = known[-self._kept :], [], None
        return split_at_gaps(samples, lost)


def _pull(inlet: Any) -> tuple[Array, Array]:
    samples: list[list[float]] = []
    times: list[float] = []
    try:
        while (
            len(times) % _PULL_SAMPLES == 0 and (chunk := inlet.pull_chunk(0.0, _PULL_SAMPLES))[1]
        ):
            samples += chunk[0]
            times += chunk[1]
    except RuntimeError as error:
        raise LinkError("The LSL stream has ended. Start its program again.") from error
    return np.array(samples, dtype=float), np.array(times)


class LslConnection(Connection):
    def __init__(self, inlet: Any, info: StreamInfo, gaps: GapFinder) -> None:
        self._inlet, self.info, self._gaps = inlet, info, gaps

    def read(self) -> list[Block]:
        return self._gaps.feed(*_pull(self._inlet), time.monotonic())

    def close(self) -> None:
        self._inlet.close_stream()

    def explain_silence(self) -> str:
        return _SILENT


class LslSource(DeviceSource):
    def __init__(self, settings: SourceSettings) -> None:
        try:
            self._lsl = require("pylsl", "lsl", "The lsl source")
        except EmgError as error:
            if isinstance(error.__cause__, ImportError):
                raise
            raise EmgError(
                "pylsl is installed, but cannot load the library liblsl. "
                "Install liblsl, and set PYLSL_LIB to the path of liblsl.so."
            ) from error
        own = (os.environ.get("LSLAPICFG", ""), *_USER_CONFIGS)
        if not any(Path(path).expanduser().is_file() for path in own):
            try:
                self._lsl.set_config_content(LOCAL_CONFIG)
            except (AttributeError, NotImplementedError) as error:
                raise EmgError(
                    "This liblsl is too old to be kept to this computer. "
                    "Run: pip install --upgrade pylsl"
                ) from error
        super().__init__(settings)

    def connect(self) -> Connection:
        try:
            # The buffer is counted in seconds of the declared rate, or in hundreds of samples.
            found = self._find()
            seconds = 2 if found.nominal_srate() else 100
            inlet = self._lsl.StreamInlet(found, max_buflen=seconds, recover=False)
            stream = inlet.info(_WAIT_SECONDS)
            if stream.channel_format() == self._lsl.cf_string:
                raise LinkError("The LSL stream carries text. Name the EMG stream with --port.")
            inlet.open_stream(_WAIT_SECONDS)
        except RuntimeError as error:
            raise LinkError("The LSL stream does not answer. Start its program again.") from error
        try:
            return self._study(inlet, stream)
        except BaseException:
            inlet.close_stream()
            raise

    def _study(self, inlet: Any, stream: Any) -> Connection:
        """Listens for a moment, because what a stream declares is often wrong."""
        parts, arrivals, count = [], [], 0
        end = time.monotonic() + _MEASURE_SECONDS
        while time.monotonic() < end and not self.closing.wait(0.005):
            if len((part := _pull(inlet))[1]):
                parts.append(part)
                arrivals.append((time.monotonic(), count := count + len(part[1])))
        if not parts:
            raise LinkError(_SILENT)
        first, times = map(np.concatenate, zip(*parts, strict=True))
        notes: list[str] = []
        rate = self._choose_rate(stream.nominal_srate(), times, measure_rate(arrivals), notes)
        names, usual = stream_channels(
            _described(stream, "label"), first, _described(stream, "type")
        )
        if not self.settings.channels:
            note_left_out([name for index, name in enumerate(names) if index not in usual], notes)
        connection = LslConnection(inlet, StreamInfo(rate, tuple(names)), GapFinder(rate, times))
        connection.first, connection.default_columns, self.notes = first, usual, tuple(notes)
        return connection

    def _choose_rate(
        self, declared: float, times: Array, arriving: float | None, notes: list[str]
    ) -> float:
        asked, measured = self.settings.rate, stamps.true_rate(times, declared)
        span = times[-1] - times[0]
        # Stamps that were counted out by the declared rate cannot tell that it is wrong.
        if arriving and (span <= 0 or differs(arriving, len(times) / span)):
            measured = declared if declared and not differs(arriving, declared) else arriving
        if asked and (not (declared and measured) or not differs(measured, asked)):
            return asked
        if not measured:
            raise LinkError("The LSL stream states no rate. Give it with --rate.")
        if measured == declared:
            return declared
        rate = settle_rate(measured, self.info.rate if self.info else 0.0)
        if declared and rate != declared:
            notes.append(f"The stream declares {declared:g} Hz, but sends {rate:g}, which is used.")
        return rate

    def _find(self) -> Any:
        name, streams = self.settings.port, self._lsl.resolve_streams(_WAIT_SECONDS)
        found = [s for s in streams if (s.name() == name if name else s.type().upper() == "EMG")]
        if len(found) == 1:
            return found[0]
        wanted = f"named {name!r}" if name else "of type EMG"
        seen = ", ".join(sorted(repr(stream.name()) for stream in streams)) or "none"
        raise LinkError(
            f"{'More than one' if found else 'No'} LSL stream is {wanted}. "
            f"Start just one, or name it with --port. Streams found: {seen}."
        )


def _described(stream: Any, key: str) -> list[str]:
    values, channel = [], stream.desc().child("channels").child("channel")
    while not channel.empty():
        values.append(channel.child_value(key))
        channel = channel.next_sibling()
    return values
