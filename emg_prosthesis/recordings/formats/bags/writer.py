"""Writes an MCAP bag: the signal as the driver would publish it, and the labels beside it."""

import json
import time
from itertools import pairwise
from typing import Any, BinaryIO

import numpy as np

from emg_prosthesis._support.optional import require
from emg_prosthesis._support.types import Array
from emg_prosthesis.recordings.formats.bags import codec
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.signal.stream import StreamInfo

_MESSAGE_SECONDS = 0.025
# An MCAP chunk is checked, and lost, as a whole.
_FLUSH_SECONDS = 0.5


def require_libraries() -> None:
    for module in ("mcap.writer", "rosbags.typesys"):
        require(module, "bags", "Writing a bag")


class McapWriter:
    """Writes consecutive pieces. At a break, the sample index jumps by a second."""

    def __init__(self, file: BinaryIO, info: StreamInfo, labelled: bool) -> None:
        mcap = require("mcap.writer", "bags", "Writing a bag")
        self._codec = codec.Codec()
        self._codec.learn(codec.CHUNK)
        self._types = self._codec.store.types
        self._writer = mcap.Writer(file, compression=mcap.CompressionType.NONE)
        self._writer.start(profile="ros2", library="emg_prosthesis")
        self._rate, self._origin = info.rate, time.time_ns()
        self._info = info
        self._next = self._flushed = 0
        self._label: tuple[str, int] | None = None
        self._topics: dict[str, int] = {}
        names = {codec.CHANNEL_NAMES: json.dumps(info.channels)}
        self._declare(codec.SIGNAL_TOPIC, codec.CHUNK, names)
        if labelled:
            self._declare(codec.LABEL_TOPIC, codec.STRING, {})
            self._declare(codec.REPETITION_TOPIC, codec.INTEGER, {})

    def write(self, piece: Recording) -> None:
        labels = {label.stop: ("", 0) for label in piece.contractions}
        labels |= {label.start: (label.gesture, label.repetition) for label in piece.contractions}
        labels.setdefault(0, ("", 0))
        breaks = set(piece.breaks)
        size = max(1, round(_MESSAGE_SECONDS * self._rate))
        for start, stop in pairwise(sorted({*labels, *breaks, len(piece.samples)})):
            if start in breaks and self._next:
                self._next += round(self._rate) + 1
            if start in labels and codec.LABEL_TOPIC in self._topics:
                self._relabel(*labels[start])
            for first in range(start, stop, size):
                self._signal(piece.samples[first : min(first + size, stop)])

    def flush(self) -> None:
        self._writer.flush()
        self._flushed = self._next

    def finish(self) -> None:
        self._writer.finish()

    def _declare(self, topic: str, kind: str, metadata: dict[str, str]) -> None:
        definition, _ = self._codec.store.generate_msgdef(kind, ros_version=2)
        schema = self._writer.register_schema(kind, "ros2msg", definition.encode())
        metadata = {"offered_qos_profiles": "", **metadata}
        self._topics[topic] = self._writer.register_channel(topic, "cdr", schema, metadata)

    def _time(self, sample: float) -> int:
        return self._origin + round(sample / self._rate * 1e9)

    def _log(self, topic: str, when: int, message: Any) -> None:
        data = bytes(self._codec.store.serialize_cdr(message, message.__msgtype__))
        self._writer.add_message(self._topics[topic], when, data, when)

    def _relabel(self, gesture: str, repetition: int) -> None:
        if (gesture, repetition) != self._label:
            self._label = gesture, repetition
            when = self._time(self._next - 0.5)
            self._log(codec.LABEL_TOPIC, when, self._types[codec.STRING](gesture))
            self._log(codec.REPETITION_TOPIC, when, self._types[codec.INTEGER](repetition))

    def _signal(self, samples: Array) -> None:
        when = self._time(self._next + len(samples) - 1)
        stamp = self._types["builtin_interfaces/msg/Time"](*divmod(when, 10**9))
        low, high = self._info.clip or (0.0, 0.0)
        chunk = self._types[codec.CHUNK](
            header=self._types["std_msgs/msg/Header"](stamp, ""),
            first_sample=self._next,
            rate=float(self._rate),
            channel_count=samples.shape[1],
            samples=np.ascontiguousarray(samples, dtype=float).ravel(),
            clip_low=low,
            clip_high=high,
            envelope=self._info.envelope,
            synthetic=self._info.synthetic,
        )
        self._log(codec.SIGNAL_TOPIC, when, chunk)
        self._next += len(samples)
        if self._next - self._flushed >= _FLUSH_SECONDS * self._rate:
            self.flush()
