"""Keeps the threads for training and for the console out of the way of decisions."""

import contextlib
import os
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from types import FrameType

_LONGEST_PAUSE = 0.01
_deciding = False
_done = threading.Condition()


@contextlib.contextmanager
def urgently() -> Iterator[None]:
    """Background threads pause while the control thread takes a sample to the hand."""
    global _deciding
    before, _deciding = _deciding, True
    try:
        yield
    finally:
        _deciding = before
        if not before:
            with _done:
                _done.notify_all()


def background_thread() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(1, initializer=_take_a_back_seat)


def favour_the_control_thread() -> None:
    """Python lets a busy thread keep the interpreter for 5 ms, longer than a whole decision."""
    sys.setswitchinterval(1e-4)


def _take_a_back_seat() -> None:
    favour_the_control_thread()
    sys.setprofile(_give_way)
    if sys.platform == "linux":  # where each thread has a priority of its own
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 5)


def _give_way(frame: FrameType, event: str, argument: object) -> None:
    """Runs at each call. Otherwise a decision would wait for the interpreter dozens of times.

    It pauses only in our own code, which holds no lock that the control thread needs.
    """
    if _deciding and frame.f_globals.get("__name__", "").startswith("emg_prosthesis"):
        with _done:
            _done.wait_for(lambda: not _deciding, _LONGEST_PAUSE)
