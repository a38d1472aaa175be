"""emg-prosthesis train: a model from labelled recordings."""

import argparse
import sys
from pathlib import Path

from emg_prosthesis.cli.common.classifier_text import parse_classifier
from emg_prosthesis.cli.common.model_output import add_output_arguments, check_output
from emg_prosthesis.cli.common.progress import progress_bar
from emg_prosthesis.cli.common.reading import (
    add_bursts_argument,
    add_read_arguments,
    print_notes,
    read_all,
    read_options,
    refuse_input_as_output,
)
from emg_prosthesis.learning.presets import PRESETS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="labelled recordings")
    add_output_arguments(parser)
    system = parser.add_mutually_exclusive_group()
    system.add_argument("--preset", default="default", metavar="NAME", help=", ".join(PRESETS))
    system.add_argument(
        "--classifier",
        metavar="CLASS",
        help="one of your own, such as 'sklearn.linear_model.LogisticRegression(C=0.1)'",
    )
    parser.add_argument("--window", type=float, metavar="MS", help="the signal behind a decision")
    parser.add_argument("--step", type=float, metavar="MS", help="the time between decisions")
    parser.add_argument(
        "--ring", action="store_true", help="the electrodes form an evenly spaced band, in order"
    )
    parser.add_argument(
        "--mains", type=float, metavar="HZ", help="50 or 60 (default: found in the signal)"
    )
    parser.add_argument(
        "--features",
        default="",
        metavar="LIST",
        help="in place of the preset's, such as 'mav,ar(order=6)'",
    )
    parser.add_argument(
        "--envelope",
        action=argparse.BooleanOptionalAction,
        help="the sensor gives a smoothed amplitude (default: found in the signal)",
    )
    parser.add_argument(
        "--rules", type=Path, metavar="FILE", help="for ulkir and apen: YAML in place of their own"
    )
    parser.add_argument(
        "--ignore",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="a recording of other activity that must not move the hand; may be given again",
    )
    add_bursts_argument(parser)
    add_read_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    from emg_prosthesis.evaluation.outcomes import pose_advice, without_pose
    from emg_prosthesis.learning.compiling import compile_plan
    from emg_prosthesis.learning.model_file import save_model
    from emg_prosthesis.learning.own.classifier import trust_advice
    from emg_prosthesis.learning.recognizer import SelfGating
    from emg_prosthesis.learning.review import alike_advice, held_out, is_near_chance
    from emg_prosthesis.learning.training import choose_rules, train
    from emg_prosthesis.recordings import read_recording
    from emg_prosthesis.recordings.bursts import with_bursts
    from emg_prosthesis.signal.features.table import find_feature, split_names

    features = split_names(arguments.features)
    for name in features:
        find_feature(name)
    rules = choose_rules(arguments.preset, arguments.rules, features)
    system = parse_classifier(arguments.classifier) if arguments.classifier else arguments.preset
    check_output(arguments, [*arguments.files, *arguments.ignore])
    refuse_input_as_output([arguments.rules] if arguments.rules else [], arguments.output)
    read = read_all(arguments.files, arguments)
    recordings = with_bursts(read) if arguments.bursts else read
    for before, after in zip(read, recordings, strict=True):
        print_notes(after, skipped=len(before.notes))
    options = read_options(arguments, recordings[0].rate, ignore_labels=True)
    ignore = [read_recording(path, options) for path in arguments.ignore]
    with progress_bar("training", sum(len(each.samples) for each in recordings)) as bar:
        model = train(
            recordings,
            system,
            ring=arguments.ring,
            mains=arguments.mains,
            features=features,
            envelope=arguments.envelope,
            rules=rules,
            progress=bar.update,
            ignore=ignore,
            bursts=False,
            window_ms=arguments.window,
            step_ms=arguments.step,
        )
        review, recalls = held_out(model)
        model = model.with_memory(review=review)
    save_model(model, arguments.output)
    recipe = model.recipe
    kind = f"notch at {recipe.mains:g} Hz" if recipe.band else "an envelope"
    channels = f"{recipe.channels} channel{'s' * (recipe.channels > 1)}"
    print(
        f"Wrote {arguments.output}: {channels} at {recipe.rate:g} Hz, {kind}"
        f"{', synthetic signal' if model.setup.synthetic else ''}.\n"
        f"Gestures: {', '.join(model.gestures)}"
    )
    if model.memory.examples is not None:
        print(_quality(recalls, model.gestures))
    by_muscles = model.thresholds is None
    if isinstance(model.recognizer, SelfGating):
        leads = zip(("Flexor", "Extensor"), model.recognizer.electrodes, strict=False)
        print(*(f"{muscle}: {model.channels[index]}." for muscle, index in leads))
        if grips := compile_plan(model).triggers.grips:
            print(f"Grips: {', '.join(grips)}")
    unused = ", ".join(model.channels[index] for index in recipe.unused)
    for warning in (
        unused
        and not by_muscles
        and f"No signal on {unused}, so the model does without. "
        "If it is no electrode, choose the others with --channels.",
        unused and by_muscles and f"{unused} will not be used. Choose others with --channels.",
        "rest" not in model.gestures
        and model.memory.examples is not None
        and "No gesture is named rest, so only low effort holds the hand. Add a recording "
        "of rest, or say when the arm rested with --events or --schedule.",
        is_near_chance(recalls, model.gestures)
        and "The model does little better than chance, so do not use it. Check the labels, --rate "
        "and the electrodes with inspect --plot.",
        alike_advice(model.memory.review),
        pose_advice(without_pose(model)),
        trust_advice(model.recognizer),
    ):
        if warning:
            print(f"warning: {warning}", file=sys.stderr)


def _quality(recalls: dict[str, float], gestures: tuple[str, ...]) -> str:
    once = ", ".join(name for name in gestures if name not in recalls)
    untested = f"Not tested, for want of a second repetition: {once}." if once else ""
    if not recalls:
        return untested
    weakest = min(recalls, key=recalls.__getitem__)
    return (
        f"On held-out repetitions it recognised {100 * sum(recalls.values()) / len(recalls):.1f} % "
        f"of the windows, where chance gives {100 / len(gestures):.0f} %. "
        f"The weakest is {weakest}, at {100 * recalls[weakest]:.0f} %. {untested}"
    ).strip()
