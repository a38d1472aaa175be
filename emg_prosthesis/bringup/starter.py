"""What started this process, and how its user writes an option there."""

import os
import re

from emg_prosthesis.bringup.options import OPTIONS

#: It is unset under a plain command. Whatever sets it also starts a dead process again.
VARIABLE = "EMG_PROSTHESIS_STARTED_BY"
LAUNCH, INCLUDE, SERVICE = "launch", "include", "service"
#: This stands before the name of each launch argument.
ARGUMENT_PREFIXES = {LAUNCH: "", INCLUDE: "emg_"}


def started_by() -> str:
    return os.environ.get(VARIABLE, "")


def reworded(text: str, starter: str | None = None) -> str:
    """Turn the flags that a message advises into launch arguments, if a launch is the starter."""
    prefix = ARGUMENT_PREFIXES.get(started_by() if starter is None else starter)
    if prefix is None:
        return text

    def as_argument(found: re.Match[str]) -> str:
        name = (found["name"] or "").replace("-", "_")
        if name not in OPTIONS:
            return found[0]
        switch = "false" if found["no"] else "true"
        return f"{prefix}{name}:={switch if OPTIONS[name].kind is bool else ''}"

    # The flags of a whole command, such as emg-prosthesis train --rate, stay as they are.
    command = r"emg-prosthesis [a-z]+(?: [^\s,]*[^\s,.])+"
    return re.sub(rf"{command}|--(?P<no>no-)?(?P<name>[a-z][a-z-]*)", as_argument, text)
