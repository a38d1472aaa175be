"""A recording in memory, and reading and writing one in any format."""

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
