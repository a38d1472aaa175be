"""Learning to hold the hand through activity that the wearer has asked to be ignored.

The classifier is left as it is, so no gesture is recognised any worse. Instead each gesture gets a
linear test between its own windows and the ignored ones that were taken for it.
"""

from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.learning.examples import contraction_folds
from emg_prosthesis.learning.recognizer import Lesson
from emg_prosthesis.learning.reduction.projection import inverse_spread, scatter

#: The windows to ignore that a model keeps.
MOST_IGNORED = 3000
_FEWEST_WINDOWS = 8
_SHRINKAGE = 0.5
# At most this share of a gesture's own windows may look ignored, in a contraction not learned from.
_OWN_SHARE = 0.1
_FOLDS = 3


@dataclass(frozen=True, eq=False)
class Veto:
    """values @ weights + offsets, (windows, gestures), is above 0 for what is to be ignored."""

    weights: Array
    offsets: Array


def learn_veto(lesson: Lesson, ignored: Array, taken_for: Array) -> Veto:
    """`ignored` has the features of the windows to ignore, and `taken_for` their labels."""
    count = lesson.labels.max() + 1
    weights, offsets = np.zeros((ignored.shape[1], count)), np.full(count, -1.0)
    scale = inverse_spread(lesson.values, lesson.labels, lesson.weights)
    fold = contraction_folds(lesson.labels, lesson.contractions, _FOLDS)
    for label in range(count):
        others = ignored[taken_for == label] * scale
        if label == lesson.rest or len(others) < _FEWEST_WINDOWS:
            continue
        own, own_fold = lesson.values[lesson.labels == label] * scale, fold[lesson.labels == label]
        covariance = (_covariance(own) + _covariance(others)) / 2 + _SHRINKAGE * np.eye(len(scale))
        inverse = np.linalg.inv(covariance)
        direction, offset = _test(inverse, own, others)
        unseen = own @ direction + offset
        for held in range(own_fold.max() + 1):
            part_direction, part_offset = _test(inverse, own[own_fold != held], others)
            unseen[own_fold == held] = own[own_fold == held] @ part_direction + part_offset
        weights[:, label] = direction * scale
        offsets[label] = offset - max(0.0, float(np.quantile(unseen, 1 - _OWN_SHARE)))
    return Veto(weights, offsets)


def _covariance(rows: Array) -> Array:
    return scatter(rows - rows.mean(axis=0), np.full(len(rows), 1 / len(rows)))


def _test(inverse: Array, own: Array, others: Array) -> tuple[Array, float]:
    """It gives -1 at the gesture's mean, and 1 at that of the others."""
    near, far = own.mean(axis=0), others.mean(axis=0)
    direction = inverse @ (far - near)
    direction *= 2 / (direction @ (far - near) + 1e-12)
    return direction, float(-direction @ (near + far) / 2)
