"""Checking a model on contractions that it has not learned from."""

from itertools import combinations

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.learning.model import Model, Review, unseen_scores

_ALIKE_SHARE = 0.15


def rms_error(scores: Array, label: int) -> float:
    """Of (windows, gestures) scores against the gesture's one-hot teacher vector."""
    return float(np.sqrt(np.mean((scores - np.eye(scores.shape[1])[label]) ** 2)))


def reviewed(model: Model) -> Model:
    """The model with a review of each gesture that has more than one contraction."""
    if (examples := model.memory.examples) is None:
        return model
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
    return model.with_memory(review=Review(tuple(errors), tuple(alike)))


def alike_advice(review: Review) -> str:
    """Empty if no gestures are too alike."""
    pairs = "; ".join(f"{first} and {second}" for first, second in review.alike[:5])
    return pairs and f"Too alike: {pairs}. Make them more distinct, or drop one."
