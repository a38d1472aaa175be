"""Process-wide defaults, set before numpy or ROS is loaded."""

import os

BAD_INPUT = 2  # the exit code after an EmgError


def use_one_blas_thread() -> None:
    """Our matrices are small, and spinning BLAS threads would starve the nodes."""
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")


def keep_discovery_local() -> None:
    """Nothing off this host sees the EMG or moves the hand, unless the user chose otherwise."""
    os.environ.setdefault("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
