"""An extractor whose recipe can change in mid-stream."""

from collections import deque
from collections.abc import Iterator

from emg_prosthesis._support.types import Array
from emg_prosthesis.signal.extractor import Extractor, Frames
from emg_prosthesis.signal.recipe import Recipe

_HISTORY_CHUNKS = 40


class LiveExtractor:
    """A new recipe starts from the recent samples, so that no decision is missed."""

    def __init__(self) -> None:
        self._extractor: Extractor | None = None
        self._history: deque[tuple[Array, int]] = deque(maxlen=_HISTORY_CHUNKS)
        self._recipe: Recipe | None = None

    def push(
        self, recipe: Recipe, samples: Array, first_sample: int, rails: tuple[float, ...] = ()
    ) -> Iterator[Frames]:
        if recipe is not self._recipe:
            self._change(recipe)
        assert self._extractor is not None
        self._extractor.monitor.rails = rails
        self._history.append((samples, first_sample))
        return self._extractor.push(samples, first_sample)

    def _change(self, recipe: Recipe) -> None:
        old, self._recipe = self._recipe, recipe
        if old and self._extractor and old.id == recipe.id:
            if old.reference != recipe.reference:
                self._extractor.use_reference(recipe.reference)
            return
        if old and (old.channels, round(old.rate / recipe.rate, 1)) != (recipe.channels, 1):
            self._history.clear()
        self._extractor = Extractor(recipe)
        for samples, first_sample in self._history:
            deque(self._extractor.push(samples, first_sample), maxlen=0)
