"""emg-prosthesis record: a guided recording from any source, with no ROS."""

import argparse
import contextlib
import dataclasses
import math
import random
import signal
import sys
from pathlib import Path

from emg_prosthesis._support.files import refuse_overwrite
from emg_prosthesis._support.settings import checked
from emg_prosthesis.bringup.options import DRIVER, OPTIONS, flag, parse_options, receivers
from emg_prosthesis.cli.common.reading import refuse_input_as_output
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import BUILT_IN, check_combination, gesture_name, spelled_as
from emg_prosthesis.recordings.guided.prompts import Prompt
from emg_prosthesis.recordings.guided.script import Step, free_steps, guided_steps
from emg_prosthesis.recordings.writing import writer_for
from emg_prosthesis.sources import SourceSettings, is_band, open_source
from emg_prosthesis.sources.recording_session import GuidedRecording

# The source takes the same flags as in `run`. Flag: field of SourceSettings.
_SOURCE_OPTIONS = {
    name: field for name in OPTIONS for node, field in receivers(name) if node == DRIVER
}
_GUIDED = {"gestures": ",".join(BUILT_IN), "repetitions": 3, "seconds": 3.0, "rest": 2.0}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", type=Path, required=True, metavar="FILE", help="a .csv or .mcap file")
    add("--force", action="store_true", help="replace FILE if it exists")
    add("--gestures", metavar="LIST", help="with commas between (default: the built-in ones)")
    add("--repetitions", type=int, metavar="N", help="of each gesture (default 3)")
    add("--seconds", type=float, metavar="S", help="labelled, of each contraction (default 3)")
    add("--rest", type=float, metavar="S", help="labelled, before each contraction (default 2)")
    add("--duration", type=float, metavar="S", help="no prompts: record this long, unlabelled")
    group = parser.add_argument_group("the source")
    for name in _SOURCE_OPTIONS:
        action = "store_true" if OPTIONS[name].kind is bool else "store"
        group.add_argument(flag(name), action=action, default=None, help=OPTIONS[name].description)
    group.add_argument(
        "--seed", type=int, metavar="N", help="of the simulator's noise (default: a new one)"
    )


def run(arguments: argparse.Namespace) -> int:
    steps, settings, path = _steps(arguments), _source_settings(arguments), arguments.output
    writer_for(path)
    refuse_input_as_output(filter(None, [settings.file, settings.test_file]), path)
    refuse_overwrite(path, arguments.force)
    if settings.source == "simulator":
        _warn("The signal is simulated. Name your sensor with --source.")
    source = open_source(settings)
    terminal = _Terminal(steps)
    session = GuidedRecording(source, steps, path, arguments.force, terminal.show, _warn)
    stops: list[int] = []
    # A handler, for an exception could strike halfway through a write.
    usual = {
        number: signal.signal(number, lambda number, _: stops.append(number))
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    }
    try:
        with contextlib.closing(source), contextlib.closing(session):
            session.run(until=lambda: bool(stops))
    finally:
        terminal.end_line()
        for number, handler in usual.items():
            signal.signal(number, handler)
    if session.gaps:
        _warn(f"Samples were lost in {session.gaps} places. The file marks them as gaps.")
    if not session.seconds:
        raise EmgError("Stopped before any signal came, so nothing was saved.")
    early = "" if session.complete else ", ending early"
    print(f"Saved {session.seconds:.1f} s in {path}{early}.")
    if is_band(settings.source, settings.channels) and arguments.duration is None:
        print("This sensor is an evenly spaced band, so add --ring when you train on the file.")
    return 128 + stops[0] if stops else 0


def _steps(arguments: argparse.Namespace) -> list[Step]:
    given = {name: value for name in _GUIDED if (value := getattr(arguments, name)) is not None}
    if arguments.duration is not None:
        if given:
            raise EmgError(
                f"--duration records without prompts, so it cannot go with --{next(iter(given))}. "
                "Leave one of them out."
            )
        return free_steps(_within("duration", arguments.duration, 0.1, 86_400))
    values = {**_GUIDED, **given}
    return guided_steps(
        _gestures(str(values["gestures"])),
        int(_within("repetitions", values["repetitions"], 1, 1000)),
        _within("seconds", values["seconds"], 0.25, 600),
        _within("rest", values["rest"], 0.25, 600),
    )


def _gestures(text: str) -> list[str]:
    """Each once. A pair that `train` would refuse is refused before the wearer has recorded it."""
    names: list[str] = []
    for name in map(gesture_name, text.split(",")):
        if spelled_as(name, names) not in names:
            names.append(check_combination(name))
    return names


def _within(name: str, value: object, low: float, high: float) -> float:
    if not (isinstance(value, int | float) and low <= value <= high):
        raise EmgError(f"--{name} is {value}. Give a number from {low:g} to {high:g}.")
    return value


def _source_settings(arguments: argparse.Namespace) -> SourceSettings:
    values = parse_options({name: getattr(arguments, name) for name in _SOURCE_OPTIONS})
    if "port" in values and "source" not in values:
        raise EmgError("A port was given but no source. Add one, such as --source serial.")
    if "file" in values:
        values.setdefault("source", "replay")
    fields = {field.name: field for field in dataclasses.fields(SourceSettings)}
    named = {_SOURCE_OPTIONS[name]: value for name, value in values.items()}
    # Two simulated recordings must differ, or a model would be tested on what it has learned.
    named["seed"] = random.randrange(2**31) if arguments.seed is None else arguments.seed
    return SourceSettings(**{name: checked(fields[name], value) for name, value in named.items()})


def _warn(text: str) -> None:
    print(f"warning: {text}", file=sys.stderr)


class _Terminal:
    """A line for each prompt. On a terminal it counts down in place."""

    def __init__(self, steps: list[Step]) -> None:
        self._trials = steps[-1][0].trial
        self._live = sys.stdout.isatty()
        self._step: int | None = None
        self._line = ""

    def show(self, prompt: Prompt, step: int) -> None:
        what = f"[{prompt.trial}/{self._trials}] {prompt.text}" if prompt.text else "Recording"
        line = f"{what}  {math.ceil(prompt.seconds_left)} s"
        if step != self._step:
            self.end_line()
            print(line, end="" if self._live else "\n", flush=True)
        elif self._live and line != self._line:
            print(f"\r{line}\x1b[K", end="", flush=True)
        self._step, self._line = step, line

    def end_line(self) -> None:
        if self._live and self._line:
            print(flush=True)
        self._line = ""
