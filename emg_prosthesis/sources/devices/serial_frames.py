"""Samples from the frames of firmware/emg_sampler and firmware/one_board."""

import struct

import numpy as np

from emg_prosthesis.recordings.assembly.channels import numbered
from emg_prosthesis.signal.stream import Block, StreamInfo
from emg_prosthesis.sources.supervision.connection import split_at_gaps
from emg_prosthesis.wire.frames import SAMPLES, FirmwareDeframer
from emg_prosthesis.wire.port import LinkError

_HEAD = struct.Struct("<HHBB")  # rate, number of the first sample, channels, bits


class FrameDecoder:
    def __init__(self) -> None:
        #: None until the first frame.
        self.info: StreamInfo | None = None
        self._deframer = FirmwareDeframer()
        self._format = (0, 0, 0)
        self._expected: int | None = None

    def feed(self, data: bytes) -> list[Block]:
        values, lost = [], []
        for frame in self._deframer.feed(data):
            if frame[1] != SAMPLES or frame[2] <= _HEAD.size:
                continue
            rate, sequence, channels, bits = _HEAD.unpack_from(frame, 3)
            body = frame[3 + _HEAD.size : -2]
            if not (rate and channels and 1 <= bits <= 16) or len(body) % (2 * channels):
                continue
            if self.info is None:
                self._format = (rate, channels, bits)
                clip = (0.0, 2.0**bits - 1)
                self.info = StreamInfo(float(rate), tuple(numbered(channels)), clip=clip)
            elif self._format != (rate, channels, bits):
                raise LinkError("The sketch changed its rate or channels. Connecting again.")
            count = len(body) // (2 * channels)
            missing = 0 if self._expected is None else (sequence - self._expected) % 65536
            values.append(body)
            lost += [missing, *[0] * (count - 1)]
            self._expected = sequence + count
        if not values:
            return []
        samples = np.frombuffer(b"".join(values), "<u2").reshape(len(lost), -1).astype(float)
        return split_at_gaps(samples, np.array(lost))
