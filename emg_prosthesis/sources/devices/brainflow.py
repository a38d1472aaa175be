"""OpenBCI and the other boards that BrainFlow knows. Samples are microvolts on most."""

import ipaddress
import sys
from pathlib import Path
from typing import Any

import numpy as np

from emg_prosthesis._support.optional import require
from emg_prosthesis._support.settings import suggestion
from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.channels import choose_channels, numbered
from emg_prosthesis.signal.stream import Block, StreamInfo
from emg_prosthesis.sources import SourceSettings
from emg_prosthesis.sources.devices.board_shim import ShimConnection
from emg_prosthesis.sources.supervision.connection import Connection, split_at_gaps
from emg_prosthesis.sources.supervision.reconnecting import DeviceSource
from emg_prosthesis.wire.addresses import host_and_port, is_bluetooth_address
from emg_prosthesis.wire.port import LinkError

SYNTHETIC, STREAMING, PLAYBACK, CYTON = -1, -2, -3, 0
#: With and without a Daisy, by dongle and by Wi-Fi.
CYTONS = (0, 2, 5, 6)
GFORCES = (16, 19)
#: Boards whose row 0 is known to count every sample, modulo 256.
_COUNTING = (SYNTHETIC, CYTON)
_CYTON_CHANNELS = "12345678QWERTYUI"
#: Power-down, gain 24, input, bias, SRB2, SRB1. An unused input would feed its noise to the bias.
_FOR_EMG, _UNUSED = "060100", "161000"
_NOT_A_BOARD = {
    STREAMING: "Name the board that sends, and give its multicast address as --port, as in "
    "--board cyton --port 225.1.1.1:6677.",
    PLAYBACK: "Name the board that made the file, and give that as --file.",
}


class CountingConnection(ShimConnection):
    numbered = True
    _last: float | None = None

    def blocks(self, data: Array) -> list[Block]:
        before = data[0, 0] - 1 if self._last is None else self._last
        self._last = data[0, -1]
        lost = (np.diff(data[0], prepend=before) - 1) % 256
        return split_at_gaps(data[self.rows].T, np.nan_to_num(lost))


class BrainFlowSource(DeviceSource):
    """`port` is a serial port, a Bluetooth address or host:port. `file` plays a BrainFlow file."""

    def __init__(self, settings: SourceSettings) -> None:
        self._brainflow = brainflow = require("brainflow", "brainflow", "The brainflow source")
        self._board = _board_id(settings.board, brainflow.BoardIds)
        self._through = PLAYBACK if settings.file else self._board
        if not settings.file and _is_multicast(settings.port):
            self._through = STREAMING
        if self._through in GFORCES and sys.platform != "win32":
            raise EmgError(
                "BrainFlow reaches a gForce only on Windows. Stream it from there by LSL, "
                "and use --source lsl."
            )
        try:
            brainflow.BoardShim.disable_board_logger()
            described = brainflow.BoardShim.get_board_descr(self._board)
        except brainflow.BrainFlowError as error:
            raise EmgError(f"{settings.board} is not a board. Choose another.") from error
        except OSError as error:
            raise EmgError(
                "BrainFlow's library does not load here. Build it from source."
            ) from error
        # The same amplifiers serve for EMG, whatever BrainFlow calls their inputs.
        kinds = (described.get(f"{kind}_channels") for kind in ("emg", "exg", "eeg", "ecg"))
        if not (rows := next(filter(None, kinds), None)):
            raise EmgError(f"The board {settings.board} has no electrodes. Choose another.")
        if settings.file and not Path(settings.file).expanduser().is_file():
            raise EmgError(f"There is no file {settings.file}. Check the path.")
        names, rate = tuple(numbered(len(rows))), float(described["sampling_rate"])
        self._rows, self._info = rows, StreamInfo(rate, names, synthetic=self._board == SYNTHETIC)
        super().__init__(settings)

    def connect(self) -> Connection:
        failure, codes = self._brainflow.BrainFlowError, self._brainflow.BrainFlowExitCodes
        shim = self._brainflow.BoardShim(self._through, self._parameters())
        kind = CountingConnection if self._board in _COUNTING else ShimConnection
        try:
            return kind(shim, failure, self._info, self._rows, self._configure)
        except failure as error:
            fix = "Check its power and --port."
            if error.exit_code == codes.UNSUPPORTED_BOARD_ERROR:
                fix = "This build of BrainFlow lacks it: see BrainFlow's page Supported Boards."
            raise LinkError(f"BrainFlow cannot start the board ({error}). {fix}") from error

    def _configure(self, shim: Any) -> None:
        """A Cyton starts set up for EEG, with one electrode of every pair tied to the others."""
        if self._through not in CYTONS:
            return
        names = self._info.channels
        used = choose_channels(names, range(len(names)), self.settings.channels)
        commands = (
            f"x{letter}{_FOR_EMG if index in used else _UNUSED}X"
            for index, letter in enumerate(_CYTON_CHANNELS[: len(names)])
        )
        try:
            refused = "Failure" in shim.config_board("".join(commands))
        except UnicodeDecodeError:
            refused = True
        if refused:
            raise LinkError("The Cyton refuses its EMG settings. Move it closer to its dongle.")

    def _parameters(self) -> Any:
        parameters, port = self._brainflow.BrainFlowInputParams(), self.settings.port
        if self._through != self._board:
            parameters.master_board = self._board
        if self.settings.file:
            parameters.file = str(Path(self.settings.file).expanduser())
        elif is_bluetooth_address(port):
            parameters.mac_address = port
        elif address := host_and_port(port):
            parameters.ip_address, parameters.ip_port = address
        else:
            parameters.serial_port = port
        return parameters


def _is_multicast(port: str) -> bool:
    try:
        return ipaddress.IPv4Address(port.partition(":")[0]).is_multicast
    except ValueError:
        return False


def _board_id(text: str, boards: Any) -> int:
    ids = {board.name.lower().removesuffix("_board"): board.value for board in boards}
    name = text.strip().lower().removesuffix("_board")
    if not name:
        raise EmgError("The brainflow source needs a board, such as cyton. Give it with --board.")
    if name not in ids and name not in map(str, ids.values()):
        raise EmgError(f"BrainFlow has no board {text!r}. {suggestion(name, list(ids))}")
    if (number := int(ids.get(name, name))) in _NOT_A_BOARD:
        raise EmgError(f"{text} only passes on another board's samples. {_NOT_A_BOARD[number]}")
    return number
