"""From features to decisions: the classifier, the gates and the speed."""

from collections import deque
from concurrent.futures import Executor
from itertools import groupby

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.decisions.decision import NO_SIGNAL, OUTVOTED, Decision, hold
from emg_prosthesis.control.decisions.gating.gates import Gates
from emg_prosthesis.control.decisions.gating.start_test import Judge
from emg_prosthesis.control.decisions.spares import Spares
from emg_prosthesis.control.decisions.speed import VelocityRamp, proportional_speed
from emg_prosthesis.gestures import REST, parts_of
from emg_prosthesis.learning.model import Model
from emg_prosthesis.signal.extractor import Frames
from emg_prosthesis.signal.quality import describe_faults

# Decisions to hold after the set of bad electrodes changes, while the fault shows its extent.
_SETTLING = 8


class GestureDecider:
    """`sensitivity` replaces the model's own. `vote` is the length of a majority vote."""

    model: Model
    _gating: Model | None

    def __init__(
        self,
        model: Model,
        sensitivity: float | None = None,
        vote: int = 1,
        background: Executor | None = None,
        start_test: Judge | None = None,
    ) -> None:
        self._sensitivity, self._background = sensitivity, background
        self._start_test = start_test
        self._votes: deque[int] = deque(maxlen=max(1, vote))
        self._bad: tuple[int, ...] = ()
        self._settling = 0
        self._start(model)

    def use(self, model: Model) -> None:
        """Go on with another model. A movement is not interrupted if the gestures are the same."""
        if (model.gestures, model.setup) != (self.model.gestures, self.model.setup):
            self._start(model)
            return
        self.model = model
        if model.memory.examples is not None:
            self._spares = Spares(model, self._background)

    def begin(self) -> None:
        self._gates, self._gating = Gates(self.model.gestures, self._start_test), None
        self._reset()

    def tune(self, sensitivity: float | None, vote: int) -> None:
        self._sensitivity, self._gating = sensitivity, None
        self._votes = deque(self._votes, maxlen=max(1, vote))

    def decide(self, frames: Frames) -> list[Decision]:
        faults = frames.electrodes
        if self.model.recipe.unused:
            faults = faults * self._in_use
        if not (self._bad or np.count_nonzero(faults)):
            return self._recognise(frames, self.model)
        decisions, start = list[Decision](), 0
        for bad, run in groupby(tuple(np.flatnonzero(row).tolist()) for row in faults):
            stop = start + len(list(run))
            if bad != self._bad:
                # A fault that is there from the start has nothing more to show.
                is_new = bad and not frames.after_gap[start]
                self._bad, self._settling = bad, _SETTLING if is_new else 0
            covered = self._spares.can_cover(bad)
            waiting = min(self._settling, stop - start)
            self._settling -= waiting
            # In the background, a spare is fitted while the hand waits anyway.
            wanted = covered and (self._background or start + waiting < stop)
            model = (self._spares.without(bad) if wanted else None) if bad else self.model
            held = start + waiting if model else stop
            for row in range(start, held):
                decisions.append(self._hold(int(frames.sample[row]), describe_faults(faults[row])))
            if model and held < stop:
                decisions += self._recognise(frames[held:stop], model)
            start = stop
        return decisions

    def _start(self, model: Model) -> None:
        self.model = model
        self._parts = [parts_of(name) for name in model.gestures]
        self._spares = Spares(model, self._background)
        self._in_use = ~np.isin(np.arange(model.recipe.channels), model.recipe.unused)
        self.begin()

    def _reset(self) -> None:
        self._gates.reset()
        self._votes.clear()
        self._ramp = VelocityRamp()

    def _hold(self, sample: int, reason: str) -> Decision:
        self._reset()
        return hold(sample, reason, self.model.gestures)

    def _recognise(self, frames: Frames, model: Model) -> list[Decision]:
        thresholds, gates = model.thresholds, self._gates
        assert thresholds is not None
        if model is not self._gating:
            self._gating, self._part_weights = model, dict(thresholds.part_weights)
            common = model.choices.sensitivity if self._sensitivity is None else self._sensitivity
            gates.use(thresholds, common, model.choices.sensitivities)
        with np.errstate(all="ignore"):
            scores, strengths = model.recognizer.recognise(frames.values)
            patterns = frames.values.take(thresholds.columns, axis=1).dot(thresholds.whitening)
            rises = np.array((frames.levels, frames.recent_levels)) - thresholds.rest_levels
            efforts, recent_efforts = (rises @ thresholds.effort_weights.T).tolist()
            veto = thresholds.veto
            vetoes = (frames.values @ veto.weights + veto.offsets).tolist() if veto else None
        if model is not self.model:  # a spare's rules are not those that the wearer is shown
            strengths = strengths[:, :0]
        decisions, gaps, listed = [], frames.after_gap.tolist(), scores.tolist()
        for row, sample in enumerate(frames.sample.tolist()):
            confidence = max(listed[row])
            choice = listed[row].index(confidence)
            effort = efforts[row][choice]
            if not (0 <= confidence <= 1 and abs(effort) < np.inf):
                decisions.append(self._hold(sample, NO_SIGNAL))
                continue
            if gaps[row]:
                self._reset()
            gesture, moving, reason = model.gestures[choice], list[str](), ""
            self._votes.append(choice)
            if gesture == REST:
                gates.rest(max(efforts[row]))
            else:
                both = (effort, recent_efforts[row][choice])
                against = vetoes[row][choice] if vetoes else -1.0
                moving, reason = gates.judge(choice, listed[row], both, patterns[row], against)
                if self._votes.maxlen != 1:
                    moving, reason = list(filter(self._has_majority, moving)), reason or OUTVOTED
            speeds = self._speeds(choice, moving, effort, rises[0], row)
            decisions.append(
                Decision.of(
                    sample, gesture, confidence, speeds, reason, scores[row], strengths[row]
                )
            )
        return decisions

    def _has_majority(self, part: str) -> bool:
        """A vote can only hold the hand: it never keeps up a movement that has ended."""
        votes = sum(part in self._parts[choice] for choice in self._votes)
        return 2 * votes > (self._votes.maxlen or 1)

    def _speeds(
        self, choice: int, moving: list[str], effort: float, rises: Array, row: int
    ) -> dict[str, float]:
        """Each part goes at a speed of its own, by its share of the effort."""
        speeds = self._ramp.gains(moving)
        for part in moving:
            if choice in self._part_weights:
                effort = float(
                    self._part_weights[choice][self._parts[choice].index(part)] @ rises[row]
                )
            speeds[part] *= proportional_speed(effort, *self._gates.effort_ranges[choice])
        return speeds
