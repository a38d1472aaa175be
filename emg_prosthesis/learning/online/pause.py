"""A pause in a guided recording, while the wearer cannot see the prompts."""

import math

from emg_prosthesis.recordings.guided.prompts import RELAX, Prompt

#: The hand holds still during a recording, so a pause must not last for good.
LONGEST_SECONDS = 120.0
#: The wearer gets this long to look up before the prompts go on.
READY_SECONDS = 2.0


class Pause:
    def __init__(self, now: float, trial: int) -> None:
        self._since, self._until, self._trial = now, math.inf, trial

    @property
    def prompt(self) -> Prompt:
        text = "Paused." if self._until == math.inf else "That was paused. Get ready to go on."
        return Prompt(RELAX, text=text, recording=True, trial=self._trial)

    def end(self, now: float) -> None:
        self._until = min(self._until, now + READY_SECONDS)

    def is_over(self, now: float) -> bool:
        return now >= self._until

    def is_too_long(self, now: float) -> bool:
        return self._until == math.inf and now - self._since > LONGEST_SECONDS
