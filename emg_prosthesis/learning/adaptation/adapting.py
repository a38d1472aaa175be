"""Fitting a model to how the electrodes sit today, from a touch-up or from ordinary use."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.adaptation.blending import blended
from emg_prosthesis.learning.adaptation.guessing import guess_labels
from emg_prosthesis.learning.adaptation.matching import Matcher, Wearing
from emg_prosthesis.learning.adaptation.memory import remembering
from emg_prosthesis.learning.adaptation.ring import Turn
from emg_prosthesis.learning.adaptation.todays_signal import read_touch_up, read_use, todays_setup
from emg_prosthesis.learning.examples import Examples
from emg_prosthesis.learning.model import Model, Setup
from emg_prosthesis.learning.training import in_order, respelled
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.recordings.resample import at_rate

# Distances are in units of the usual one between two gestures.
_LEAST_SPREAD, _FARTHEST = 0.4, 3.0
# Two labels are swapped if each gesture is nearer to the other's pattern by this factor.
_SWAPPED = 0.6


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

    def __str__(self) -> str:
        source = "the touch-up" if self.labelled else "ordinary use, with labels that were guessed"
        sentences = (
            self.mirrored and "The band is on the other way round.",
            self.turned
            and not self.mirrored
            and f"The band has turned by {self.turned:g} electrodes.",
            f"Found {', '.join(self.seen)} in {source}.",
            f"The old model recognised {self.recognised_before:.0%} of that.",
            "The classifier and the gates were fitted anew"
            + (f", with the help of {self.wearings} wearings." if self.wearings > 1 else "."),
            self.unseen and f"Not seen, so only moved with the others: {', '.join(self.unseen)}.",
            self.unknown and f"Left out, as the model lacks them: {', '.join(self.unknown)}.",
        )
        return " ".join(sentence for sentence in sentences if isinstance(sentence, str))


def adapt(model: Model, recordings: Recording | Sequence[Recording]) -> tuple[Model, Adaptation]:
    """The model for how the electrodes sit in these recordings, and what was found.

    Recordings with labels are a touch-up: a second or two of each gesture. Recordings without are
    ordinary use. Raises EmgError, and says why, if the signal cannot be made sense of.
    """
    model.kept_examples("adapted")
    recordings = [recordings] if isinstance(recordings, Recording) else list(recordings)
    if not recordings:
        raise EmgError("There is no recording to adapt to. Give at least one.")
    for each in recordings:
        model.recipe.check_signal(model.rate, len(each.channels), each.name)
    recordings = [at_rate(in_order(each, model.channels), model.rate) for each in recordings]
    recordings = respelled(recordings, model.gestures)
    setup, matcher = todays_setup(model.setup, recordings), Matcher(model)
    labels = dict.fromkeys(name for each in recordings for name in each.gestures)
    if labels:
        today = read_touch_up(recordings, setup.recipe).of_gestures(model.gestures)
        wearings = _aligned(matcher, today)
    else:
        today, wearings = guess_labels(model, matcher, read_use(recordings, setup.recipe))
    turn, channels = wearings[0].turn, model.recipe.channels
    report = Adaptation(
        bool(labels),
        (turn.electrodes + channels / 2) % channels - channels / 2,
        turn.mirrored,
        tuple(name for name in model.gestures if name in today.gestures),
        tuple(name for name in model.gestures if name not in today.gestures),
        tuple(name for name in labels if name not in model.gestures),
        float(np.mean(list(model.recall(today).values()))),
        len(wearings),
    )
    examples = blended(model.recipe, wearings, today, setup.ring and not setup.recipe.unused)
    ignored = model.memory.ignored and turn.of_examples(model.recipe, model.memory.ignored)
    model = model.with_memory(earlier=remembering(model), ignored=ignored)
    return model.refitted(examples, _with_turned_reference(setup, turn)), report


def _aligned(matcher: Matcher, today: Examples) -> list[Wearing]:
    seen = [name for name in matcher.movements if name in today.gestures]
    if len(seen) < min(2, len(matcher.movements)):
        shown = f"only {seen[0]}" if seen else "no movement that the model has"
        raise EmgError(
            f"The touch-up shows {shown}. Record a second or two of each: "
            f"{', '.join(matcher.movements)}."
        )
    means = today.means(today.values)
    patterns = np.array([means[name] for name in seen])

    def cost(distances: Array, names: Sequence[str]) -> float:
        own = [distances[row, names.index(name)] for row, name in enumerate(seen) if name in names]
        return float(np.mean(own)) if own else np.inf

    wearings = matcher.align(patterns, cost)
    expected = matcher.expected(wearings)
    _check_touch_up(matcher, seen, patterns, np.array([expected[name] for name in seen]))
    return wearings


def _check_touch_up(matcher: Matcher, seen: list[str], today: Array, expected: Array) -> None:
    away = matcher.distances(today, expected)
    spread, usual = (matcher.distances(each, each).sum() for each in (today, expected))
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


def _with_turned_reference(setup: Setup, turn: Turn) -> Setup:
    if (reference := setup.recipe.reference) is None:
        return setup
    loud = np.maximum(reference.loud, turn.of_levels(np.array(reference.loud)))
    reference = replace(reference, loud=tuple(loud.tolist()))
    return replace(setup, recipe=replace(setup.recipe, reference=reference))
