"""Process-wide defaults, set before numpy or ROS is loaded."""

import contextlib
import os
import sys
import threading

BAD_INPUT = 2  # the exit code after an EmgError


def use_one_blas_thread() -> None:
    """Our matrices are small, and spinning BLAS threads would starve the nodes."""
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")


def keep_discovery_local() -> None:
    """Nothing off this host sees the EMG or moves the hand, unless the user chose otherwise."""
    os.environ.setdefault("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")


def favour_the_control_thread() -> None:
    """Python lets a busy thread keep the interpreter for 5 ms, longer than a whole decision."""
    sys.setswitchinterval(1e-4)


def lower_thread_priority() -> None:
    """On Linux each thread has a priority of its own."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 5)
