"""Which way the hand goes, when there is only one muscle to say so."""

from enum import Enum

from emg_prosthesis.control.decisions.gating.gates import Movements
from emg_prosthesis.control.reasons import Reason
from emg_prosthesis.gestures import CLOSE, OPEN
from emg_prosthesis.signal.windows import ticks_in

#: A contraction that follows within so many seconds of rest goes the same way, as a nudge.
SAME_WAY_SECONDS = 1.0
#: A contraction is a fast one if it reaches this effort within so many seconds.
FAST_EFFORT, FAST_SECONDS = 0.7, 0.1
#: After so many seconds of rest, relaxing opens the hand for at most so long, at this share.
RELAXED_SECONDS, OPENING_SECONDS, OPENING_SHARE = 0.3, 1.5, 0.6
#: A contraction takes its turn once it has lasted so many seconds.
TURN_SECONDS = 0.25
#: A dip in a contraction must last this long to be its end.
ENDED_SECONDS = 0.1


class Scheme(Enum):
    #: Contractions close and open in turn.
    ALTERNATE = "alternate"
    #: A slow rise closes, and a fast one opens.
    RISE = "rise"
    #: A contraction closes, and relaxing opens.
    RELAX = "relax"


class OneSite:
    """Only windows with a good signal count, so a lost one is never taken for relaxing."""

    def __init__(self, tick: float) -> None:
        times = (SAME_WAY_SECONDS, FAST_SECONDS, RELAXED_SECONDS, OPENING_SECONDS, ENDED_SECONDS)
        self._same_way, self._fast, self._relaxed, self._opening, self._ended = (
            ticks_in(seconds, tick) for seconds in times
        )
        self._turn = ticks_in(TURN_SECONDS, tick)
        self.begin()

    def begin(self) -> None:
        """Make the next contraction a closing one, as at the start."""
        # These are the ways of the last turn, of the last contraction, and of the present one.
        self._last, self._tried, self._way = OPEN, CLOSE, ""
        self._rested, self._length = self._same_way + 1, 0
        self._may_open = False

    def interrupt(self) -> None:
        """Note a gap or a fault. Relaxing opens nothing until the wearer has contracted again."""
        self._may_open = False

    def steer(
        self, scheme: Scheme, movements: Movements, effort: float, resting: bool
    ) -> tuple[Movements, Reason]:
        """Return what a window does. `movements` are what the gates let through of it."""
        if not movements:
            self._rested += resting
            if self._rested >= self._ended:
                self._way, self._length = "", 0
            is_due = 0 <= self._rested - self._relaxed < self._opening
            opens = scheme is Scheme.RELAX and self._may_open and resting and is_due
            return ({OPEN: OPENING_SHARE} if opens else {}), Reason.NONE
        self._length += 1
        self._way = self._tried = self._way or self._way_of(scheme, effort)
        self._rested, self._may_open = 0, True
        if not self._way:
            return {}, Reason.STARTING
        return {self._way: movements[CLOSE]}, Reason.NONE

    def moved(self) -> None:
        """Note that the hand has followed. A twitch, or a refused contraction, takes no turn."""
        if self._way and self._length >= self._turn:
            self._last = self._way

    def _way_of(self, scheme: Scheme, effort: float) -> str:
        if scheme is Scheme.RISE:
            return OPEN if effort >= FAST_EFFORT else CLOSE if self._length >= self._fast else ""
        if scheme is Scheme.RELAX:
            return CLOSE
        other = CLOSE if self._last == OPEN else OPEN
        return self._tried if self._rested <= self._same_way else other
