"""Plans with which the hand carries on when an electrode fails."""

from concurrent.futures import Executor, Future
from dataclasses import replace

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.plan import Plan
from emg_prosthesis.learning.compiling import NO_OVERRIDES, Overrides, compile_plan
from emg_prosthesis.learning.model import Model, without_channels

_FEWEST_CHANNELS = 4
_KEPT = 8


class Spares:
    """Each is fitted from the model's examples when it is first needed.

    With a `background` executor nobody waits for that, and there is no spare until it is done.
    """

    def __init__(
        self, model: Model, overrides: Overrides = NO_OVERRIDES, background: Executor | None = None
    ) -> None:
        self._model, self._overrides, self._background = model, overrides, background
        self._found: dict[tuple[int, ...], Future[Plan]] = {}

    def without(self, bad: tuple[int, ...], needed: bool) -> Plan | None:
        """Return the plan that does without these channels, if there is one yet."""
        if not self.can_cover(len(bad)):
            return None
        if bad not in self._found:
            is_busy = not all(future.done() for future in self._found.values())
            if is_busy or not (needed or self._background):
                return None
            if len(self._found) >= _KEPT:
                del self._found[next(iter(self._found))]
            self._found[bad] = self._start(bad)
        future = self._found[bad]
        return future.result() if future.done() and not future.exception() else None

    def can_cover(self, count: int) -> bool:
        """Tell whether so many may fail. A quarter may, which is none of fewer than four."""
        used = self._model.recipe.channels - len(self._model.recipe.unused)
        return self._model.memory.examples is not None and count <= used // _FEWEST_CHANNELS

    def _start(self, bad: tuple[int, ...]) -> "Future[Plan]":
        if self._background:
            return self._background.submit(self._fit, bad)
        future: Future[Plan] = Future()
        future.set_result(self._fit(bad))
        return future

    def _fit(self, bad: tuple[int, ...]) -> Plan:
        recipe = self._model.recipe
        dropped = np.isin(np.arange(recipe.channels), (*bad, *recipe.unused))
        spare = without_channels(self._model, dropped)
        plan = compile_plan(spare, self._overrides)

        def classify(values: Array) -> tuple[Array, Array]:
            """Give no rule strengths, because these are not the rules that the wearer is shown."""
            scores, strengths = spare.recognizer.recognise(values)
            return scores, strengths[:, :0]

        return replace(plan, recogniser=replace(plan.recogniser, classify=classify))  # type: ignore[type-var]
