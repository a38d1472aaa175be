"""The whole path from samples to decisions, with no ROS."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from emg_prosthesis.control.core import Core
from emg_prosthesis.control.decisions.decision import Decision
from emg_prosthesis.control.decisions.triggers.modes import Modes
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.compiling import Overrides, compile_plan
from emg_prosthesis.learning.model import Model
from emg_prosthesis.running.spares import Spares
from emg_prosthesis.signal.extractor import Extractor


class Pipeline:
    """Gives the decisions that the live nodes give, however the samples are cut into chunks.

    `sensitivity` (0 to 1) replaces the model's own. `vote` is the length of a majority vote. With a
    `wake` gesture it starts in standby, and two quick pulses of that wake it or put it back.
    """

    def __init__(
        self, model: Model, *, sensitivity: float | None = None, vote: int = 1, wake: str = ""
    ) -> None:
        overrides = Overrides(sensitivity, vote, wake)
        if problem := overrides.problem(model.gestures):
            raise EmgError(problem)
        self._extractor = Extractor(model.recipe)
        plan, spares = compile_plan(model, overrides), Spares(model, overrides)
        self._core = Core(plan, spares, Modes(asleep=bool(wake)))

    def push(self, samples: ArrayLike, breaks: Sequence[int] = ()) -> list[Decision]:
        """Take the next (samples, channels). Each index in `breaks` comes just after a gap."""
        array, channels = np.asarray(samples, dtype=float), self._extractor.recipe.channels
        if array.ndim != 2 or array.shape[1] != channels:
            raise EmgError(
                f"The model is for {channels} channels, but the samples have the shape "
                f"{array.shape}. Give an array of (samples, {channels})."
            )
        decisions = []
        for frames in self._extractor.push_recording(array, breaks):
            decisions += self._core.run(frames)
        return decisions
