"""The console's heavy start, done so that decisions in the same process stay on time."""

import gc
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

#: Seconds of sleep for each second of importing.
_PAUSE = 1.5


class _Pacer:
    """An import finder that finds nothing. It is asked before each module, and sleeps then."""

    def __init__(self) -> None:
        self._thread, self._used = threading.get_ident(), time.thread_time()

    def find_spec(self, *_: object) -> None:
        if threading.get_ident() == self._thread and time.thread_time() - self._used > 0.002:
            time.sleep(_PAUSE * (time.thread_time() - self._used))
            self._used = time.thread_time()


@contextmanager
def paced_imports() -> Iterator[None]:
    """So many new objects would also set off a full collection, which stops every thread."""
    pacer, collecting = _Pacer(), gc.isenabled()
    gc.disable()
    sys.meta_path.insert(0, pacer)
    try:
        yield
    finally:
        sys.meta_path.remove(pacer)
        gc.freeze()
        if collecting:
            gc.enable()


def urdf_from_child(side: str) -> bytes:
    """xacro would hold the interpreter for a third of a second."""
    code = "import sys, emg_prosthesis.description as d; print(d.hand_urdf(sys.argv[1]))"
    # Python would look for modules in the current folder first.
    path = f"import sys; sys.path[:] = {sys.path!r}"
    command = [sys.executable, "-c", f"{path}; {code}", side]
    return subprocess.run(command, capture_output=True, check=True, timeout=120).stdout
