"""Process-wide defaults, set before numpy or ROS is loaded."""

import contextlib
import os
import sys
import threading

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


def favour_the_control_thread() -> None:
    """Python lets a busy thread keep the interpreter for 5 ms, longer than a whole decision."""
    sys.setswitchinterval(1e-4)


def lower_thread_priority() -> None:
    """On Linux each thread has a priority of its own."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 5)
