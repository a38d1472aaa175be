"""Keeping up while the hand is worn: listening on the trainer's thread, and learning on another.

What it learns is never stored. It fits the wearing of the moment, and is found again within a few
contractions. So the profile cannot be worn down, and the flash is not written to all day.
"""

from collections.abc import Callable
from concurrent.futures import Executor

from emg_prosthesis.gestures import gesture_name, spelled_as
from emg_prosthesis.learning.adaptation.keeping_up import Bearings, Follower
from emg_prosthesis.learning.adaptation.listening import ContractionListener, Heard
from emg_prosthesis.learning.model import Model
from emg_prosthesis.recordings.guided.prompter import Chunk
from emg_prosthesis.signal.extractor import Extractor

# A computer that falls this many contractions behind leaves the next ones out.
_MOST_WAITING = 4


class Keeper:
    """`changed` is called on the `background` thread, each time that there are new bearings."""

    def __init__(
        self, model: Model, fits: bool, wake: str, background: Executor, changed: Callable[[], None]
    ) -> None:
        wake = wake and spelled_as(gesture_name(wake), model.gestures)
        self._recipe, self._background, self._changed = model.recipe, background, changed
        self._extractor, self._listener = Extractor(model.recipe), ContractionListener(model, wake)
        self._follower = Follower(model, fits)
        self._given = self._taken = 0

    @property
    def bearings(self) -> Bearings:
        return self._follower.bearings

    def hear(self, chunk: Chunk, asleep: bool) -> None:
        """Take the next samples. Any that were left out count as a gap."""
        recipe = self._recipe
        if chunk.samples.shape[1] != recipe.channels or abs(chunk.rate / recipe.rate - 1) > 0.05:
            return  # the classifier says so
        for frames in self._extractor.push(chunk.samples, chunk.first_sample):
            for heard in self._listener.hear(frames, asleep):
                if self._given - self._taken < _MOST_WAITING:
                    self._given += 1
                    self._background.submit(self._learn, heard)

    def _learn(self, heard: Heard) -> None:
        self._taken += 1
        if self._follower.learn(heard):
            self._changed()
