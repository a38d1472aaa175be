"""A MindRove armband, over its own Wi-Fi network. Samples are microvolts."""

import time

import numpy as np

from emg_prosthesis._support.optional import require
from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.channels import numbered
from emg_prosthesis.signal.stream import Block, StreamInfo
from emg_prosthesis.sources import SourceSettings
from emg_prosthesis.sources.devices.board_shim import ShimConnection
from emg_prosthesis.sources.supervision.connection import Connection, split_at_gaps
from emg_prosthesis.sources.supervision.reconnecting import DeviceSource, need_rate
from emg_prosthesis.wire.port import LinkError

WIFI_BOARD, ADDRESS, UDP_PORT = 0, "192.168.4.1", 4210
SILENT = "The MindRove is silent. Switch it on, and join its Wi-Fi network."
_FIRST_SECONDS = 1.0


class MindRoveConnection(ShimConnection):
    always_raw = True
    _last: Array = np.full(1, np.nan)
    _number: float | None = None
    counter_row = 0

    def blocks(self, data: Array) -> list[Block]:
        """The library hides a lost sample by repeating the last one, and counts on over it."""
        samples = data[self.rows].T
        before = np.vstack([np.broadcast_to(self._last, samples.shape[1]), samples[:-1]])
        real = np.flatnonzero((samples != before).any(axis=1))
        self._last = samples[-1]
        if not len(numbers := data[self.counter_row, real]):
            return []
        steps = np.diff(numbers, prepend=numbers[0] - 1 if self._number is None else self._number)
        self._number = numbers[-1]
        # A count that goes back is a band that has restarted.
        return split_at_gaps(samples[real], np.where(steps > 0, steps - 1, 1))

    def explain_silence(self) -> str:
        return SILENT


class MindRoveSource(DeviceSource):
    def __init__(self, settings: SourceSettings) -> None:
        self._library = library = require("mindrove.board_shim", "mindrove", "The mindrove source")
        try:
            library.BoardShim.disable_board_logger()
            self._rows = library.BoardShim.get_emg_channels(WIFI_BOARD)
            rate = float(library.BoardShim.get_sampling_rate(WIFI_BOARD))
        except OSError as error:
            raise EmgError(f"MindRove's library does not load here ({error}).") from error
        need_rate(settings, rate, "A MindRove")
        self._info = StreamInfo(rate, tuple(numbered(len(self._rows))))
        super().__init__(settings)

    def connect(self) -> Connection:
        library = self._library
        shim = library.BoardShim(WIFI_BOARD, library.MindRoveInputParams())
        try:
            connection = MindRoveConnection(shim, library.MindRoveError, self._info, self._rows)
        except library.MindRoveError as error:
            raise LinkError(
                f"MindRove's library cannot start ({error}). Close any other program that uses "
                f"the armband, or UDP port {UDP_PORT}."
            ) from error
        connection.counter_row = library.BoardShim.get_package_num_channel(WIFI_BOARD)
        # A session starts whether or not there is a band, so only samples show that there is.
        started = time.monotonic()
        while not shim.get_board_data_count() and not self.closing.wait(0.01):
            if time.monotonic() - started > _FIRST_SECONDS:
                self.problem = SILENT
        return connection
