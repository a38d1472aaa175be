"""OpenBCI and the other boards that BrainFlow knows. Samples are microvolts on most."""

import contextlib
import re
from pathlib import Path
from typing import Any

import numpy as np

from emg_prosthesis._support.optional import require
from emg_prosthesis._support.settings import suggestion
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.channels import numbered
from emg_prosthesis.signal.stream import Block, StreamInfo
from emg_prosthesis.sources import SourceSettings
from emg_prosthesis.sources.supervision.connection import Connection, split_at_gaps
from emg_prosthesis.sources.supervision.reconnecting import DeviceSource
from emg_prosthesis.wire.port import LinkError

SYNTHETIC, PLAYBACK, CYTON = -1, -3, 0
#: Boards whose row 0 is known to count every sample, modulo 256.
_COUNTING = (SYNTHETIC, CYTON)
_BUFFER_SECONDS = 2


class BrainFlowConnection(Connection):
    def __init__(self, shim: Any, rows: list[int], counts: bool, info: StreamInfo) -> None:
        self._shim, self._rows, self.numbered, self.info = shim, rows, counts, info
        self._last: float | None = None

    def read(self) -> list[Block]:
        from brainflow import BrainFlowError

        try:
            data = self._shim.get_board_data()
        except BrainFlowError as error:
            raise LinkError(f"BrainFlow lost the board ({error}). Check its power.") from error
        if not data.shape[1]:
            return []
        before = data[0, 0] - 1 if self._last is None else self._last
        self._last = data[0, -1]
        lost = (np.diff(data[0], prepend=before) - 1) % 256 * self.numbered
        return split_at_gaps(data[self._rows].T, np.nan_to_num(lost))

    def close(self) -> None:
        _release(self._shim)


class BrainFlowSource(DeviceSource):
    """`port` is a serial port, a Bluetooth address or host:port. `file` plays a BrainFlow file."""

    def __init__(self, settings: SourceSettings) -> None:
        self._brainflow = brainflow = require("brainflow", "brainflow", "The brainflow source")
        self._board = _board_id(settings.board, brainflow.BoardIds)
        try:
            brainflow.BoardShim.disable_board_logger()
            self._rows = brainflow.BoardShim.get_emg_channels(self._board)
            self._rate = float(brainflow.BoardShim.get_sampling_rate(self._board))
        except brainflow.BrainFlowError as error:
            raise EmgError(f"The board {settings.board} has no EMG. Choose another.") from error
        except OSError as error:
            raise EmgError(
                "BrainFlow's library does not load here. Build it from source."
            ) from error
        if settings.file and not Path(settings.file).expanduser().is_file():
            raise EmgError(f"There is no file {settings.file}. Check the path.")
        super().__init__(settings)

    def connect(self) -> Connection:
        board = PLAYBACK if self.settings.file else self._board
        shim = self._brainflow.BoardShim(board, self._parameters())
        try:
            shim.prepare_session()
            shim.start_stream(int(_BUFFER_SECONDS * self._rate))
        except self._brainflow.BrainFlowError as error:
            _release(shim)
            raise LinkError(
                f"BrainFlow cannot start the board ({error}). Check its power and --port."
            ) from error
        names = tuple(numbered(len(self._rows)))
        info = StreamInfo(self._rate, names, synthetic=self._board == SYNTHETIC)
        return BrainFlowConnection(shim, self._rows, self._board in _COUNTING, info)

    def _parameters(self) -> Any:
        parameters, port = self._brainflow.BrainFlowInputParams(), self.settings.port
        if self.settings.file:
            parameters.file = str(Path(self.settings.file).expanduser())
            parameters.master_board = self._board
        elif re.fullmatch(r"(?i)([0-9a-f]{2}:){5}[0-9a-f]{2}", port):
            parameters.mac_address = port
        elif address := re.fullmatch(r"([\w.-]+):(\d{1,5})", port):
            parameters.ip_address, parameters.ip_port = address[1], int(address[2])
        else:
            parameters.serial_port = port
        return parameters


def _board_id(text: str, boards: Any) -> int:
    ids = {board.name.lower().removesuffix("_board"): board.value for board in boards}
    name = text.strip().lower().removesuffix("_board")
    if not name:
        raise EmgError("The brainflow source needs a board, such as cyton. Give it with --board.")
    if name in map(str, ids.values()):
        return int(name)
    if name not in ids:
        raise EmgError(f"BrainFlow has no board {text!r}. {suggestion(name, list(ids))}")
    return int(ids[name])


def _release(shim: Any) -> None:
    from brainflow import BrainFlowError

    with contextlib.suppress(BrainFlowError):
        shim.release_session()
