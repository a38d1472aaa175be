"""Starting launch files under the real `ros2 launch`. Importing this skips where it is absent."""

import importlib.util
import re
import shutil
from pathlib import Path

import pytest

from emg_prosthesis._support.paths import share_dir

# Not `launch`, which our own launch/ folder would answer to. CI skips too: it has only the wheels.
if not (importlib.util.find_spec("launch_ros") and shutil.which("ros2")):
    pytest.skip("launch_ros and ros2 come only with a ROS 2 install", allow_module_level=True)


def launch(ros, name="prosthesis", *words, options=None, **arguments):
    """`options` go to Popen."""
    words += tuple(f"{key}:={value}" for key, value in arguments.items())
    file = share_dir() / "launch" / f"{name}.launch.py"
    return ros.start("ros2", "launch", file, *words, **options or {})


def children(process):
    return [Path("/proc", pid) for pid in re.findall(r"started with pid \[(\d+)", process.output)]
