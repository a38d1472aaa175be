"""What the gates compare with, learned from the wearer's own calibration."""

from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.learning.examples import contraction_folds
from emg_prosthesis.learning.ignoring import Veto
from emg_prosthesis.learning.recognizer import Lesson
from emg_prosthesis.learning.reduction.projection import (
    balanced,
    class_means,
    inverse_spread,
    scatter,
)
from emg_prosthesis.signal.recipe import Recipe

_FAMILIAR_FEATURES = ("log_mav", "log_level")
_SHRINKAGE = 0.015
# Effort may differ by this many factors of e without a gesture becoming unfamiliar.
_GAIN_SPREAD = 0.7
_FOLDS = 3
# What unseen repetitions add to the distance, for a calibration too short to measure it.
_UNSEEN = 2.0
# The parts of a combination share muscles, so a lean to one of them shows only about half its size.
_LEANING = 2.0
# Mistakes for a gesture may come to this share of one gesture's windows. No gesture needs a higher
# score than the second, or one that is often mistaken could not be used at all.
_MISTAKES, _HIGHEST_SCORE = 0.08, 0.75


@dataclass(frozen=True, eq=False)
class Thresholds:
    """A gesture's effort is 0 at rest and 1 at its usual contraction."""

    #: (channels), and (gestures, channels): effort is (levels - rest_levels) @ a gesture's row.
    rest_levels: Array
    effort_weights: Array
    #: Per gesture: the most that rest gives, and what gives full speed.
    least_effort: Array
    full_effort: Array
    #: Per gesture: nearly all its own windows scored more.
    least_confidence: Array
    #: values[columns] @ whitening, less a gesture's row of `patterns`, is how a window differs.
    columns: Array
    whitening: Array
    patterns: Array
    #: Per gesture: the usual square of that difference, in a repetition that was not learned from.
    usual_distance: Array
    #: For each combination of gestures: its label, and a row like `effort_weights`' for each part.
    part_weights: tuple[tuple[int, Array], ...] = ()
    #: What tells each gesture from the activity that the wearer wants ignored.
    veto: Veto | None = None
    #: Per gesture: other movements were often taken for it with a lower score than this.
    mistaken_below: Array | None = None

    def distances(self, values: Array, labels: Array | int) -> Array:
        """Of windows from their gestures' patterns, in units of the usual distance."""
        apart = values[:, self.columns] @ self.whitening - self.patterns[labels]
        return np.square(apart).sum(axis=1) / self.usual_distance[labels]


def learn_thresholds(lesson: Lesson, levels: Array, scores: Array) -> Thresholds:
    """`scores` are the recognizer's for the lesson's own windows."""
    labels, classes = lesson.labels, range(scores.shape[1])
    recognised = scores.argmax(axis=1) == labels
    # Windows that were taken for something else are mostly those before the wearer reacted.
    kept = recognised | (np.bincount(labels, recognised) < 0.3 * np.bincount(labels))[labels]
    weights = balanced(labels, lesson.weights * np.where(kept, 1, 1e-9))

    def quantiles(values: Array, share: float) -> Array:
        return np.array(
            [_quantile(values[labels == k], weights[labels == k], share) for k in classes]
        )

    rest_levels, effort_weights = _effort_scale(levels, labels, weights, lesson.rest)
    efforts = (levels - rest_levels) @ effort_weights.T
    own_effort = efforts[np.arange(len(labels)), labels]
    resting = labels == lesson.rest
    idle = [_quantile(efforts[resting, k], weights[resting], 0.95) for k in classes]
    least = np.minimum(np.maximum(idle, 0.15), np.maximum(quantiles(own_effort, 0.05), 0.05))
    full = np.maximum(quantiles(own_effort, 0.85), least + 0.1)
    confidence = np.clip(quantiles(scores[np.arange(len(labels)), labels], 0.02), 0.4, 0.6)

    columns = pattern_columns(lesson.recipe)
    values = lesson.values[:, columns]
    gain = lesson.recipe.feature_set.gain_direction()[columns]
    whitening, patterns = _whitened_patterns(values, labels, weights, gain)
    distances = _unseen_distances(values, labels, weights, gain, lesson.contractions)
    usual = quantiles(distances, 0.5)
    # Half the gesture's own and half that of all, because each rests on few contractions.
    usual = np.maximum(np.sqrt(usual * np.median(usual)), 0.1)
    rises = class_means(levels, labels, weights) - rest_levels
    parts = tuple(
        (label, _part_weights(rises[label], effort_weights[label], effort_weights[list(own)]))
        for label, own in lesson.combinations
    )
    gates = (least, full, confidence, columns, whitening, patterns, usual)
    return Thresholds(rest_levels, effort_weights, *gates, parts)


