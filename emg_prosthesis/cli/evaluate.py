"""emg-prosthesis evaluate: a model's scores on labelled recordings."""

import argparse
import json
import sys
from pathlib import Path

from emg_prosthesis._support.files import refuse_overwrite, write_atomically
from emg_prosthesis.cli.common.progress import progress_bar
from emg_prosthesis.cli.common.reading import (
    add_bursts_argument,
    add_read_arguments,
    read_all,
    refuse_input_as_output,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("model", type=Path, metavar="MODEL")
    add("files", nargs="+", type=Path, metavar="FILE", help="labelled recordings")
    add("--json", action="store_true", help="print JSON")
    add("--report", type=Path, metavar="OUT.html", help="write a page with figures")
    add("--force", action="store_true", help="replace OUT.html if it exists")
    add(
        "--cross-validate",
        action="store_true",
        help="also train MODEL's preset afresh on the files, leaving out repetitions in turn",
    )
    add_bursts_argument(parser)
    add_read_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    from emg_prosthesis.evaluation import summary
    from emg_prosthesis.evaluation.cross_validation import cross_validate
    from emg_prosthesis.evaluation.report import report_page
    from emg_prosthesis.evaluation.scores import score
    from emg_prosthesis.evaluation.timeline import labelled, replay_all, suited, was_trained_on
    from emg_prosthesis.learning.model_file import load_model

    if arguments.report:
        refuse_input_as_output([arguments.model, *arguments.files], arguments.report)
        refuse_overwrite(arguments.report, arguments.force)
    model = load_model(arguments.model)
    read = read_all(arguments.files, arguments, model.rate)
    recordings = suited(model, labelled(read, arguments.bursts))
    samples = sum(len(recording.samples) for recording in recordings)
    with progress_bar("evaluating", samples * (3 if arguments.cross_validate else 1)) as bar:
        timelines = replay_all(model, recordings, bar.update)
        scores, crossed = score(model.gestures, timelines, model.recipe), None
        if arguments.cross_validate:
            crossed = cross_validate(recordings, model, progress=bar.update, bursts=False)
    synthetic = model.setup.synthetic or any(recording.synthetic for recording in recordings)
    trained_on = was_trained_on(model, timelines)
    cautions = [
        *[summary.SYNTHETIC] * synthetic,
        *[summary.TRAINED_ON] * trained_on,
        *(
            f"{after.name}: {note}"
            for before, after in zip(read, recordings, strict=True)
            for note in after.notes[len(before.notes) :]
        ),
        *summary.cautions(scores, crossed),
    ]
    for caution in cautions:
        print(f"warning: {caution}", file=sys.stderr)
    if arguments.report:
        page = report_page(arguments.model.name, model, timelines, scores, crossed, cautions)
        write_atomically(arguments.report, page.encode(errors="replace"))
        print(f"Wrote {arguments.report}.", file=sys.stderr)
    if arguments.json:
        facts = {"preset": model.setup.preset, "synthetic": synthetic, "trained_on": trained_on}
        more = {"cross_validation": crossed and summary.as_json(crossed)}
        print(json.dumps(facts | summary.as_json(scores) | more))
        return
    print(summary.as_text(scores))
    if crossed:
        print(f"\n== Cross-validated by repetition ==\n\n{summary.as_text(crossed)}")
