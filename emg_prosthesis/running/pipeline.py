"""The whole path from samples to decisions, with no ROS."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from emg_prosthesis.control.core import Core
from emg_prosthesis.control.decisions.decision import Decision
from emg_prosthesis.control.decisions.triggers.modes import Modes
from emg_prosthesis.control.plan import Plan
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.adaptation.keeping_up import Bearings, Follower
from emg_prosthesis.learning.adaptation.listening import ContractionListener
from emg_prosthesis.learning.compiling import Overrides, compile_plan
from emg_prosthesis.learning.model import Model
from emg_prosthesis.running.spares import Spares
from emg_prosthesis.signal.extractor import Extractor, Frames


class Pipeline:
    """Gives the decisions that the live nodes give, however the samples are cut into chunks.

    `sensitivity` (0 to 1) replaces the model's own. `vote` is the length of a majority vote. With a
    `wake` gesture it starts in standby, and two quick pulses of that wake it or put it back. With
    `keep_up` it follows the wearer's signal as it comes, and leaves `model` as it is.
    """

    def __init__(
        self,
        model: Model,
        *,
        sensitivity: float | None = None,
        vote: int = 1,
        wake: str = "",
        keep_up: bool = False,
    ) -> None:
        overrides = Overrides(sensitivity, vote, wake)
        if problem := overrides.problem(model.gestures):
            raise EmgError(problem)
        self._extractor = Extractor(model.recipe)
        self._overrides, self._follower = overrides, Follower(model) if keep_up else None
        if self._follower:
            self._listener = ContractionListener(model, overrides.wake_gesture(model.gestures))
            model = self._follower.bearings.for_control()
        self._core = Core(*self._compiled(model), Modes(asleep=bool(wake)))

    @property
    def bearings(self) -> Bearings | None:
        """What keeping up has found, if it is on."""
        return self._follower.bearings if self._follower else None

    def push(self, samples: ArrayLike, breaks: Sequence[int] = ()) -> list[Decision]:
        """Take the next (samples, channels). Each index in `breaks` comes just after a gap."""
        array, channels = np.asarray(samples, dtype=float), self._extractor.recipe.channels
        if array.ndim != 2 or array.shape[1] != channels:
            raise EmgError(
                f"The model is for {channels} channels, but the samples have the shape "
                f"{array.shape}. Give an array of (samples, {channels})."
            )
        decisions: list[Decision] = []
        for frames in self._extractor.push_recording(array, breaks):
            if self._follower:
                decisions += self._keep_up(self._follower, frames)
            else:
                decisions += self._core.run(frames)
        return decisions

    def _keep_up(self, follower: Follower, frames: Frames) -> Iterator[Decision]:
        """Decide on each window before anything is learned from it."""
        for row in range(len(frames)):
            yield from self._core.run(frame := frames[row : row + 1])
            for heard in self._listener.hear(frame, self._core.state.modes.asleep):
                if follower.learn(heard):
                    self._core.use(*self._compiled(follower.bearings.for_control()))

    def _compiled(self, model: Model) -> tuple[Plan, Spares]:
        return compile_plan(model, self._overrides), Spares(model, self._overrides)
