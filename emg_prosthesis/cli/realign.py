"""emg-prosthesis realign: the model for a band that was put on at another angle."""

import argparse
from pathlib import Path

from emg_prosthesis.cli.common.model_output import add_output_arguments, check_output
from emg_prosthesis.cli.common.reading import add_read_arguments, print_notes, read_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="trained with --ring")
    parser.add_argument(
        "files",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="half a minute of use with several gestures; labels are ignored",
    )
    add_output_arguments(parser)
    add_read_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    from emg_prosthesis.learning.adaptation.realignment import check_ring, realign
    from emg_prosthesis.learning.model_file import load_model, save_model
    from emg_prosthesis.recordings import read_recording

    model = load_model(arguments.model)
    check_ring(model)
    check_output(arguments, arguments.files)
    options = read_options(arguments, model.rate, ignore_labels=True)
    recordings = [read_recording(path, options) for path in arguments.files]
    for recording in recordings:
        print_notes(recording)
    model, turn = realign(model, recordings)
    save_model(model, arguments.output)
    print(f"{turn.in_words(model.recipe.channels)}\nWrote {arguments.output}.")
