"""The second process of a composed graph, which the control process starts and keeps alive."""

import contextlib
import json
import os
import select
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass

from emg_prosthesis._support.process import BAD_INPUT
from emg_prosthesis.bringup.graph import NodePlan
from emg_prosthesis.bringup.restarts import BackOff, Restart
from emg_prosthesis.errors import AlreadyReportedError

#: Long enough for a change to be learned and saved.
_CLOSING_SECONDS = 20.0


@dataclass(frozen=True)
class Order:
    """What the second process runs. It goes through a pipe, since it may hold a secret."""

    plans: Sequence[NodePlan]
    ros_arguments: Sequence[str]

    def line(self) -> bytes:
        plans = [(plan.name, plan.parameters) for plan in self.plans]
        return json.dumps([plans, list(self.ros_arguments)]).encode() + b"\n"

    @staticmethod
    def receive() -> "Order":
        plans, ros_arguments = json.loads(sys.stdin.buffer.readline())
        return Order([NodePlan(*plan) for plan in plans], ros_arguments)

    @staticmethod
    def withdrawn() -> bool:
        """Tell whether the control process has closed the pipe, which its death does too."""
        return bool(select.select([sys.stdin], [], [], 0)[0])


class Companion:
    """`entry` is the "module:function" that runs an order, and returns the exit code."""

    def __init__(self, order: Order, entry: str) -> None:
        module, _, function = entry.partition(":")
        # Python would look for modules in the current folder first.
        path = f"import sys; sys.path[:] = {sys.path!r}"
        call = f"from {module} import {function}; sys.exit({function}())"
        self._command = [sys.executable, "-c", f"{path}; {call}"]
        self._order, self._back_off = order, BackOff(time.monotonic())
        self._process: subprocess.Popen[bytes] | None = None
        self._due: tuple[float, Restart] | None = None
        self._is_first = True

    def __enter__(self) -> "Companion":
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        if (process := self._process) is None:
            return
        try:
            process.communicate(timeout=_CLOSING_SECONDS)  # this closes the pipe
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
        if kind is None:
            self._end_if_refused(process.returncode)

    def start(self, restart: Restart | None = None) -> None:
        environment = {**os.environ, **(restart.environment() if restart else {})}
        # The child inherits the mask, so a Ctrl-C waits until it has a handler for it.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            self._process = subprocess.Popen(
                self._command, bufsize=0, stdin=subprocess.PIPE, env=environment
            )
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        assert self._process.stdin
        with contextlib.suppress(BrokenPipeError):  # `keep_alive` will find it dead
            self._process.stdin.write(self._order.line())

    def keep_alive(self, now: float) -> Restart | None:
        """Start the process again if it has ended, and return that news. This never waits."""
        news = None
        if self._process and (code := self._process.poll()) is not None:
            self._process.communicate()
            self._process = None
            self._end_if_refused(code)
            wait, news = self._back_off.after_exit(code, now)
            self._due, self._is_first = (now + wait, news), False
        if self._due and now >= self._due[0]:
            restart, self._due = self._due[1], None
            try:
                self.start(restart)
            except OSError:  # memory is short, and control must go on
                self._due = (now + restart.pause, restart)
        return news

    def _end_if_refused(self, code: int) -> None:
        """Bad input ends a start. Later on, nothing that the companion does may end control."""
        if code == BAD_INPUT and self._is_first and not Restart.of_this_process():
            raise AlreadyReportedError("The trainer or the console has refused its input.")