def mistaken_below(lesson: Lesson, unseen_scores: Array) -> Array:
    """From each window's scores by a model that had not learned its contraction, or else zeros."""
    choices, confidence = unseen_scores.argmax(axis=1), unseen_scores.max(axis=1)
    wrong = (choices != lesson.labels) & (lesson.labels != lesson.rest)
    count, found = unseen_scores.shape[1], []
    for label in range(count):
        rows = wrong & (choices == label)
        share = count * lesson.weights[rows].sum()
        often = share > _MISTAKES
        found.append(
            often and _quantile(confidence[rows], lesson.weights[rows], 1 - _MISTAKES / share)
        )
    return np.minimum(found, _HIGHEST_SCORE)


def pattern_columns(recipe: Recipe) -> Array:
    """The channels' sizes show an unfamiliar pattern best: the other features are too noisy."""
    columns = np.flatnonzero(log_sizes(recipe))
    return columns if len(columns) else np.arange(len(recipe.layout))


def log_sizes(recipe: Recipe) -> Array:
    """Return which of the values are the logarithm of a channel's size."""
    names = [name.partition("(")[0] for name in recipe.layout.name.tolist()]
    return np.isin(names, _FAMILIAR_FEATURES)


def whitening_for(covariance: Array, scale: Array, gain: Array, shrinkage: float) -> Array:
    """The matrix after which usual differences have a size of 1, and effort counts for little."""
    covariance = covariance * np.outer(scale, scale) + shrinkage * np.eye(len(scale))
    covariance += _GAIN_SPREAD**2 * np.outer(gain * scale, gain * scale)
    return np.linalg.inv(np.linalg.cholesky(covariance)).T * scale[:, None]


def _quantile(values: Array, weights: Array, share: float) -> float:
    if not len(values):
        return 0.0
    order = np.argsort(values)
    total = np.cumsum(weights[order])
    return float(values[order[np.searchsorted(total, share * total[-1])]])


def _effort_scale(
    levels: Array, labels: Array, weights: Array, rest: int | None
) -> tuple[Array, Array]:
    means = class_means(levels, labels, weights)
    rest_levels = np.zeros(levels.shape[1]) if rest is None else means[rest]
    # Each channel counts relative to its usual level, so that one with more gain does not rule.
    usual = means.mean(axis=0)
    unit = np.divide(1, usual, out=np.zeros_like(usual), where=usual > 0)
    rise = (means - rest_levels) * unit
    return rest_levels, rise * unit / ((rise**2).sum(axis=1, keepdims=True) + 1e-12)


def _part_weights(rise: Array, whole: Array, parts: Array) -> Array:
    """Each part's effort is 1 in the usual combination, and grows as the pattern leans its way."""
    usual = np.maximum(parts @ rise, 0.2)[:, None]
    leaning = parts / usual - np.outer(parts @ rise / usual[:, 0], whole)
    return whole + _LEANING * (leaning - leaning.mean(axis=0))


def _whitened_patterns(
    values: Array, labels: Array, weights: Array, gain: Array
) -> tuple[Array, Array]:
    means, scale = class_means(values, labels, weights), inverse_spread(values, labels, weights)
    whitening = whitening_for(scatter(values - means[labels], weights), scale, gain, _SHRINKAGE)
    return whitening, means @ whitening


def _unseen_distances(
    values: Array, labels: Array, weights: Array, gain: Array, contractions: Array
) -> Array:
    """Each window's squared distance from its gesture, as learned without its contraction."""

    def distances(learned: Array, rows: Array) -> Array:
        share = balanced(labels[learned], weights[learned])
        whitening, patterns = _whitened_patterns(values[learned], labels[learned], share, gain)
        return ((values[rows] @ whitening - patterns[labels[rows]]) ** 2).sum(axis=1)

    everything = np.ones(len(labels), dtype=bool)
    found = _UNSEEN * distances(everything, everything)
    fold = contraction_folds(labels, contractions, _FOLDS)
    for held in range(fold.max() + 1):
        found[fold == held] = distances(fold != held, fold == held)
    return found
