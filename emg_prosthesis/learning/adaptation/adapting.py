"""Fitting a model to how the electrodes sit today, from a touch-up or from ordinary use."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST, parts_of, spoken
from emg_prosthesis.learning.adaptation.guessing import belief_after, guessed_examples
from emg_prosthesis.learning.adaptation.matching import Matcher
from emg_prosthesis.learning.adaptation.refitting import Refit
from emg_prosthesis.learning.adaptation.todays_signal import (
    read_touch_up,
    read_use,
    suited,
    todays_setup,
    with_turned_reference,
)
from emg_prosthesis.learning.checking import Doubt, spoiled_gesture, without
from emg_prosthesis.learning.examples import Examples
from emg_prosthesis.learning.model import Model, Setup
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.signal.extractor import Frames

# Distances are in units of the usual one between two gestures.
_LEAST_SPREAD, _FARTHEST = 0.4, 3.0
# Two labels are swapped if each gesture is nearer to the other's pattern by this factor.
_SWAPPED = 0.6
_HOW = "Use each gesture for two seconds or more, with rests between, or do a touch-up."


@dataclass(frozen=True)
class Adaptation:
    """What `adapt` found and changed. `str` gives it in words."""

    #: It learned from a touch-up's labels, and not from its own guesses.
    labelled: bool
    #: How far a band has turned, in electrodes, and whether it is the other way round.
    turned: float
    mirrored: bool
    #: The gestures that it saw, and those of the model that it did not.
    seen: tuple[str, ...]
    unseen: tuple[str, ...]
    #: Labels in the touch-up that the model does not have.
    unknown: tuple[str, ...]
    #: The share of today's windows that the old model recognised, from 0 to 1.
    recognised_before: float
    #: The number of earlier wearings that it drew on.
    wearings: int
    #: The contractions that were left out, because they looked like another gesture.
    doubts: tuple[Doubt, ...] = ()

    def __str__(self) -> str:
        source = "the touch-up" if self.labelled else "ordinary use, with labels that were guessed"
        sentences = (
            *dict.fromkeys(f"{doubt}, and was left out." for doubt in self.doubts),
            self.turn_in_words(),
            f"Found {', '.join(self.seen)} in {source}.",
            f"The old model recognised {self.recognised_before:.0%} of that.",
            self.wearings > 1 and f"The new one draws on {self.wearings} wearings.",
            self.unseen and f"Not seen, so only moved with the others: {', '.join(self.unseen)}.",
            self.unknown and f"Left out, as the model lacks them: {', '.join(self.unknown)}.",
        )
        return " ".join(
            sentence for sentence in sentences if sentence and isinstance(sentence, str)
        )

    def turn_in_words(self) -> str:
        """Say how the band sits, or return "" if it has not moved."""
        if self.mirrored:
            return "The band is on the other way round."
        return f"The band has turned by {self.turned:g} electrodes." if self.turned else ""


def adapt(model: Model, recordings: Recording | Sequence[Recording]) -> tuple[Model, Adaptation]:
    """Return the model for how the electrodes sit in these recordings, and what was found.

    Recordings with labels are a touch-up: a second or two of each gesture. Recordings without are
    ordinary use. Raises EmgError, and says why, if the signal cannot be made sense of.
    """
    recordings = suited(model, recordings, "adapted")
    setup, matcher = todays_setup(model.setup, recordings), Matcher(model)
    labels = dict.fromkeys(name for each in recordings for name in each.gestures)
    if labels:
        today = read_touch_up(recordings, setup.recipe).of_gestures(model.gestures)
        refit = _touch_up(model, matcher, today)
    else:
        refit = _ordinary_use(model, matcher, read_use(recordings, setup.recipe))
    adapted, refit, doubts = checked_model(refit, matcher, setup)
    today = refit.today
    return adapted, Adaptation(
        bool(labels),
        refit.turn.signed(model.recipe.channels),
        refit.turn.mirrored,
        tuple(name for name in model.gestures if name in today.gestures),
        tuple(name for name in model.gestures if name not in today.gestures),
        tuple(name for name in labels if name not in model.gestures),
        float(np.mean(list(model.recall(today).values()))),
        sum(wearing.weight > 0 for wearing in refit.wearings),
        tuple(doubts),
    )


def checked_model(refit: Refit, matcher: Matcher, setup: Setup) -> tuple[Model, Refit, list[Doubt]]:
    """Fit the model without the doubtful contractions, and give those with what it was made of."""
    if doubts := refit.doubts():
        today = without(refit.today, doubts)
        if set(today.gestures) <= {REST}:
            raise EmgError(f"{doubts[0]}, so nothing changed. Make each gesture again.")
        refit = Refit.of(refit.model, matcher, today, refit.turn if today.guessed.any() else None)
    model = refit.fitted(with_turned_reference(setup, refit.turn))
    if spoiled := spoiled_gesture(refit.model, model):
        raise EmgError(
            f"Learning from that would spoil {spoken(spoiled)}, so nothing changed. "
            "Check the electrodes and that each gesture was made, or calibrate again."
        )
    return model, refit, doubts


def _touch_up(model: Model, matcher: Matcher, today: Examples) -> Refit:
    seen = [name for name in matcher.movements if name in today.gestures]
    if len(seen) < min(2, len(matcher.movements)):
        shown = f"only {seen[0]}" if seen else "no movement that the model has"
        raise EmgError(
            f"The touch-up shows {shown}. Record a second or two of each: "
            f"{', '.join(matcher.movements)}."
        )
    refit = Refit.of(model, matcher, today, None)
    now, then = matcher.beside_expected(today, refit.wearings)
    away = matcher.distances(now, then)
    spread, usual = (matcher.distances(each, each).sum() for each in (now, then))
    if spread < _LEAST_SPREAD * usual or np.median(away.diagonal()) > _FARTHEST:
        raise EmgError(
            "The touch-up's gestures all look alike, or like nothing that the model knows. "
            "Check the electrodes and that each gesture was made, or calibrate again."
        )
    for one, other in combinations(range(len(seen)), 2):
        if (
            away[one, other] < _SWAPPED * away[one, one]
            and away[other, one] < _SWAPPED * away[other, other]
        ):
            raise EmgError(
                f"In the touch-up, {seen[one]} and {seen[other]} look swapped. Check the labels "
                "and the order of the electrodes, or calibrate again."
            )
    return refit


def _ordinary_use(model: Model, matcher: Matcher, frames: Frames) -> Refit:
    belief = belief_after(model, frames)
    if not belief.has_heard_effort():
        raise EmgError(f"The signal has no contraction in it, only rest or noise. {_HOW}")
    if (today := guessed_examples(belief)) is None:
        raise EmgError(f"The signal shows only one gesture, or other work, or noise. {_HOW}")
    refit = Refit.of(model, matcher, today, belief.turn)
    if not (belief.is_deliberate() and refit.resembles_the_gestures(matcher)):
        raise EmgError(
            "The signal does not look like this model's gestures, however the electrodes sit. "
            "Check that it is this wearer making them, and not noise or other work, or do a "
            "touch-up."
        )
    known = sum(len(parts_of(name)) == 1 for name in matcher.movements) or len(matcher.movements)
    seen = len(set(today.gestures) - {REST})
    if seen < min(known, max(2, (known + 1) // 2), 5):
        kinds = "one gesture" if seen == 1 else f"{seen} gestures"
        raise EmgError(f"The signal shows only {kinds} of the model's {known}, or noise. {_HOW}")
    return refit
