"""Keeps the daily figures of the profile in use, and answers requests for them."""

from collections.abc import Callable
from concurrent.futures import Executor
from datetime import date

from std_srvs.srv import Trigger

from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.online.coach import Coach
from emg_prosthesis.learning.online.profiles.progress import (
    TEST_RATE,
    TEST_TIME,
    Tally,
    progress_text,
)
from emg_prosthesis.learning.online.session import Outcome
from emg_prosthesis.msg import TestResult
from emg_prosthesis.nodes.common.base import ProsthesisNode
from emg_prosthesis.nodes.requests.later import Done, serve_later

SAVE_SECONDS = 60.0


class ProgressKeeper:
    """All file work is queued on the one background thread, so it happens in order."""

    def __init__(self, node: ProsthesisNode, coach: Coach, background: Executor) -> None:
        self.tally = Tally()
        self._coach, self._background, self._log = coach, background, node.get_logger()
        node.every(SAVE_SECONDS, self.save)
        node.create_subscription(TestResult, "usability/result", self._note_test, 10)
        serve_later(node, Trigger, "trainer/progress", self._read)
        serve_later(node, Trigger, "trainer/erase_progress", self._erase)

    def save(self) -> None:
        if new := self.tally.take(date.today()):
            profiles, name = self._coach.profiles, self._coach.profile
            self._queue(lambda: profiles.add_progress(name, new), self._warn)

    def _note_test(self, result: TestResult) -> None:
        if result.profile == self._coach.profile:
            self.tally.add(TEST_RATE, result.test, result.completion_rate)
            self.tally.add(TEST_TIME, result.test, result.completion_time)

    def _read(self, request: Trigger.Request, done: Done) -> None:
        self.save()
        profiles, name = self._coach.profiles, self._coach.profile
        self._queue(lambda: progress_text(profiles.progress(name)), done)

    def _erase(self, request: Trigger.Request, done: Done) -> None:
        self.tally = Tally()
        profiles, name = self._coach.profiles, self._coach.profile

        def erase() -> str:
            profiles.erase_progress(name)
            return f"The progress of {name} is erased."

        self._queue(erase, done)

    def _queue(self, work: Callable[[], str | None], done: Done) -> None:
        def run() -> None:
            try:
                done(Outcome(True, work() or ""))
            except (EmgError, OSError) as error:
                done(Outcome(False, f"The progress file cannot be used. {error}"))

        self._background.submit(run)

    def _warn(self, outcome: Outcome) -> None:
        if not outcome.success:
            self._log.warning(outcome.message, throttle_duration_sec=3600.0)
