"""The systemd user unit that runs the saved set-up from boot."""

import os
import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from emg_prosthesis._support.process import PROFILE_VARIABLES
from emg_prosthesis.bringup import starter
from emg_prosthesis.bringup.discovery import CHOICE
from emg_prosthesis.errors import EmgError

#: A service reads no shell profile, so it is given what finds ROS, this package and the set-up.
_PASSED_ON = re.compile(
    "|".join(
        (
            *("AMENT_PREFIX_PATH", "LD_LIBRARY_PATH", "PYTHONPATH", "XDG_DATA_HOME"),
            *(r"ROS_\w+", r"RMW_\w+", "CYCLONEDDS_URI", CHOICE, *PROFILE_VARIABLES),
        )
    )
)
_UNIT = """\
# Written by: emg-prosthesis service install
[Unit]
Description=EMG prosthesis
# Nobody may be there to start it again, so it never gives up.
StartLimitIntervalSec=0

[Service]
# It needs no device to be there yet: the drivers wait for theirs.
ExecStart={command}
{environment}
Restart=always
RestartSec=3
# The main process holds the hand still first, and then ends the other.
KillMode=mixed
TimeoutStopSec=30

[Install]
WantedBy=default.target
"""


def unit_path(namespace: str) -> Path:
    """Give the unit's file. Each namespace has its own, as it has its own set-up."""
    base = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")
    name = "-".join(["emg-prosthesis", *filter(None, namespace.split("/"))])
    return base / "systemd" / "user" / f"{name}.service"


def unit_text(flags: Sequence[str], environment: Mapping[str, str]) -> str:
    """Give the unit that runs `emg-prosthesis run` with these flags, under this Python."""
    command = [sys.executable, "-m", "emg_prosthesis", "run", *flags]
    variables = {name: value for name, value in environment.items() if _PASSED_ON.fullmatch(name)}
    variables[starter.VARIABLE] = starter.SERVICE
    return _UNIT.format(
        command=" ".join(_quoted(word).replace("$", "$$") for word in command),
        environment="\n".join(
            f"Environment={_quoted(f'{name}={value}')}" for name, value in sorted(variables.items())
        ),
    )


def _quoted(text: str) -> str:
    if not text.isprintable():
        raise EmgError(f"A service cannot be given {text!r}. Leave out its control characters.")
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("%", "%%") + '"'
