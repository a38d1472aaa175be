"""The options of a command that writes a model."""

import argparse
from collections.abc import Iterable
from pathlib import Path

from emg_prosthesis._support.files import refuse_overwrite
from emg_prosthesis.cli.common.reading import refuse_input_as_output


def add_output_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", required=True, type=Path, metavar="MODEL", help="the model to write"
    )
    parser.add_argument("--force", action="store_true", help="replace MODEL if it exists")


def check_output(arguments: argparse.Namespace, recordings: Iterable[Path]) -> None:
    refuse_input_as_output(recordings, arguments.output)
    refuse_overwrite(arguments.output, arguments.force)
