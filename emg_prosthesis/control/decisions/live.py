"""Deciding on live features, while the model is replaced from time to time."""

from concurrent.futures import Executor

from emg_prosthesis.control.decisions.decision import Decision, hold
from emg_prosthesis.control.decisions.factory import Decider, make_decider
from emg_prosthesis.control.decisions.safeguards import Safeguards
from emg_prosthesis.control.decisions.standby import Standby
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.model import Model
from emg_prosthesis.signal.extractor import Frames

NO_MODEL = "There is no model yet. Calibrate, or give one with --model."
OTHER_RECIPE = "The features are not those of the model. Calibrate, or use this signal's model."


class LiveDecider:
    """A new model waits for the first features of its recipe, so that no decision is missed."""

    def __init__(
        self, sensitivity: float | None, vote: int, background: Executor, standby: Standby
    ) -> None:
        self.safeguards = Safeguards(standby)
        self._options = (sensitivity, vote, background)
        self._decider: Decider | None = None
        self._next: Model | None = None
        self._patience = 0

    @property
    def model(self) -> Model | None:
        """The one that made the last decision."""
        return self._decider.model if self._decider else None

    def offer(self, model: Model | None) -> None:
        self._next, self._patience = model, 20
        if model is None:
            self._decider = None

    def tune(self, sensitivity: float | None, vote: int) -> None:
        self._options = (sensitivity, vote, self._options[2])
        self.safeguards.grip.model_changed()
        if self._decider:
            self._decider.tune(sensitivity, vote)

    def decide(self, recipe_id: str, frames: Frames) -> Decision:
        """For one frame."""
        if self._next is not None:
            self._patience -= 1
            if self._next.recipe.id == recipe_id or self._patience < 0 or self._decider is None:
                self._take(self._next)
        sample = int(frames.sample[0])
        if self._decider is None:
            return hold(sample, NO_MODEL, (REST,))
        model = self._decider.model
        sizes = {part.shape[1] for part in (frames.levels, frames.recent_levels, frames.electrodes)}
        fits = sizes == {model.recipe.channels} and frames.values.size == len(model.recipe.layout)
        if model.recipe.id != recipe_id or not fits:
            return hold(sample, OTHER_RECIPE, model.gestures)
        return self.safeguards.decide(self._decider, frames)[0]

    def _take(self, model: Model) -> None:
        self._next = None
        self.safeguards.grip.model_changed()
        if self._decider and self._decider.model.setup.preset == model.setup.preset:
            self._decider.use(model)
        else:
            self._decider = make_decider(model, *self._options)
