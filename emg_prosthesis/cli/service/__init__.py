"""emg-prosthesis service: start the saved set-up at boot, or no longer."""

import argparse
import os
import subprocess
from pathlib import Path
from typing import Any

from emg_prosthesis._support.files import write_atomically
from emg_prosthesis.bringup.graph import absolute_namespace, plan_graph
from emg_prosthesis.bringup.options import OPTIONS, as_flags, parse_options
from emg_prosthesis.bringup.saved_setup import HAND, SENSOR
from emg_prosthesis.cli.run import add_options
from emg_prosthesis.cli.service.unit import unit_path, unit_text
from emg_prosthesis.errors import EmgError

#: The set-up names the devices, and a model file would start a new profile at each boot.
_NOT_TAKEN = {
    *(*SENSOR, *HAND, "setup", "model", "nodes", "params_file", "script", "file", "test_file"),
    *("labels", "pattern", "encoding", "layout", "variable", "loop", "follow"),
}
TAKEN = [name for name, option in OPTIONS.items() if not (option.launch_only or name in _NOT_TAKEN)]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("what", choices=("install", "remove"), help="what to do with the service")
    add_options(parser, TAKEN)
    parser.epilog = "It is a systemd user service, and needs no sudo. --enable needs --wake."


def run(arguments: argparse.Namespace) -> None:
    given = parse_options({name: getattr(arguments, name) for name in TAKEN})
    path = unit_path(absolute_namespace(given.get("namespace", "")))
    if arguments.what == "install":
        _install(path, given)
    else:
        _remove(path)


def _install(path: Path, given: dict[str, Any]) -> None:
    if given.get("enable") and "wake" not in given:
        raise EmgError(
            "A hand that enables itself at boot must start in standby. "
            "Add --wake and a gesture, or leave out --enable."
        )
    options = {"setup": True, **given}
    for name in options:
        if OPTIONS[name].kind is Path:  # the service runs in another folder
            options[name] = os.path.abspath(options[name])
    plan_graph(options)  # refuses now what would otherwise fail at each boot
    text = unit_text(as_flags(options), os.environ)
    _link(path).parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, text.encode())
    path.chmod(0o600)  # it may hold the console's token
    _link(path).unlink(missing_ok=True)
    _link(path).symlink_to(path)
    print(f"Wrote {path}.")
    _tell("systemctl", "--user", "daemon-reload")
    if not _tell("loginctl", "enable-linger"):
        print("It starts when you log in. To start it at boot: sudo loginctl enable-linger $USER")
    print(f"To start it now: systemctl --user restart {path.stem}")
    print(f"To read its log: journalctl --user-unit {path.stem}")


def _remove(path: Path) -> None:
    if not path.exists():
        raise EmgError(f"There is no service {path}. If it has a namespace, give --namespace.")
    stopped = _tell("systemctl", "--user", "stop", path.name)
    _link(path).unlink(missing_ok=True)
    path.unlink()
    _tell("systemctl", "--user", "daemon-reload")
    print(f"Removed {path}." + ("" if stopped else " systemd did not answer, so it may still run."))


def _link(path: Path) -> Path:
    """This is the link that `systemctl enable` makes, which needs no running systemd."""
    return path.parent / "default.target.wants" / path.name


def _tell(*command: str) -> bool:
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=60)
    except (OSError, subprocess.TimeoutExpired):
        return False
    return done.returncode == 0
