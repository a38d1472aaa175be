"""Keeps the threads for training and for the console out of the way of decisions."""

import contextlib
import os
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from types import FrameType
from typing import Any

_LONGEST_PAUSE = 0.01
_PAUSED_PACKAGES = ("emg_prosthesis.learning", "emg_prosthesis.signal", "emg_prosthesis.recordings")
_deciding = False
_done = threading.Condition()


def favour_the_control_thread() -> None:
    """Python lets a busy thread keep the interpreter for 5 ms, longer than a whole decision."""
    sys.setswitchinterval(1e-4)


@contextlib.contextmanager
def urgently() -> Iterator[None]:
    """Background work pauses while the control thread takes a sample to the hand."""
    global _deciding
    _deciding = True
    try:
        yield
    finally:
        with _done:
            _deciding = False
            _done.notify_all()


class Background(ThreadPoolExecutor):
    """One thread. Without its pauses, a decision would wait for the interpreter dozens of times."""

    def __init__(self) -> None:
        favour_the_control_thread()
        super().__init__(1, initializer=_lower_priority)

    def submit(self, work: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        def politely() -> Any:
            # Only for the job, because from Python 3.12 a hook on one thread slows them all.
            sys.setprofile(_give_way)
            try:
                return work(*arguments, **keywords)
            finally:
                sys.setprofile(None)

        return super().submit(politely)


def _lower_priority() -> None:
    if sys.platform == "linux":  # where each thread has a priority of its own
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 5)


def _give_way(frame: FrameType, *event: object) -> None:
    """Runs at each call. It pauses only in our code, which holds no lock that a decision needs."""
    if _deciding and frame.f_globals.get("__name__", "").startswith(_PAUSED_PACKAGES):
        with _done:
            _done.wait_for(lambda: not _deciding, _LONGEST_PAUSE)
