"""The options and warnings of every command that takes recordings."""

import argparse
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path

from emg_prosthesis.cli.common.progress import print_above_bars, with_progress
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings import ReadOptions, Recording
from emg_prosthesis.recordings.reading import stream_checked
from emg_prosthesis.recordings.resample import stream_at_rate, trainable_rate
from emg_prosthesis.recordings.spool import spooled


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
        "--exclude", default="", metavar="LIST", help="files to leave out of a folder: 'bad*,old'"
    )
    group.add_argument(
        "--events",
        default="",
        metavar="FILE",
        help="a table of times and names that labels the recording; {name} is the recording's name",
    )
    group.add_argument(
        "--schedule",
        default="",
        metavar="STEPS",
        help="labels by the clock, in seconds and repeated, such as rest=5,close=5 or on=5,off=5",
    )
    group.add_argument(
        "--encoding", default="", metavar="NAME", help="of text that is not Unicode, such as cp1251"
    )
    group.add_argument(
        "--layout",
        default="",
        help="what a row holds: samples (one), packed:8 (several of 8 channels), trials, "
        "channels or turns:2 (one of 2 channels in turn); "
        "or the numbers and channels of a raw binary file, such as int16:8",
    )
    group.add_argument(
        "--variable", default="", metavar="NAME", help="the matrix, sheet or stream with the EMG"
    )


def add_bursts_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--no-bursts",
        dest="bursts",
        action="store_false",
        help="take each label as it stands, even if effort and pauses alternate under it",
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
        layout=arguments.layout,
        variable=arguments.variable,
        events=arguments.events,
        schedule=arguments.schedule,
        exclude=arguments.exclude,
    )


def read_all(
    paths: Iterable[str | Path], arguments: argparse.Namespace, fallback_rate: float | None = None
) -> list[Recording]:
    """One recording for each path. Their notes are printed.

    With no model to give a `fallback_rate`, they are for training: what is surely no EMG is
    refused, and a sound card's rate is brought down.
    """
    options, training = read_options(arguments, fallback_rate), fallback_rate is None

    def pieces(path: str | Path) -> Iterator[Recording]:
        read = with_progress("reading", path, options, partial(stream_checked, strict=training))
        first = next(read)
        rate = trainable_rate(first.rate) if training else first.rate
        for piece in stream_at_rate(chain([first], read), rate):
            print_notes(piece)
            yield piece

    return spooled(map(pieces, paths))


def refuse_input_as_output(inputs: Iterable[str | Path], output: Path) -> None:
    """Not even --force replaces a file that is being read, or one in a folder that is."""
    for path in filter(Path.exists, map(Path, inputs if output.exists() else ())):
        if output.samefile(path) or path.resolve() in output.resolve().parents:
            raise EmgError(f"{output} is part of the input. Choose another name.")


def print_notes(recording: Recording, skipped: int = 0) -> None:
    for note in recording.notes[skipped:]:
        print_above_bars(f"warning: {recording.name}: {note}")
