"""Process-wide defaults, set before numpy or ROS is loaded."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path

from emg_prosthesis._support.paths import share_dir

BAD_INPUT = 2  # the exit code after an EmgError
PROFILE_VARIABLES = ("FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE")
_KILTED_RCLPY = 9


def use_one_blas_thread() -> None:
    """Our matrices are small, and spinning BLAS threads would starve the nodes."""
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")


def has_screen() -> bool:
    return sys.platform != "linux" or any(map(os.getenv, ("DISPLAY", "WAYLAND_DISPLAY")))


def avoid_shared_memory() -> None:
    """Fast DDS's shared memory can lose messages for many seconds after any process was killed."""
    if not any(name in os.environ for name in PROFILE_VARIABLES):
        os.environ.update(dds_profile("fastdds_udp.xml"))


def dds_profile(file: str) -> dict[str, str]:
    """Give the variable that makes Fast DDS read this file of config/."""
    # Jazzy reads only the old name, and Kilted warns about it.
    name = PROFILE_VARIABLES[_rclpy_version() >= _KILTED_RCLPY]
    return {name: str(share_dir() / "config" / file)}


def _rclpy_version() -> int:
    """From the name of its metadata folder. importlib.metadata would slow every node's start."""
    spec = find_spec("rclpy")
    found = Path(spec.origin).parents[1].glob("rclpy-[0-9]*-info") if spec and spec.origin else ()
    return max((int(path.name.split("-")[1].partition(".")[0]) for path in found), default=0)
