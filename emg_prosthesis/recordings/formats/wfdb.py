"""PhysioNet's WFDB records, through wfdb. Either the .hea or the .dat file names one."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from emg_prosthesis._support.optional import require
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.builder import Builder
from emg_prosthesis.recordings.assembly.channels import choose_signals, tidy_names
from emg_prosthesis.recordings.formats.library_calls import parsing
from emg_prosthesis.recordings.limits import PIECE_VALUES
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.recording import Recording

_KIND = "WFDB record"


def read(path: Path, options: ReadOptions, notes: list[str]) -> Iterator[Recording]:
    wfdb = require("wfdb", "wfdb", "Reading WFDB")
    if not path.with_suffix(".hea").is_file():
        raise EmgError(f"A WFDB header must be called {path.stem}.hea. Rename it.")
    # An absolute path, which wfdb cannot take for an address to download from.
    record = str(path.absolute().with_suffix(""))
    with parsing(_KIND):
        header = wfdb.rdheader(record)
        if isinstance(header, wfdb.MultiRecord):
            raise EmgError("This WFDB record is in segments. Give the header of one of them.")
        for name in header.file_name:
            if not path.with_name(name).is_file():
                raise EmgError(f"The signal file {name} is missing. Put it beside the header.")
        names = tidy_names([name or "" for name in header.sig_name])
        rates = [float(header.fs * (count or 1)) for count in header.samps_per_frame]
    chosen = choose_signals(names, rates, options.channels, notes)
    builder = Builder(rates[chosen[0]], [names[index] for index in chosen], options, notes)
    size = max(1, PIECE_VALUES // len(names))
    for start in range(0, header.sig_len or 1, size):
        stop = min(start + size, header.sig_len) if header.sig_len else None
        with parsing(_KIND):
            signals = wfdb.rdrecord(record, start, stop, smooth_frames=False).e_p_signal
        yield builder.piece(np.column_stack([signals[index] for index in chosen]))
    builder.finish()
