"""A recording in memory, and reading and writing one in any format."""

from typing import TYPE_CHECKING

from emg_prosthesis._support.exports import lazy_exports

if TYPE_CHECKING:
    from emg_prosthesis.recordings.options import ReadOptions
    from emg_prosthesis.recordings.reading import read_recording, stream_recording
    from emg_prosthesis.recordings.recording import Contraction, Recording
    from emg_prosthesis.recordings.writing import write_recording

__all__ = [
    "Contraction",
    "ReadOptions",
    "Recording",
    "read_recording",
    "stream_recording",
    "write_recording",
]

__getattr__ = lazy_exports(
    __name__,
    {
        "Contraction": "recording",
        "ReadOptions": "options",
        "Recording": "recording",
        "read_recording": "reading",
        "stream_recording": "reading",
        "write_recording": "writing",
    },
)
