"""A worker thread whose failures are never silent."""

import contextlib
import logging
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from emg_prosthesis.errors import EmgError

_log = logging.getLogger(__name__)


class Background(ThreadPoolExecutor):
    """Runs jobs in order on one thread, and logs an exception even if nobody asks for it."""

    def __init__(self) -> None:
        super().__init__(1, initializer=_lower_priority)

    def submit(self, work: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        future = super().submit(work, *arguments, **keywords)
        future.add_done_callback(_log_failure)
        return future


def _log_failure(future: Future[Any]) -> None:
    error = None if future.cancelled() else future.exception()
    if isinstance(error, EmgError | OSError):
        _log.warning("%s", error)
    elif error is not None:
        _log.error("A background job has failed.", exc_info=error)


def _lower_priority() -> None:
    """On a computer with few cores, training must not take the one that control needs."""
    if sys.platform == "linux":  # where each thread has a priority of its own
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 10)
