"""A sensor board on a pseudo-terminal, with the virtual forearm under it and faults on request."""

from __future__ import annotations

import contextlib
import os
import struct
import threading
import time
import tty
from collections import deque

import numpy as np

from emg_prosthesis.sources.stand_ins.virtual_forearm import Forearm
from emg_prosthesis.wire.frames import SAMPLES, firmware_frame

RATE, CHANNELS = 1000, 8
FAULTS = ("lost frames", "garbage", "dead electrode")
_FRAME_SAMPLES = 5


def counts(millivolts: np.ndarray) -> np.ndarray:
    """As a 16-bit converter gives them."""
    return (32_768 + 5000 * millivolts).clip(0, 65_535).round()


class Board:
    """Sends the frames of firmware/emg_sampler. Set `gesture` and `fault` at any time."""

    def __init__(self) -> None:
        self.gesture, self.fault = "rest", ""
        self._ours, self._theirs = os.openpty()
        tty.setraw(self._theirs)
        os.set_blocking(self._ours, False)
        self.port = os.ttyname(self._theirs)
        self._recent: deque[tuple[int, np.ndarray]] = deque(maxlen=2000)
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def number_of(self, sample: np.ndarray) -> int:
        """The board's own count at a sample that it sent in the last ten seconds."""
        for first, samples in reversed(list(self._recent)):
            for row in np.flatnonzero((samples == sample).all(axis=1)):
                return first + int(row)
        raise LookupError("The board never sent this sample.")

    def close(self) -> None:
        self._closing.set()
        self._thread.join()
        os.close(self._ours)
        os.close(self._theirs)

    def _run(self) -> None:
        forearm, random = Forearm(RATE, CHANNELS, seed=2), np.random.default_rng(0)
        start, sent = time.monotonic(), 0
        while not self._closing.wait(start + (sent + _FRAME_SAMPLES) / RATE - time.monotonic()):
            samples = counts(forearm.contract(self.gesture, 0.5, _FRAME_SAMPLES))
            if self.fault == "dead electrode":
                samples[:, 2] = 32_768
            head = struct.pack("<HHBB", RATE, sent % 65_536, CHANNELS, 16)
            frame = firmware_frame(SAMPLES, head + samples.astype("<u2").tobytes())
            self._recent.append((sent, samples))
            sent += _FRAME_SAMPLES
            if self.fault != "lost frames":
                with contextlib.suppress(BlockingIOError):  # as a real board's buffer overflows
                    os.write(self._ours, random.bytes(40) if self.fault == "garbage" else frame)
