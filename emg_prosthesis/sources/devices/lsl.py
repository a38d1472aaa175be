"""A Lab Streaming Layer stream, in its own unit."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from emg_prosthesis._support.optional import require
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.channels import numbered
from emg_prosthesis.signal.stream import Block, StreamInfo
from emg_prosthesis.sources import SourceSettings
from emg_prosthesis.sources.supervision.connection import Connection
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
_PULL_SAMPLES = 256


class LslConnection(Connection):
    def __init__(self, inlet: Any, info: StreamInfo) -> None:
        self._inlet, self.info = inlet, info

    def read(self) -> list[Block]:
        samples: list[list[float]] = []
        try:
            while len(part := self._inlet.pull_chunk(0.0, _PULL_SAMPLES)[0]) == _PULL_SAMPLES:
                samples += part
        except RuntimeError as error:
            raise LinkError("The LSL stream has ended. Start its program again.") from error
        samples += part
        return [Block(np.array(samples, dtype=float))] if samples else []

    def close(self) -> None:
        self._inlet.close_stream()

    def explain_silence(self) -> str:
        return "The LSL stream has gone silent. Check the device and the program that sends it."


class LslSource(DeviceSource):
    def __init__(self, settings: SourceSettings) -> None:
        try:
            self._lsl = require("pylsl", "lsl", "The lsl source")
        except RuntimeError as error:
            raise EmgError("pylsl cannot find liblsl. Install it, and set PYLSL_LIB.") from error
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
            inlet = self._lsl.StreamInlet(self._find(), max_buflen=1, recover=False)
            stream = inlet.info(_WAIT_SECONDS)
            rate = stream.nominal_srate() or self.settings.rate
            if not rate:
                raise LinkError("The LSL stream states no rate. Give it with --rate.")
            if stream.channel_format() == self._lsl.cf_string:
                raise LinkError("The LSL stream carries text. Name the EMG stream with --port.")
            inlet.open_stream(_WAIT_SECONDS)
        except RuntimeError as error:
            raise LinkError("The LSL stream does not answer. Start its program again.") from error
        return LslConnection(inlet, StreamInfo(rate, _channel_names(stream)))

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


def _channel_names(stream: Any) -> tuple[str, ...]:
    names, channel = [], stream.desc().child("channels").child("channel")
    while not channel.empty():
        names.append(channel.child_value("label"))
        channel = channel.next_sibling()
    usable = all(names) and len(names) == len(set(names)) == stream.channel_count()
    return tuple(names) if usable else tuple(numbered(stream.channel_count()))
