"""The one check that every kind of learning passes, because a wearer may have done something else.

A contraction is doubted if a model that has not learned it is sure that it is another gesture. A
new model is not kept if it has spoiled a gesture.
"""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import CLOSE, REST, axis_of, parts_of, spoken
from emg_prosthesis.learning.examples import Examples
from emg_prosthesis.learning.model import Model

# A model surely knows a window as another gesture if it scores this, within this many times the
# usual distance. A contraction with this share of such windows contradicts its label.
_SURE_SCORE, _SURE_DISTANCE, _CONTRADICTING = 0.7, 3.0, 0.5
# Below this share of the usual effort, what is taken for rest is surely none of its gestures.
_TWITCH = 0.15
# A fist that is learned as anything but a grip can drop what the hand holds. So it is enough that
# a window is taken for one, within this many times the usual distance.
_FIST_DISTANCE = 8.0
# A gesture is spoiled if it loses this share of its own examples.
_MOST_DAMAGE = 0.2


class Doubt(NamedTuple):
    """A contraction that looked like another gesture than its label says."""

    contraction: int
    gesture: str
    looked_like: str
    #: The share of its windows that surely did.
    share: float

    def __str__(self) -> str:
        return f"{spoken(self.gesture).capitalize()} looked like {spoken(self.looked_like)}"


def doubt_of(judge: Model, contraction: Examples) -> Doubt | None:
    """Return the doubt that `judge` casts on one contraction, if it does."""
    thresholds = judge.thresholds
    assert thresholds is not None
    scores = judge.recognizer.recognise(contraction.values)[0]
    choices = scores.argmax(axis=1)
    names, gesture = np.array(judge.gestures)[choices], str(contraction.gesture[0])
    distances = thresholds.distances(contraction.values, choices)
    sure = (distances <= _SURE_DISTANCE) & (scores.max(axis=1) >= _SURE_SCORE)
    if gesture in judge.gestures:
        efforts = (contraction.levels - thresholds.rest_levels) @ thresholds.effort_weights.T
        strongest = efforts[:, np.array(judge.gestures) != REST].max(axis=1)
        sure |= (names == REST) & (strongest < _TWITCH) & (scores.max(axis=1) >= _SURE_SCORE)
        if not any(axis_of(part) == axis_of(CLOSE) for part in parts_of(gesture)):
            sure |= (names == CLOSE) & (distances <= _FIST_DISTANCE)
    rivals = names[sure & (names != gesture)]
    if (share := len(rivals) / len(contraction)) < _CONTRADICTING:
        return None
    rival = Counter(rivals.tolist()).most_common(1)[0][0]
    return Doubt(int(contraction.contraction[0]), gesture, rival, share)


def doubts_among(examples: Examples, folds: Array, fit: Callable[[Examples], Model]) -> list[Doubt]:
    """Find the contractions that a model of the other examples contradicts.

    Each fold is judged by what `fit` makes of the other rows, and the fold -1 is not judged. A slip
    can cast doubt on the gesture that it copies, so a model of no suspect at all may clear each.
    """
    suspects: list[Doubt] = []
    for fold in np.unique(folds[folds >= 0]):
        judge = fit(examples[folds != fold])
        for number in np.unique(examples.contraction[folds == fold]):
            if doubt := doubt_of(judge, examples[examples.contraction == number]):
                suspects.append(doubt)
    others = without(examples, suspects)
    if len(suspects) < 2 or len(others.gestures) < 2:
        return suspects
    judge = fit(others)

    def is_cleared(suspect: Doubt) -> bool:
        own = examples[examples.contraction == suspect.contraction]
        return (
            suspect.gesture in judge.gestures
            and judge.recall(own)[suspect.gesture] > _CONTRADICTING
        )

    return [suspect for suspect in suspects if not is_cleared(suspect)]


def without(examples: Examples, doubts: list[Doubt]) -> Examples:
    return examples[~np.isin(examples.contraction, [doubt.contraction for doubt in doubts])]


def spoiled_gesture(before: Model, after: Model, taught: str = "") -> str:
    """Name the gesture whose own examples `after` recognises much worse, or return "".

    The gesture that was `taught` is left out, because its old examples are meant to give way.
    """
    old, new = (model.recall(model.kept_examples("checked")) for model in (before, after))
    losses = {name: old[name] - new[name] for name in old if name in new and name != taught}
    worst = max(losses, key=losses.__getitem__, default="")
    return worst if losses.get(worst, 0.0) > _MOST_DAMAGE else ""
