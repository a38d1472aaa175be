"""The gates of one or two muscles, which go by each one's effort and by time alone."""

from collections.abc import Sequence
from dataclasses import dataclass

from emg_prosthesis.control.decisions.evidence import Evidence
from emg_prosthesis.control.decisions.gating.gates import Movements
from emg_prosthesis.control.decisions.speed import effort_share
from emg_prosthesis.control.reasons import Reason
from emg_prosthesis.signal.windows import ticks_in

#: The labels of the gestures of two muscles.
RESTING, FLEXING, EXTENDING, BOTH = range(4)
# Seconds between a movement and a co-contraction with no rest. A reversal passes through both
# muscles, and a co-contraction ends with one.
LONG_DWELL = 0.4
# The newest part of a window wavers more, so it may fall this many times below the least effort.
_RECENT_MARGIN = 1.5


@dataclass(frozen=True, eq=False)
class SiteLimits:
    """Each sequence has an entry for each label."""

    least_efforts: Sequence[float]
    #: A gesture begins once it has been chosen for so many seconds in a row.
    dwells: Sequence[float]
    #: Until it has begun, a window counts toward that only with this much effort.
    start_efforts: Sequence[float] = (0.0, 0.0, 0.0, 0.0)
    #: A muscle moves nothing while the other has this share of its effort.
    doubtful_share: float = 0.35

    def new_gates(self, gestures: Sequence[str], tick: float) -> "SiteGates":
        return SiteGates(gestures, tick)


class SiteGates:
    """A co-contraction passes as a movement of its own, which the triggers then take."""

    def __init__(self, gestures: Sequence[str], tick: float) -> None:
        self._gestures, self._tick, self._begun = gestures, tick, RESTING
        self.interrupt()

    def interrupt(self) -> None:
        # One co-contraction is one trigger, even with a fault in the middle of it.
        self._begun = BOTH if self._begun == BOTH else RESTING
        self._last, self._run = RESTING, 0

    def resembles(self, limits: SiteLimits, evidence: Evidence, label: int) -> bool:
        return True

    def judge(
        self, limits: SiteLimits, evidence: Evidence, choice: int, holding: bool
    ) -> tuple[Movements, Reason]:
        effort, least = evidence.efforts[choice], limits.least_efforts[choice]
        is_strong = effort >= limits.start_efforts[choice]
        self._count(limits, choice, is_strong)
        if choice == RESTING:
            return {}, Reason.NONE
        if choice != self._begun:
            return {}, Reason.STARTING if is_strong else Reason.WEAK
        if choice != BOTH:
            other = FLEXING + EXTENDING - choice
            if _RECENT_MARGIN * evidence.recent_efforts[choice] < least:
                return {}, Reason.WEAK
            if other < len(self._gestures) and evidence.efforts[other] > max(
                limits.doubtful_share * effort, limits.least_efforts[other]
            ):
                return {}, Reason.UNSURE
        return {self._gestures[choice]: effort_share(effort, least, 1.0)}, Reason.NONE

    def _count(self, limits: SiteLimits, choice: int, is_strong: bool) -> None:
        self._run = (self._run + 1 if choice == self._last else 1) * is_strong
        self._last, change = choice, (choice, self._begun)
        dwell = LONG_DWELL if BOTH in change and RESTING not in change else limits.dwells[choice]
        if self._run >= ticks_in(dwell, self._tick):
            self._begun = choice
