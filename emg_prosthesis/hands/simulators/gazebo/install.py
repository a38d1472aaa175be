"""Finding Gazebo, and a Python that has its bindings."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from emg_prosthesis.errors import EmgError

RELAY = Path(__file__).with_name("relay.py")
HOW_TO_INSTALL = (
    "With Gazebo's apt repository: sudo apt install gz-harmonic python3-gz-transport13. "
    "From conda-forge: micromamba create -n gazebo -c conda-forge libgz-sim9 gz-tools2 "
    "gz-transport14-python gz-msgs11-python, and put its bin folder last on the PATH."
)


def find_gz() -> Path:
    """The first `gz` that has the simulator. Gazebo's libraries each bring one that has not."""
    for gz in _on_the_path("gz"):
        if "sim" in _output([str(gz), "--commands"], gazebo_environment(gz)).split():
            return gz
    raise EmgError(f"Gazebo is not installed: no gz sim is on the PATH.\n{HOW_TO_INSTALL}")


def find_python(gz: Path) -> Path:
    beside = _on_the_path("python3", str(gz.parent))
    for python in dict.fromkeys([*beside, *_on_the_path("python3")]):
        if _output([str(python), str(RELAY), "--check"], gazebo_environment(python)):
            return python
    raise EmgError(
        f"No python3 beside {gz} or on the PATH has Gazebo's bindings. "
        f"gazebo.launch.py needs none.\n{HOW_TO_INSTALL}"
    )


def gazebo_environment(program: Path) -> dict[str, str]:
    """The environment for one of Gazebo's programs, whose own need not have been activated."""
    variables = dict(os.environ)
    # Gazebo has a transport of its own, which would otherwise listen on every interface.
    variables.setdefault("GZ_IP", "127.0.0.1")
    if variables.pop("_ROS_WHEELS_BOOTSTRAP_COMPLETE", None):
        # The ROS wheels put their libraries first, and Gazebo has other versions of some.
        folders = variables.get("LD_LIBRARY_PATH", "").split(os.pathsep)
        others = [f for f in folders if f and not Path(f).is_relative_to(sys.prefix)]
        variables["LD_LIBRARY_PATH"] = os.pathsep.join(others)
    prefix = program.resolve().parents[1]
    if (prefix / "conda-meta").is_dir():
        variables["PATH"] = os.pathsep.join([str(prefix / "bin"), *os.get_exec_path()])
        variables.setdefault("OGRE2_RESOURCE_PATH", str(prefix / "lib" / "OGRE-Next"))
    return variables


def gazebo_commands(gz: Path, world: str, window: bool) -> list[list[str]]:
    """The server, and perhaps its window. One command for both would fork them out of reach."""
    server = [str(gz), "sim", "-s", "-r", world]
    return [server, [str(gz), "sim", "-g"]] if window else [server]


def _on_the_path(name: str, *folders: str) -> list[Path]:
    found = (shutil.which(name, path=folder) for folder in folders or os.get_exec_path())
    return [Path(path).absolute() for path in found if path]


def _output(command: list[str], environment: dict[str, str]) -> str:
    """Empty if it fails."""
    try:
        done = subprocess.run(command, env=environment, capture_output=True, timeout=60, check=True)
    except (OSError, subprocess.SubprocessError):
        return ""
    return done.stdout.decode(errors="replace")
