"""Checking a model on contractions that it has not learned from."""

from collections.abc import Collection, Container
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.model import Model, Review, unseen_scores

_ALIKE_SHARE = 0.15
# A model is near chance unless it gets this share of the way from chance to all right.
_NEAR_CHANCE = 0.25


class HeldOut(NamedTuple):
    """How a model did on contractions that were left out of its training, each in turn."""

    review: Review
    #: For each gesture that has several contractions, the share of its windows recognised.
    recalls: dict[str, float]


def rms_error(scores: Array, label: int) -> float:
    """Of (windows, gestures) scores against the gesture's one-hot teacher vector."""
    return float(np.sqrt(np.mean((scores - np.eye(scores.shape[1])[label]) ** 2)))


def reviewed(model: Model) -> Model:
    """The model with a review of each gesture that has more than one contraction."""
    return model.with_memory(review=held_out(model).review)


def reviewed_again(model: Model, gestures: Collection[str]) -> Model:
    """Review these newly recorded gestures, and the others too unless the model was adapted.

    After a touch-up, those have one contraction of today, which earlier wearings cannot judge.
    """
    if not model.setup.adapted:
        return reviewed(model)
    examples, old = model.kept_examples("reviewed"), model.memory.review
    # A gesture that has one contraction is always learned from, and never judged.
    as_one = -1 - examples.indices(model.gestures)
    numbers = np.where(np.isin(examples.gesture, list(gestures)), examples.contraction, as_one)
    new = held_out(model.with_memory(examples=replace(examples, contraction=numbers))).review
    errors = tuple(entry for entry in old.errors if entry[0] not in gestures)
    alike = tuple(pair for pair in old.alike if not set(pair) & set(gestures))
    return model.with_memory(review=Review(errors + new.errors, alike + new.alike))


def held_out(model: Model) -> HeldOut:
    if (examples := model.memory.examples) is None:
        return HeldOut(model.memory.review, {})
    labels, count = examples.indices(model.gestures), len(model.gestures)
    scores, checked = unseen_scores(model.setup, examples, model.gestures)
    errors, taken_for = [], np.zeros((count, count))
    for label in np.unique(labels[checked]):
        own = scores[labels == label]
        errors.append((model.gestures[label], rms_error(own, label)))
        taken_for[label] = np.bincount(own.argmax(axis=1), minlength=count) / len(own)
    alike = [
        (model.gestures[first], model.gestures[second])
        for first, second in combinations(range(count), 2)
        if max(taken_for[first, second], taken_for[second, first]) > _ALIKE_SHARE
    ]
    recalls = {model.gestures[k]: float(taken_for[k, k]) for k in np.unique(labels[checked])}
    return HeldOut(Review(tuple(errors), tuple(alike)), recalls)


def is_near_chance(recalls: dict[str, float], gestures: tuple[str, ...]) -> bool:
    """Rest is easy to tell, so the movements must also beat chance among themselves."""
    movements = [recall for name, recall in recalls.items() if name != REST]
    cases = [(list(recalls.values()), len(gestures)), (movements, len(set(gestures) - {REST}))]
    return any(
        np.mean(own) < 1 / count + _NEAR_CHANCE * (1 - 1 / count)
        for own, count in cases
        if own and count > 1
    )


def unchecked(model: Model, gestures: Container[str]) -> Model:
    """Return the model with no claim that these gestures have been learned."""
    review = model.memory.review
    errors = tuple(entry for entry in review.errors if entry[0] not in gestures)
    return model.with_memory(review=replace(review, errors=errors))


def alike_advice(review: Review) -> str:
    """Empty if no gestures are too alike."""
    pairs = "; ".join(f"{first} and {second}" for first, second in review.alike[:5])
    return pairs and f"Too alike: {pairs}. Make them more distinct, or drop one."
