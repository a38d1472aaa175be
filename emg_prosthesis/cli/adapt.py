"""emg-prosthesis adapt: the model for how the electrodes sit today."""

import argparse
from pathlib import Path

from emg_prosthesis.cli.common.model_output import add_output_arguments, check_output
from emg_prosthesis.cli.common.reading import add_read_arguments, print_notes, read_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="from an earlier wearing")
    parser.add_argument(
        "files",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="a second or two of each gesture with labels, or a minute of use without",
    )
    add_output_arguments(parser)
    add_read_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    from emg_prosthesis.learning.adaptation.adapting import adapt
    from emg_prosthesis.learning.model_file import load_model, save_model
    from emg_prosthesis.recordings import read_recording

    model = load_model(arguments.model)
    model.kept_examples("adapted")
    check_output(arguments, arguments.files)
    recordings = [read_recording(f, read_options(arguments, model.rate)) for f in arguments.files]
    for recording in recordings:
        print_notes(recording)
    model, report = adapt(model, recordings)
    save_model(model, arguments.output)
    print(f"{report}\nWrote {arguments.output}.")
