"""What a recogniser makes of a window. It knows nothing of time, or of the hand."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import NamedTuple, Protocol

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.signal.extractor import Frames


class Evidence(NamedTuple):
    """The lists have an entry for each gesture. An effort is 0 at rest, and 1 when it is usual."""

    scores: list[float]
    #: These are of the whole window. After the gestures' come those of the parts of pairs.
    efforts: list[float]
    #: These are of the newest part of the window, which shows first that the wearer has let go.
    recent_efforts: list[float]
    #: This is `scores` again, as a decision gives them.
    score_array: Array
    rule_strengths: Array
    #: The pattern across the electrodes is scaled so that usual differences have a size of 1.
    pattern: Array = np.empty(0)
    #: These are the channels' levels, in the whole window and in its newest part.
    levels: Array = np.empty(0)
    recent_levels: Array = np.empty(0)
    #: A veto above 0 says that the window looks like what the wearer wants ignored.
    vetoes: Sequence[float] = ()
    #: A Mamdani system names the contraction's state for a rising, steady and falling effort.
    phases: Sequence[str] = ()


class Recogniser(Protocol):
    def weigh(self, frames: Frames) -> Iterable[Evidence]:
        """Return the evidence of each window. Many at once cost far less than each alone."""


@dataclass(frozen=True, eq=False)
class PatternRecogniser:
    """Scores come from a classifier of the features, and efforts from the channels' levels."""

    #: From (windows, values) it gives the (windows, gestures) scores and the rules' strengths.
    classify: Callable[[Array], tuple[Array, Array]]
    #: The efforts are (levels - rest_levels) @ effort_weights.
    rest_levels: Array
    effort_weights: Array
    #: The pattern is values[pattern_columns] @ whitening.
    pattern_columns: Array
    whitening: Array
    #: The vetoes are values @ weights + offsets, where there is something to ignore.
    veto: tuple[Array, Array] | None = None

    def weigh(self, frames: Frames) -> Iterable[Evidence]:
        values, veto = frames.values, self.veto
        scores, strengths = self.classify(values)
        patterns = values.take(self.pattern_columns, axis=1).dot(self.whitening)
        levels = frames.levels, frames.recent_levels
        efforts, recent = ((np.array(levels) - self.rest_levels) @ self.effort_weights).tolist()
        vetoes = (values @ veto[0] + veto[1]).tolist() if veto else repeat(())
        arrays = (scores, strengths, patterns, *levels)
        return map(Evidence, scores.tolist(), efforts, recent, *arrays, vetoes)
