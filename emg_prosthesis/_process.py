"""Process-wide defaults, set before numpy or ROS is loaded."""

import os

from emg_prosthesis._paths import share_dir

BAD_INPUT = 2  # the exit code after an EmgError


def use_one_blas_thread() -> None:
    """Our matrices are small, and spinning BLAS threads would starve the nodes."""
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")


def avoid_shared_memory() -> None:
    """Fast DDS's shared memory can lose messages for many seconds after any process was killed."""
    chosen = ("FASTDDS_DEFAULT_PROFILES_FILE", "FASTRTPS_DEFAULT_PROFILES_FILE")
    if not any(name in os.environ for name in chosen):
        os.environ[chosen[1]] = str(share_dir() / "config" / "fastdds_udp.xml")
