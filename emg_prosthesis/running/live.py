"""The control core on live features, while the model is replaced from time to time."""

from concurrent.futures import Executor

from emg_prosthesis.control.core import Core
from emg_prosthesis.control.decisions.decision import Decision, hold
from emg_prosthesis.control.decisions.triggers.modes import Modes
from emg_prosthesis.control.reasons import Reason
from emg_prosthesis.control.state import Situation
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.compiling import Overrides, compile_plan
from emg_prosthesis.learning.model import Model
from emg_prosthesis.running.spares import Spares
from emg_prosthesis.signal.extractor import Frames

# A new model waits for so many windows for the first features of its recipe.
_PATIENCE = 20


class LiveCore:
    """A new model waits for the first features of its recipe, so that no decision is missed."""

    def __init__(self, overrides: Overrides, background: Executor) -> None:
        self.overrides, self._background = overrides, background
        self.modes = Modes(asleep=bool(overrides.wake))
        #: This is the model that made the last decision, and `core` follows its plan.
        self.model: Model | None = None
        self.core: Core | None = None
        self._next: Model | None = None
        self._patience = 0

    def offer(self, model: Model | None) -> None:
        """Take this model as soon as the features suit it. None leaves no model at once."""
        self._next, self._patience = model, _PATIENCE
        if model is None:
            self.model = None

    def tune(self, overrides: Overrides) -> None:
        """Go on with other flags."""
        self.overrides = overrides
        if self.model:
            self._take(self.model)

    def run(self, recipe_id: str, frames: Frames, situation: Situation) -> Decision:
        """Return the decision for one frame."""
        if (model := self._next) is not None:
            self._patience -= 1
            if model.recipe.id == recipe_id or self._patience < 0 or self.model is None:
                self._next = None
                self._take(model)
        if self.model is None or self.core is None:
            return hold(int(frames.sample[0]), Reason.NO_MODEL, (REST,))
        recipe = self.model.recipe
        sizes = {frames.levels.size, frames.recent_levels.size, frames.electrodes.size}
        fits = sizes == {recipe.channels} and frames.values.size == len(recipe.layout)
        if recipe.id != recipe_id or not fits:
            return hold(int(frames.sample[0]), Reason.OTHER_RECIPE, self.core.plan.gestures)
        return self.core.run(frames, situation)[0]

    def _take(self, model: Model) -> None:
        self.model, plan = model, compile_plan(model, self.overrides)
        spares = Spares(model, self.overrides, self._background)
        if self.core:
            self.core.use(plan, spares)
        else:
            self.core = Core(plan, spares, self.modes)
