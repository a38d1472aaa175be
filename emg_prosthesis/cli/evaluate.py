"""emg-prosthesis evaluate: a model's scores on labelled recordings."""

import argparse
import json
import sys
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from emg_prosthesis._support.files import refuse_overwrite, write_atomically
from emg_prosthesis.cli.common.progress import progress_bar
from emg_prosthesis.cli.common.reading import (
    add_bursts_argument,
    add_read_arguments,
    read_all,
    refuse_input_as_output,
)
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.presets import PRESETS

if TYPE_CHECKING:
    from emg_prosthesis.evaluation.report import Report, Subject
    from emg_prosthesis.learning.model import Model

_NOT_HTML = ".pdf .png .jpg .jpeg .svg .csv .json .md .doc .docx .xlsx .tex"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("model", type=Path, metavar="MODEL")
    add("files", nargs="+", type=Path, metavar="FILE", help="labelled recordings")
    add("--json", action="store_true", help="print JSON")
    add(
        "--cross-validate",
        action="store_true",
        help="also train MODEL's preset afresh on the files, leaving out repetitions in turn",
    )
    add(
        "--compare",
        action="append",
        default=[],
        metavar="OTHER",
        help="another model or a preset, scored on the same folds; may be given again",
    )
    add("--poses", default="", metavar="FILE", help="the poses that the hand will be run with")
    add = parser.add_argument_group("files to write").add_argument
    add("--report", type=Path, metavar="OUT.html", help="a page with tables and figures")
    add("--figures", type=Path, metavar="DIR", help="the page's figures, as SVG files")
    add("--csv", type=Path, metavar="OUT.csv", help="a row for each model, preset and fold")
    add("--force", action="store_true", help="replace these files if they exist")
    add("--name", default="", help="the wearer's name, for the page")
    add("--notes", default="", metavar="TEXT", help="remarks, for the page")
    add("--profile", default="", metavar="NAME", help="whose usability tests the page shows")
    add_bursts_argument(parser)
    add_read_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    from emg_prosthesis.evaluation import comparison, summary
    from emg_prosthesis.evaluation.timeline import was_trained_on
    from emg_prosthesis.learning.model_file import load_model

    for path in filter(None, (arguments.report, arguments.csv)):
        _check_output(path, arguments)
    if arguments.report and arguments.report.suffix.lower() in _NOT_HTML.split():
        raise EmgError(
            f"The report is a web page, so end its name in .html and not {arguments.report.suffix}."
            "\nPrint it from a browser for a PDF, or use --figures, --csv or --json."
        )
    report = _evaluated(load_model(arguments.model), arguments)
    for caution in report.cautions:
        print(f"warning: {caution}", file=sys.stderr)
    _write_files(report, arguments)
    model, scores, crossed = report.model, report.scores, report.crossed
    if arguments.json:
        recordings = [timeline.recording for timeline in report.timelines]
        facts = {
            "preset": model.setup.preset,
            "synthetic": model.setup.synthetic or any(each.synthetic for each in recordings),
            "trained_on": was_trained_on(model, report.timelines),
        }
        more = {
            "cross_validation": crossed and summary.as_json(crossed),
            "comparison": [row._asdict() for row in report.compared],
        }
        print(json.dumps(facts | summary.as_json(scores) | more))
        return
    print(summary.as_text(scores))
    if crossed:
        print(f"\n== Cross-validated by repetition ==\n\n{summary.as_text(crossed)}")
    if len(report.compared) > 1:
        print("", *summary.aligned(comparison.in_words(report.compared), (0, 1)), sep="\n")


