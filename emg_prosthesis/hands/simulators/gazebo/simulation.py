"""Our end of a running Gazebo. relay.py is the other."""

import contextlib
import json
import os
import re
import select
import shutil
import signal
import socket
import subprocess
import tempfile
import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands.simulators.gazebo import install
from emg_prosthesis.hands.simulators.gazebo.relay import PACKET_BYTES
from emg_prosthesis.hands.simulators.gazebo.world import WORLD_NAME

START_SECONDS = 90.0


@dataclass(frozen=True)
class WorldState:
    #: By time.monotonic(), which all processes share.
    sent: float
    #: Simulated seconds since the last reset of the world.
    time: float
    resets: int
    position: list[float]
    #: Each joint's highest speed in any step so far.
    fastest: list[float]
    #: Where the object to grasp is, in metres.
    object: list[float] | None


class Simulation:
    """Starts Gazebo on the world that `write_world(folder)` makes, and waits until it runs."""

    def __init__(
        self, write_world: Callable[[Path], Path], joints: Sequence[str], window: bool
    ) -> None:
        gz = install.find_gz()
        python = install.find_python(gz)
        # Without a partition of its own, a second Gazebo on this host would take our commands too.
        private = {"GZ_PARTITION": os.environ.get("GZ_PARTITION") or uuid.uuid4().hex}
        self.ended = False
        with contextlib.ExitStack() as cleanup:
            folder = tempfile.mkdtemp(prefix="emg_prosthesis_gazebo_")
            cleanup.callback(shutil.rmtree, folder, ignore_errors=True)
            setup = {
                "commands": install.gazebo_commands(gz, str(write_world(Path(folder))), window),
                "environment": install.gazebo_environment(gz) | private,
                "folder": folder,
                "joints": list(joints),
                "world": WORLD_NAME,
            }
            self._log = cleanup.enter_context(tempfile.TemporaryFile())
            self._link, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
            cleanup.enter_context(self._link)
            self._link.send(json.dumps(setup).encode())
            self._link.setblocking(False)
            with theirs:
                # In a session of its own, Ctrl-C leaves it to us to stop the hand first.
                self._relay = subprocess.Popen(
                    [python, install.RELAY],
                    env=install.gazebo_environment(python) | private,
                    stdin=theirs.fileno(),
                    stdout=self._log,
                    stderr=self._log,
                    start_new_session=True,
                )
            cleanup.callback(self._kill)
            select.select([self._link], [], [], START_SECONDS)
            if (state := self._newest()) is None:
                raise EmgError(f"Gazebo did not start: {self.last_words()}\nTry: {gz} sim -s -v 4")
            self.state = state
            self.close = cleanup.pop_all().close

    def update(self) -> WorldState:
        self.state = self._newest() or self.state
        return self.state

    def order(self, **order: Any) -> None:
        with contextlib.suppress(OSError):  # `update` finds out if it has ended
            self._link.send(json.dumps({**order, "resets": self.state.resets}).encode())

    def last_words(self) -> str:
        size = os.fstat(self._log.fileno()).st_size
        tail = os.pread(self._log.fileno(), 2000, max(size - 2000, 0)).decode(errors="replace")
        lines = re.sub(r"\x1b\[[\d;]*m", "", tail).strip().splitlines()
        return lines[-1].strip() if lines else "it gave no reason"

    def _newest(self) -> WorldState | None:
        newest = b""
        try:
            while packet := self._link.recv(PACKET_BYTES // 64):
                newest = packet
            self.ended = True
        except BlockingIOError:
            pass
        except ConnectionError:
            self.ended = True
        return WorldState(**json.loads(newest)) if newest else None

    def _kill(self) -> None:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self._relay.pid, signal.SIGKILL)
        self._relay.wait()
