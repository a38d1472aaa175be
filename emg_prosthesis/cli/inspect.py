"""emg-prosthesis inspect: what is understood of a recording or a model."""

import argparse
import json
import sys
from pathlib import Path

from emg_prosthesis._support.files import refuse_overwrite
from emg_prosthesis.cli.common.progress import with_progress
from emg_prosthesis.cli.common.reading import (
    add_bursts_argument,
    add_read_arguments,
    print_notes,
    read_options,
    refuse_input_as_output,
)
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.model_file import is_model_file
from emg_prosthesis.recordings.plot import Overview
from emg_prosthesis.recordings.summary import Summary


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="a model, or a recording: a file or a folder")
    add("--json", action="store_true", help="print JSON")
    add("--exact", action="store_true", help="a model's own rules, and with --json their numbers")
    add("--plot", type=Path, metavar="OUT", help="draw the recording in a .png, .svg or .pdf file")
    add("--force", action="store_true", help="replace OUT if it exists")
    add_bursts_argument(parser)
    add_read_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    if arguments.file.is_file() and is_model_file(arguments.file):
        from emg_prosthesis.cli.common.model_description import show_model

        if arguments.plot:
            raise EmgError(
                f"{arguments.file} is a model, and --plot draws recordings. Leave it out."
            )
        show_model(arguments.file, arguments.json, arguments.exact)
        return
    overview = None
    if arguments.plot:
        refuse_input_as_output([arguments.file], arguments.plot)
        refuse_overwrite(arguments.plot, arguments.force)
        overview = Overview(arguments.plot)
    summary = Summary()
    for piece in with_progress("reading", arguments.file, read_options(arguments)):
        print_notes(piece)
        summary.add(piece)
        if overview:
            overview.add(piece)
    stated = list(dict.fromkeys(label.gesture for label in summary.contractions))
    for note in summary.find_bursts() if arguments.bursts else ():
        print(f"warning: {summary.name}: {note}", file=sys.stderr)
    if overview:
        overview.save(summary)
    text = json.dumps(_fields(summary, stated)) if arguments.json else _text(summary)
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding))


def _fields(summary: Summary, stated: list[str]) -> dict[str, object]:
    return {
        "rate": summary.rate,
        "channels": summary.channels,
        "samples": summary.samples,
        "gestures": stated,
        "mean": summary.mean.tolist(),
        "std": summary.std.tolist(),
        "gaps": len(summary.breaks),
        "synthetic": summary.synthetic,
    } | ({"bursts": summary.found} if summary.found else {})


def _text(summary: Summary) -> str:
    rate, count = summary.rate, len(summary.channels)
    facts = [
        f"{count} channel{'s' * (count > 1)} at {rate:.10g} Hz",
        f"{summary.samples} samples ({summary.samples / rate:.1f} s)",
        *[f"in {len(summary.breaks) + 1} unbroken stretches"] * bool(summary.breaks),
        *["simulated"] * summary.synthetic,
    ]
    width = max(map(len, ["channel", *summary.channels]))
    lines = [", ".join(facts), "", f"  #  {'channel':{width}}  {'mean':>11}  {'std':>11}"]
    for index, name in enumerate(summary.channels):
        mean, std = summary.mean[index], summary.std[index]
        flat = "  flat" * bool(std <= 1e-12 * abs(mean))
        lines.append(f"{index + 1:3}  {name:{width}}  {mean:11.5g}  {std:11.5g}{flat}")
    lengths: dict[str, list[int]] = {}
    for label in summary.contractions:
        lengths.setdefault(label.gesture, []).append(label.stop - label.start)
    if not lengths:
        return "\n".join([*lines, "", "No labels."])
    width = max(map(len, ["(unlabelled)", *lengths]))
    lines += ["", f"{'gesture':{width}}  contractions  seconds"]
    lines += [f"{n:{width}}  {len(own):12}  {sum(own) / rate:7.1f}" for n, own in lengths.items()]
    if unlabelled := summary.samples - sum(map(sum, lengths.values())):
        lines.append(f"{'(unlabelled)':{width}}  {'':12}  {unlabelled / rate:7.1f}")
    return "\n".join(lines)
