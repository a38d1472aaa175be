"""Imports of libraries that come with an extra."""

import importlib
import os
import sys
from typing import Any

from emg_prosthesis.errors import EmgError

_APT_PACKAGES = {
    name: f"python3-{name}"
    for name in ("bleak", "h5py", "lz4", "matplotlib", "openpyxl", "soundfile", "zstandard")
}


def require(module: str, extra: str, purpose: str) -> Any:
    """Import `module`, or say how to install it. `purpose` starts the sentence."""
    try:
        return importlib.import_module(module)
    except Exception as error:  # a clash of versions can raise anything
        raise EmgError(
            f"{purpose} needs {module.partition('.')[0]}, which cannot be imported ({error}).\n"
            + install_advice(module, extra)
        ) from error


def install_advice(module: str, extra: str) -> str:
    """Say how to get a module. The Python of a ROS from apt refuses pip."""
    pip = f'pip install ".[{extra}]"'
    is_sourced = bool(os.environ.get("ROS_DISTRO"))
    if extra == "ros" and not is_sourced and sys.version_info >= (3, 15):
        return f"ROS 2 has no wheels for this Python yet. In a venv of Python 3.14, run: {pip}"
    if not is_sourced or sys.prefix != sys.base_prefix:
        return f"In the emg_prosthesis folder, run: {pip}"
    if extra == "ros":
        return "Run colcon build in the workspace, and then: source install/setup.bash"
    if extra == "console":
        return "In the workspace, run: rosdep install --from-paths src --ignore-src"
    if package := _APT_PACKAGES.get(module.partition(".")[0]):
        return f"Run: sudo apt install {package}"
    return f"apt does not have it. In a venv made with --system-site-packages, run: {pip}"