def _evaluated(model: "Model", arguments: argparse.Namespace) -> "Report":
    from emg_prosthesis.evaluation import summary
    from emg_prosthesis.evaluation.comparison import comparison_rows
    from emg_prosthesis.evaluation.cross_validation import cross_validate
    from emg_prosthesis.evaluation.outcomes import pose_advice, without_pose
    from emg_prosthesis.evaluation.report import Report
    from emg_prosthesis.evaluation.scores import score
    from emg_prosthesis.evaluation.timeline import labelled, replay_all, suited, was_trained_on

    name, subject = str(arguments.model), _subject(arguments)
    systems = {name: model} | {other: _system(other) for other in arguments.compare}
    models = {key: system for key, system in systems.items() if not isinstance(system, str)}
    # A preset can be scored only by training it, and the models must then be treated alike.
    crossing = systems if arguments.cross_validate or len(models) < len(systems) else {}
    read = read_all(arguments.files, arguments, model.rate)
    recordings = labelled(read, arguments.bursts)
    samples = sum(len(recording.samples) for recording in recordings)
    saved, crossed, replays = {}, {}, {}
    with progress_bar("evaluating", samples * (len(models) + 2 * len(crossing))) as bar:
        for key, each in models.items():
            replays[key] = replay_all(each, suited(each, recordings), bar.update)
            poseless = without_pose(each, arguments.poses)
            saved[key] = score(each.gestures, replays[key], each.recipe, poseless)
        for key, system in crossing.items():
            crossed[key] = cross_validate(
                recordings, system, progress=bar.update, bursts=False, poses=arguments.poses
            )
    flattered = [key for key, each in models.items() if was_trained_on(each, replays[key])]
    cautions = [
        summary.SYNTHETIC * (model.setup.synthetic or any(each.synthetic for each in read)),
        *(f"{key}: " * (len(models) > 1) + summary.TRAINED_ON for key in flattered),
        *(
            f"{before.name}: {note}"
            for before, after in zip(read, replays[name], strict=True)
            for note in after.recording.notes[len(before.notes) :]
        ),
        pose_advice(without_pose(model, arguments.poses)),
        *summary.cautions(saved[name], crossed.get(name)),
    ]
    rows, cautions = comparison_rows(saved, crossed), list(filter(None, cautions))
    return Report(subject, model, replays[name], saved[name], crossed.get(name), rows, cautions)


def _system(name: str) -> "Model | str":
    from emg_prosthesis.learning.model_file import load_model

    if name not in PRESETS and not Path(name).exists():
        raise EmgError(
            f"--compare {name} is no file, and none of the presets {', '.join(PRESETS)}."
        )
    return load_model(name) if Path(name).is_file() or name not in PRESETS else name


def _subject(arguments: argparse.Namespace) -> "Subject":
    from emg_prosthesis._support.paths import data_dir
    from emg_prosthesis.evaluation.report import Subject
    from emg_prosthesis.evaluation.usability.results_csv import past_tests

    folder = arguments.model.resolve().parent
    is_profile = folder.parent == (data_dir() / "profiles").resolve()
    profile = arguments.profile or folder.name * is_profile
    tests = past_tests(profile) if profile else []
    if arguments.profile and not tests:
        print(f"warning: The profile {profile} has no usability results.", file=sys.stderr)
    return Subject(arguments.model.name, date.today(), arguments.name, arguments.notes, tests)


def _check_output(path: Path, arguments: argparse.Namespace) -> None:
    refuse_input_as_output([arguments.model, *arguments.files, *arguments.compare], path)
    refuse_overwrite(path, arguments.force)


def _write_files(report: "Report", arguments: argparse.Namespace) -> None:
    from emg_prosthesis.evaluation.comparison import as_csv

    texts: dict[Path, str] = {}
    if arguments.figures:
        arguments.figures.mkdir(parents=True, exist_ok=True)
        texts |= {arguments.figures / name: svg for name, svg in report.figures().items()}
        for path in texts:
            _check_output(path, arguments)
    if arguments.report:
        texts[arguments.report] = report.html()
    if arguments.csv:
        texts[arguments.csv] = as_csv(report.compared)
    for path, text in texts.items():
        write_atomically(path, text.encode(errors="replace"))
        print(f"Wrote {path}.", file=sys.stderr)
