"""emg-prosthesis predict: a model's decisions on a recording, as CSV."""

import argparse
import csv
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from emg_prosthesis._support.spreadsheet import text_cell
from emg_prosthesis.cli.common.progress import progress_bar
from emg_prosthesis.cli.common.reading import add_read_arguments, print_notes, read_options
from emg_prosthesis.errors import EmgError

COLUMNS = ("sample", "gesture", "action", "confidence", "speed")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL")
    parser.add_argument("file", type=Path, metavar="FILE", help="a recording; labels are ignored")
    parser.add_argument(
        "--sensitivity",
        type=float,
        metavar="LEVEL",
        help="0 (fewest unwanted movements) to 1 (quickest); default: the model's",
    )
    parser.add_argument(
        "--vote", type=int, default=1, metavar="N", help="act only on a majority of N decisions"
    )
    parser.add_argument(
        "--wake",
        default="",
        metavar="GESTURE",
        help="start in standby; two quick pulses of GESTURE wake the hand, and two put it back",
    )
    parser.add_argument(
        "--keep-up",
        action="store_true",
        help="follow the wearer's signal with no labels, as a worn hand does; no file is changed",
    )
    parser.add_argument(
        "--explain",
        action="store_true",
        help="add the columns reason (why the hand holds) and contraction_state",
    )
    add_read_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    from emg_prosthesis.control.reasons import Reason
    from emg_prosthesis.learning.model_file import load_model
    from emg_prosthesis.learning.training import in_order
    from emg_prosthesis.recordings import stream_recording
    from emg_prosthesis.recordings.resample import file_samples, stream_at_rate
    from emg_prosthesis.running.pipeline import Pipeline

    model = load_model(arguments.model)
    pipeline = Pipeline(
        model,
        sensitivity=arguments.sensitivity,
        vote=arguments.vote,
        wake=arguments.wake,
        keep_up=arguments.keep_up,
    )
    options = read_options(arguments, model.rate, ignore_labels=True)
    file_rate = model.rate

    def checked_pieces() -> Iterator[Any]:
        nonlocal file_rate
        for piece in stream_recording(arguments.file, options):
            model.recipe.check_signal(model.rate, len(piece.channels), piece.name)
            file_rate = piece.rate
            yield in_order(piece, model.channels)

    writer, count, told = csv.writer(sys.stdout, lineterminator="\n"), 0, set[str]()
    with progress_bar("predicting", None) as bar:
        for piece in stream_at_rate(checked_pieces(), model.rate):
            print_notes(piece)
            for decision in pipeline.push(piece.samples, piece.breaks):
                extra = {"reason": decision.reason, "contraction_state": decision.contraction_state}
                if not count:
                    writer.writerow([*COLUMNS, *(extra if arguments.explain else ())])
                count += 1
                writer.writerow(
                    [
                        file_samples(decision.sample, file_rate, model.rate),
                        text_cell(decision.gesture),
                        text_cell(decision.action),
                        f"{decision.confidence:.4f}",
                        f"{decision.speed:.4f}",
                        *(extra.values() if arguments.explain else ()),
                    ]
                )
                is_fault = decision.reason.kind is Reason.ELECTRODE
                if is_fault and decision.reason not in told and len(told) < 10:
                    told.add(decision.reason)
                    seconds = decision.sample / model.rate
                    print(f"warning: at {seconds:.2f} s: {decision.reason}", file=sys.stderr)
            bar.update(len(piece.samples))
    if not count:
        raise EmgError(
            f"{arguments.file} has no unbroken {model.recipe.window / model.rate:.2g} s, which "
            "one decision needs. Give a longer recording, or check --rate."
        )
    if pipeline.bearings:
        print(f"note: {pipeline.bearings}", file=sys.stderr)
