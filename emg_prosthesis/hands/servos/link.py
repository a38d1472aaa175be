"""Keeps a bus connected, on a thread of its own, so that a slow hand delays nothing else."""

import math
import threading
import time
from contextlib import closing

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands.servos.bus import Bus, Feedback
from emg_prosthesis.hands.servos.last_pulses import LastPulses
from emg_prosthesis.hands.servos.profile import Profile
from emg_prosthesis.wire.port import LinkError, Port, PortError

#: Of silence, beyond the time that the bytes under way need on the wire.
STALE_SECONDS = 0.15
#: A bus whose exchanges keep taking longer than this could not stop the hand in time.
SLOWEST_SECONDS = 0.12
_MOST_WIRE_SECONDS = 0.25
_POLL_SECONDS = 0.05
_RETRY_SECONDS = 0.25
_REOPEN_SECONDS = 6.0
_PATIENCE_SECONDS = 2.0


class Link:
    """After any break, it sends no target until the caller has seen the break."""

    def __init__(self, kind: type[Bus], port: str, profile: Profile, remember: bool) -> None:
        if not port:
            raise EmgError(
                f"The {kind.rules.hand} hand needs its serial port. Give it with --hand-port; "
                "emg-prosthesis doctor lists the ports."
            )
        self._kind, self._port, self._profile = kind, port, profile
        self.memory = LastPulses(port, profile, kind.rules.values) if remember else None
        self.problem = ""
        #: This is the share of its force limit that the hand may grip with.
        self.strength = 1.0
        self._lock, self._wake = threading.Lock(), threading.Event()
        self._closing = threading.Event()
        self._feedback: Feedback | None = None
        self._targets: Array | None = None
        self._heard = -math.inf
        self._open: Port | None = None
        self._wire_when_heard = 0.0
        self._broken = False
        self._thread = threading.Thread(target=self._run, name="hand link", daemon=True)
        self._thread.start()

    def feedback(self) -> Feedback | None:
        """The latest, or None if the link is down or has been since the last call."""
        with self._lock:
            if self._feedback is not None and self._is_stale():
                self._feedback = self._targets = None
            broken, self._broken = self._broken, False
            return None if broken else self._feedback

    def wait(self) -> Feedback:
        """The next feedback, or a LinkError that says why none came."""
        deadline = time.monotonic() + self._kind.boot_seconds + _PATIENCE_SECONDS
        while (feedback := self.feedback()) is None:
            if time.monotonic() > deadline:
                raise LinkError(self.problem or f"The hand on {self._port} does not answer.")
            time.sleep(0.01)
        return feedback

    def send(self, targets: Array) -> None:
        """Drive to these values and keep them. NaN leaves a hobby servo without pulses."""
        with self._lock:
            if self._feedback is None or self._broken:
                return
            if self._targets is None or not np.array_equal(targets, self._targets, equal_nan=True):
                self._targets = targets
                self._wake.set()

    def close(self) -> None:
        self._closing.set()
        self._wake.set()
        self._thread.join(1.0)
        if self.memory:
            self.memory.close()

    def _is_stale(self) -> bool:
        wire = self._open.wire_seconds - self._wire_when_heard if self._open else 0.0
        return time.monotonic() - self._heard > STALE_SECONDS + min(wire, _MOST_WIRE_SECONDS)

    def _run(self) -> None:
        while not self._closing.is_set():
            try:
                with closing(self._kind.open_port(self._port, self._profile)) as port:
                    port.stay_awake()
                    self._keep_talking(port)
            except PortError as error:
                self._break(str(error))
                self._closing.wait(_RETRY_SECONDS)

    def _keep_talking(self, port: Port) -> None:
        opened, self._open, self._wire_when_heard = time.monotonic(), port, 0.0
        while not self._closing.is_set():
            try:
                self._converse(self._kind(port, self._profile))
            except PortError:
                raise
            except LinkError as error:
                now = time.monotonic()
                booting = self._heard < opened and now - opened < self._kind.boot_seconds
                self._break(self.problem if booting else str(error))
                if now - max(opened, self._heard) > _REOPEN_SECONDS:
                    return
                self._closing.wait(_POLL_SECONDS)

    def _converse(self, bus: Bus) -> None:
        last = was_slow = False
        while not last:
            # One more exchange after closing begins delivers the final holding targets.
            last = self._closing.is_set()
            self._wake.clear()
            with self._lock:
                if self._is_stale() and self._targets is not None:
                    self._feedback, self._targets, self._broken = None, None, True
                targets, bus.strength = self._targets, self.strength
            began, wire = time.monotonic(), bus.port.wire_seconds
            feedback = bus.exchange(targets)
            # The lesser of the two blames neither a busy computer nor a baud that USB ignores.
            seconds = min(time.monotonic() - began, bus.port.wire_seconds - wire)
            if seconds > SLOWEST_SECONDS and was_slow:
                raise LinkError(
                    f"{bus.port.baud} baud is too slow to stop {len(bus.ids)} servos in time. "
                    "Raise the baud, in the servos and in the hand file."
                )
            if (was_slow := seconds > SLOWEST_SECONDS) and targets is None:
                continue
            with self._lock:
                self._feedback, self._heard = feedback, time.monotonic()
                self.problem, self._wire_when_heard = feedback.problem, bus.port.wire_seconds
            if self.memory:
                self.memory.note(feedback.position)
            if not self._closing.is_set():
                self._wake.wait(max(_POLL_SECONDS - seconds, 0.0))

    def _break(self, problem: str) -> None:
        with self._lock:
            self._feedback, self._targets, self._broken = None, None, True
            self.problem = problem
