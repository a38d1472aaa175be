"""emg-prosthesis convert: any recording as the plain CSV or an MCAP bag."""

import argparse
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from emg_prosthesis._support.files import refuse_overwrite
from emg_prosthesis.cli.common.progress import with_progress
from emg_prosthesis.cli.common.reading import (
    add_read_arguments,
    print_notes,
    read_options,
    refuse_input_as_output,
)
from emg_prosthesis.recordings import Recording
from emg_prosthesis.recordings.writing import write_pieces, writer_for


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="a recording: a file or a folder")
    add("-o", "--output", type=Path, required=True, metavar="OUT", help="a .csv or .mcap file")
    add("--force", action="store_true", help="replace OUT if it exists")
    add_read_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    refuse_input_as_output([arguments.file], arguments.output)
    refuse_overwrite(arguments.output, arguments.force)
    writer_for(arguments.output)
    options = read_options(arguments)
    # The header comes first, so this is found out beforehand.
    with closing(with_progress("reading", arguments.file, options)) as read:
        labelled = any(piece.contractions for piece in read)
    samples = 0

    def pieces() -> Iterator[Recording]:
        nonlocal samples
        for piece in with_progress("converting", arguments.file, options):
            print_notes(piece)
            samples += len(piece.samples)
            yield piece

    write_pieces(arguments.output, pieces(), labelled)
    print(f"Saved {samples} samples in {arguments.output}.")
