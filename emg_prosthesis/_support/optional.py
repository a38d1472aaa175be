"""Imports of libraries that come with an extra."""

import importlib
from typing import Any

from emg_prosthesis.errors import EmgError


def require(module: str, extra: str, purpose: str) -> Any:
    """Import `module`, or say how to install it. `purpose` starts the sentence."""
    try:
        return importlib.import_module(module)
    except Exception as error:  # a clash of versions can raise anything
        raise EmgError(
            f"{purpose} needs {module.partition('.')[0]}, which cannot be imported ({error}).\n"
            f'In the emg_prosthesis folder, run: pip install ".[{extra}]"'
        ) from error
