"""Feeding windows to the step, through failing electrodes and changes of the plan."""

from collections.abc import Iterable
from itertools import groupby
from typing import Protocol

import numpy as np

from emg_prosthesis.control.decisions.decision import Decision
from emg_prosthesis.control.decisions.evidence import Evidence
from emg_prosthesis.control.decisions.triggers.modes import Modes
from emg_prosthesis.control.plan import Plan
from emg_prosthesis.control.reasons import AnyReason, Detailed, Reason
from emg_prosthesis.control.state import Situation, State
from emg_prosthesis.control.step import Window, step
from emg_prosthesis.signal.electrodes.states import describe_faults
from emg_prosthesis.signal.extractor import Frames
from emg_prosthesis.signal.windows import ticks_in

#: When another electrode fails, the hand holds for so many seconds while the fault shows itself.
SETTLING_SECONDS = 0.2
OFFLINE = Situation()


class SparePlans(Protocol):
    def without(self, bad: tuple[int, ...], needed: bool) -> Plan | None:
        """Return a plan that does without these channels, if there is one yet.

        While it is not `needed`, this only gives notice that it soon may be.
        """


class Core:
    """It owns a plan and the step's state."""

    def __init__(self, plan: Plan, spares: SparePlans, modes: Modes) -> None:
        self.state = State(plan, modes)
        self._bad, self._settling = tuple[int, ...](), 0
        self.use(plan, spares)

    def use(self, plan: Plan, spares: SparePlans) -> None:
        """Go on with another plan."""
        self.plan, self._spares = plan, spares
        self._in_use = ~np.isin(np.arange(plan.recipe.channels), plan.recipe.unused)
        self.state.follow(plan)

    def run(self, frames: Frames, situation: Situation = OFFLINE) -> list[Decision]:
        """Return one decision for each frame."""
        faults = frames.electrodes * self._in_use if self.plan.recipe.unused else frames.electrodes
        if not (self._bad or np.count_nonzero(faults)):
            return self._steps(self.plan, frames, situation)
        decisions, start = list[Decision](), 0
        for bad, run in groupby(tuple(np.flatnonzero(row).tolist()) for row in faults):
            stop = start + len(list(run))
            self._note(bad, bool(frames.after_gap[start]))
            settled = start + min(self._settling, stop - start)
            self._settling -= settled - start
            plan = self._spares.without(bad, settled < stop) if bad else self.plan
            settled = settled if plan else stop
            named = (Detailed.of(Reason.ELECTRODE, describe_faults(row)) for row in faults[start:])
            decisions += self._steps(self.plan, frames[start:settled], situation, named)
            if plan and settled < stop:
                decisions += self._steps(plan, frames[settled:stop], situation)
            start = stop
        return decisions

    def _note(self, bad: tuple[int, ...], at_the_start: bool) -> None:
        if bad != self._bad:
            # A fault that is there from the start has nothing more to show.
            is_new = bad and not at_the_start
            self._bad, self._settling = (
                bad,
                ticks_in(SETTLING_SECONDS, self.plan.tick) * bool(is_new),
            )
            self.state.policy.disturb()

    def _steps(
        self,
        plan: Plan,
        frames: Frames,
        situation: Situation,
        evidence: Iterable[Evidence | AnyReason] | None = None,
    ) -> list[Decision]:
        if evidence is None:
            with np.errstate(all="ignore"):
                evidence = list(plan.recogniser.weigh(frames))
        windows = map(Window, frames.sample.tolist(), frames.after_gap.tolist(), evidence)
        return [step(plan, self.state, window, situation) for window in windows]
