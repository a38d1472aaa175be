"""The options and warnings of every command that takes recordings."""

import argparse
import sys
from collections.abc import Iterable
from pathlib import Path

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings import ReadOptions, Recording, read_recording


def add_read_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading recordings")
    group.add_argument(
        "--rate", type=float, metavar="HZ", help="samples a second, whatever the file says"
    )
    group.add_argument(
        "--channels",
        default="",
        metavar="LIST",
        help="the electrodes, by name or by number from 1, such as 1-4,7 or flexor,extensor",
    )
    group.add_argument(
        "--labels",
        default="",
        metavar="MAP",
        help="names for the file's labels, such as 0=rest,1=open; 9= leaves 9 unlabelled",
    )
    group.add_argument(
        "--pattern",
        default="",
        help="how the files of a folder are named, such as '{gesture}_{repetition}.txt'",
    )
    group.add_argument(
        "--encoding", default="", metavar="NAME", help="of text that is not Unicode, such as cp1251"
    )


def read_options(
    arguments: argparse.Namespace, fallback_rate: float | None = None, ignore_labels: bool = False
) -> ReadOptions:
    return ReadOptions(
        rate=arguments.rate,
        channels=arguments.channels,
        labels=arguments.labels,
        pattern=arguments.pattern,
        fallback_rate=fallback_rate,
        ignore_labels=ignore_labels,
        encoding=arguments.encoding,
    )


def read_all(
    paths: Iterable[str | Path], arguments: argparse.Namespace, fallback_rate: float | None = None
) -> list[Recording]:
    """One recording for each path. Their notes are printed."""
    options = read_options(arguments, fallback_rate)
    recordings = []
    for path in paths:
        recordings.append(read_recording(path, options))
        print_notes(recordings[-1])
    return recordings


def refuse_input_as_output(inputs: Iterable[str | Path], output: Path) -> None:
    """Not even --force replaces a file that is being read, or one in a folder that is."""
    for path in filter(Path.exists, map(Path, inputs if output.exists() else ())):
        if output.samefile(path) or path.resolve() in output.resolve().parents:
            raise EmgError(f"{output} is part of the input. Choose another name.")


def print_notes(recording: Recording) -> None:
    for note in recording.notes:
        print(f"warning: {recording.name}: {note}", file=sys.stderr)
