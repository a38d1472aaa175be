"""The emg-prosthesis command."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from emg_prosthesis._support.process import BAD_INPUT, use_one_blas_thread
from emg_prosthesis.bringup.starter import reworded
from emg_prosthesis.errors import AlreadyReportedError, EmgError

# Each command is a module of this package with `add_arguments(parser)` and `run(arguments)`.
# They import anything heavy inside `run`, so that --help is quick.
COMMANDS = {
    "setup": "find the sensor and the hand, check them and calibrate, in the browser",
    "run": "run the whole graph",
    "service": "start the saved set-up at boot, or no longer",
    "demo": "try everything on a virtual forearm, with no hardware",
    "train": "train a model on recordings",
    "predict": "print a model's decisions on a recording, as CSV",
    "evaluate": "score a model on labelled recordings",
    "adapt": "fit a model to how the electrodes sit today",
    "realign": "fit a model to a band that was put on at another angle",
    "export": "write a model as C99, for a hand that runs on one board",
    "inspect": "describe a recording or a model",
    "trust": "let a model's own classifier use these Python types",
    "record": "save a guided recording",
    "convert": "save a recording in another format",
    "teach": "calibrate and teach a running graph from a terminal",
    "doctor": "check the installation, ports and signal",
    "endpoints": "find a hand's servo end points and save them as a hand file",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"error: {message}\nSee: {self.prog} --help\n")


def build_parser(chosen: str) -> argparse.ArgumentParser:
    """Only the `chosen` command is imported, and gets its arguments."""
    parser = _Parser(prog="emg-prosthesis", description="Forearm EMG to prosthetic hand movements.")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary.capitalize() + ".")
        if name == chosen:
            module = importlib.import_module(f"{__package__}.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    use_one_blas_thread()
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name must not fail under an ASCII locale
        sys.stdout.reconfigure(errors="backslashreplace")
    words = list(sys.argv[1:] if argv is None else argv)
    split = words.index("--ros-args") if "--ros-args" in words else len(words)
    arguments = build_parser("".join(words[:1])).parse_args(words[:split])
    arguments.ros_arguments = words[split:]
    try:
        code = arguments.run(arguments) or 0
        sys.stdout.flush()
        return code
    except BrokenPipeError:
        # Piped into `head`. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except AlreadyReportedError:
        pass
    except EmgError as error:
        print(f"error: {reworded(str(error))}", file=sys.stderr)
    except OSError as error:
        subject = f"{error.filename}: " if error.filename else ""
        print(f"error: {subject}{error.strerror or error}.", file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    return BAD_INPUT
