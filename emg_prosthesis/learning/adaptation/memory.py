"""The bounded memory of earlier wearings."""

import numpy as np

from emg_prosthesis.learning.adaptation.matching import Matcher
from emg_prosthesis.learning.examples import Examples
from emg_prosthesis.learning.model import Model

MOST_WEARINGS = 4
_WINDOWS_PER_GESTURE = 150


def remembering(model: Model) -> tuple[Examples, ...]:
    """The model's earlier wearings, and its present one.

    When there are too many, the one that is most like another goes, so that ten touch-ups in one
    day do not push out the other days. The first calibration and the newest always stay. Examples
    that are nothing but guesses are no wearing of their own.
    """
    if model.memory.examples is None or model.memory.examples.guessed.all():
        return model.memory.earlier
    wearings = [*model.memory.earlier, model.memory.examples.bounded(_WINDOWS_PER_GESTURE)]
    if len(wearings) > MOST_WEARINGS:
        matcher, means = Matcher(model), [each.means(each.values) for each in wearings]

        def apart(one: int, other: int) -> float:
            shared = [name for name in means[one] if name in means[other]]
            patterns = (np.array([means[k][name] for name in shared]) for k in (one, other))
            return float(matcher.distances(*patterns).diagonal().mean()) if shared else np.inf

        places = range(len(wearings))
        del wearings[min(places[1:-1], key=lambda k: min(apart(k, j) for j in places if j != k))]
    return tuple(wearings)
