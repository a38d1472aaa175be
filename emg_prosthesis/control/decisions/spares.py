"""Carrying on when an electrode fails."""

from collections.abc import Callable
from concurrent.futures import Executor, Future

import numpy as np

from emg_prosthesis.learning.model import Model, without_channels

_FEWEST_CHANNELS = 4
_KEPT = 8


class Spares:
    """Models for fewer electrodes, each fitted from the model's examples when first needed.

    With a `background` executor nobody waits for that, and there is no spare until it is done.
    """

    def __init__(self, model: Model, background: Executor | None = None) -> None:
        self._model, self._background = model, background
        self._found: dict[tuple[int, ...], Callable[[], Model | None]] = {}
        self._last: Future[Model] | None = None

    def can_cover(self, bad: tuple[int, ...]) -> bool:
        """A quarter of the electrodes may be missing, which is none of fewer than four."""
        used = self._model.recipe.channels - len(self._model.recipe.unused)
        return self._model.memory.examples is not None and len(bad) <= used // _FEWEST_CHANNELS

    def without(self, bad: tuple[int, ...]) -> Model | None:
        if bad not in self._found:
            if self._last is not None and not self._last.done():
                return None
            if len(self._found) >= _KEPT:
                del self._found[next(iter(self._found))]
            self._found[bad] = self._start(bad)
        return self._found[bad]()

    def _start(self, bad: tuple[int, ...]) -> Callable[[], Model | None]:
        recipe = self._model.recipe
        dropped = np.isin(np.arange(recipe.channels), (*bad, *recipe.unused))
        if self._background is None:
            spare = without_channels(self._model, dropped)
            return lambda: spare
        self._last = future = self._background.submit(without_channels, self._model, dropped)
        return lambda: future.result() if future.done() else None
