"""The default system: covariance and shape features, a discriminant projection, and an ANFIS."""

from dataclasses import replace

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.learning.anfis.clustering import squared_distances
from emg_prosthesis.learning.anfis.rulebase import AnfisSettings, RuleBase, fit_rule_base
from emg_prosthesis.learning.presets.base import Preset, Signal
from emg_prosthesis.learning.recognizer import Lesson
from emg_prosthesis.learning.reduction.projection import (
    balanced,
    class_means,
    discriminant_projection,
    inverse_spread,
)
from emg_prosthesis.signal.recipe import Recipe
from emg_prosthesis.signal.windows import WINDOW_SECONDS

BAND = (10.0, 450.0)
_FEW_CHANNELS = 4
# From here on, where the activity is tells the gestures apart, and finer detail only overfits.
_ENOUGH_CHANNELS = 8
# Pairs grow with the square of the channels, so a large array is looked at in groups.
_MANY_CHANNELS, _GROUP = 16, 8
# How far other efforts are imagined: as a share of the way to rest, and beyond the gesture.
_WEAKER, _STRONGER = 0.22, 0.18
# A combination is expected at the mean of its parts, and this much louder.
_BLEND_GAIN = 0.2
# That blend is worth so many contractions: on how the parts are mixed, and on all else.
_WORTH_ON_THE_MIX, _WORTH_ELSEWHERE = 0.43, 1.2
# Below this share of a contraction's level, an envelope shows its sensor's offset and little else.
_ENVELOPE_FLOOR = 0.1


def default_recipe(signal: Signal) -> Recipe:
    window = max(2, int(WINDOW_SECONDS * signal.rate + 1e-6))
    if signal.envelope:
        # A power of two, so that a wearer's calibrations mostly share one recipe.
        floor = 2.0 ** round(np.log2(_ENVELOPE_FLOOR * signal.level))
        names = tuple(f"{name}(floor={floor!r})" for name in ("log_level", "share", "trend"))
        return Recipe(signal.rate, signal.channels, names, window, None, 0.0)
    few = signal.channels <= _FEW_CHANNELS
    pairs = ("log_covariance(differences=2)", "lead") if few else ("log_covariance",)
    group = _GROUP if signal.channels > _MANY_CHANNELS else 0
    spectrum = ("log_band_power", "ar") if signal.channels < _ENOUGH_CHANNELS else ("ar",)
    features = (*pairs, "log_mav", "asymmetry", *spectrum)
    return Recipe(signal.rate, signal.channels, features, window, BAND, signal.mains, group)


def shrinkage_for(lesson: Lesson) -> float:
    """More channels mean more features from the same few contractions.

    The fine correlations between features differ from day to day, and the more so the more of them.
    """
    usual = float(np.clip(0.025 * lesson.recipe.channels, 0.05, 0.3))
    if lesson.adapted:
        return min(usual * (1 + lesson.values.shape[1] / 16), 2.0)
    return 7 * usual if lesson.combinations else usual


def fit_default(lesson: Lesson) -> RuleBase:
    # Many channels part the calibration's own windows so well that more epochs only overfit.
    epochs = 0 if lesson.quick else 3 if lesson.recipe.channels <= _FEW_CHANNELS else 1
    settings = AnfisSettings(shrinkage=shrinkage_for(lesson), epochs=epochs)
    if lesson.recipe.channels >= _ENOUGH_CHANNELS:
        settings = replace(settings, width=9.0, ridge=0.06)
    if lesson.adapted:  # narrower sets let each wearing keep rules of its own
        settings = replace(settings, width=4.0)
    scale = inverse_spread(lesson.values, lesson.labels, lesson.weights)
    kept = ~_out_of_step(lesson, scale)
    values, labels = lesson.values[kept], lesson.labels[kept]
    weights = balanced(labels, lesson.weights[kept])
    scale = inverse_spread(values, labels, weights)
    values = _toward_their_parts(values, labels, weights, scale, lesson)
    values = _at_other_efforts(values, labels, weights, lesson)
    return fit_rule_base(values, labels, weights, scale, settings)[0]


def _out_of_step(lesson: Lesson, scale: Array) -> Array:
    """Windows in which the wearer had not yet begun a gesture, or not yet come to rest."""
    values, labels, weights = lesson.values, lesson.labels, lesson.weights
    if lesson.rest is None:
        return np.zeros(len(labels), dtype=bool)
    inputs = discriminant_projection(values, labels, weights, scale, 0.3)(values)
    nearest = squared_distances(inputs, class_means(inputs, labels, weights)).argmin(axis=1)
    odd = (nearest == lesson.rest) != (labels == lesson.rest)
    # A contraction that is mostly so was meant that way: a faint gesture, or a movement to ignore.
    group = np.unique(lesson.contractions * (labels.max() + 1) + labels, return_inverse=True)[1]
    return odd & (np.bincount(group, odd) < 0.5 * np.bincount(group))[group]


def _toward_their_parts(
    values: Array, labels: Array, weights: Array, scale: Array, lesson: Lesson
) -> Array:
    """A combination is often recorded only once, so its parts help to say where it usually lies.

    How much of each part it has is mostly the wearer's habit, and what neither explains is chance.
    """
    if not lesson.combinations:
        return values
    values, means = values.copy(), class_means(values, labels, weights)
    louder = lesson.recipe.feature_set.gain_direction() * values.any(axis=0)
    origin = means.mean(axis=0) if lesson.rest is None else means[lesson.rest]
    for label, parts in lesson.combinations:
        count = len(np.unique(lesson.contractions[lesson.labels == label]))
        apart = means[label] - means[list(parts)].mean(axis=0) - _BLEND_GAIN * louder
        ways = np.vstack([means[list(parts)] - origin, louder])
        mix = np.linalg.lstsq((ways * scale).T, apart * scale, rcond=None)[0] @ ways
        for difference, worth in ((mix, _WORTH_ON_THE_MIX), (apart - mix, _WORTH_ELSEWHERE)):
            values[labels == label] -= difference * worth / (count + worth)
    return values


def _at_other_efforts(values: Array, labels: Array, weights: Array, lesson: Lesson) -> Array:
    """Every other window, moved to where a weaker or a stronger contraction would put it."""
    random, recipe = np.random.default_rng(0), lesson.recipe
    moved = (np.arange(len(labels)) % 2 == 1) & (labels != lesson.rest)
    # With two channels, loudness is much of what tells gestures apart, so it is left alone.
    gain = np.clip(
        0.05 * (recipe.channels - 2), 0, 0.12 if lesson.adapted or lesson.combinations else 0.45
    )
    if recipe.band is None and recipe.channels > 2:  # an envelope has no other clue to effort
        gain = max(gain, 0.2)
    direction = recipe.feature_set.gain_direction() * values.any(axis=0)
    values = values.copy()
    if lesson.rest is not None:
        means = class_means(values, labels, weights)
        share = random.uniform(-_STRONGER, _WEAKER, moved.sum())
        values[moved] += share[:, None] * (means[lesson.rest] - means)[labels[moved]]
    values[moved] += random.normal(0, gain, moved.sum())[:, None] * direction
    return values


DEFAULT = Preset(default_recipe, fit_default, RuleBase)
