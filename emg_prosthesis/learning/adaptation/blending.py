"""Today's few examples, together with the many of earlier wearings moved to meet them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST, parts_of
from emg_prosthesis.learning.adaptation.matching import Wearing
from emg_prosthesis.learning.examples import Examples, join_examples
from emg_prosthesis.signal.features.base import Kind
from emg_prosthesis.signal.recipe import Recipe

# One contraction is a noisy guide to the day. So a gesture moves only these shares of the way to
# it: in its sizes, in its finer features, and in its effort, which differs in each contraction.
_TRUST_SIZES, _TRUST_DETAIL, _TRUST_EFFORT = 0.6, 0.45, 0.5
# The share of what all movements changed in common that is the electrodes' doing.
_TRUST_COMMON = 0.5
# Today's share of each gesture: with labels, and with guesses. More makes the hand readier to
# move, but in chores as well.
_LABELLED_SHARE, _GUESSED_SHARE = 0.38, 0.3
# How far off a band's angle may be, in electrodes.
_DOUBT = 0.15


def blended(recipe: Recipe, wearings: Sequence[Wearing], today: Examples, ring: bool) -> Examples:
    old = join_examples(
        wearing.turn.of_examples(recipe, wearing.examples, _DOUBT * ring).weighing(wearing.weight)
        for wearing in wearings
    )
    share = _GUESSED_SHARE if today.guessed.any() else _LABELLED_SHARE
    old = old.weighing(1 - share)
    before, now = old.means(old.values), today.means(today.values)
    common = _TRUST_COMMON * np.mean([now[g] - before[g] for g in now if g != REST], axis=0)
    levels_before, levels_now = old.means(old.levels), today.means(today.levels)
    values, levels, gain = old.values.copy(), old.levels.copy(), recipe.feature_set.gain_direction()
    sizes = (gain != 0) | (recipe.layout.kind == Kind.LOG_COVARIANCE.value) | (recipe.band is None)
    changes = {
        name: _trusted(now[name] - before[name] - common, sizes, gain * (name != REST)) + common
        for name in now
    }
    for name in old.gestures:
        rows = old.gesture == name
        if name in now:
            # Today's own rows take the gesture's mean a part of the way already.
            done = share * (now[name] - before[name])
            values[rows] += (changes[name] - done) / (1 - share)
        elif name != REST:  # a combination goes with its parts
            values[rows] += np.mean([changes.get(part, common) for part in parts_of(name)], axis=0)
        guides = [name] if name in now else [part for part in parts_of(name) if part in now]
        for guide in guides:
            ratio = (levels_now[guide] + 1e-30) / (levels_before[guide] + 1e-30)
            levels[rows] *= ratio ** (0.5 / len(guides))
    moved = replace(old, values=values, levels=levels)
    return join_examples([moved, today.weighing(share)])


def _trusted(change: Array, sizes: Array, gain: Array) -> Array:
    effort = gain * (change @ gain) / (gain @ gain + 1e-12)
    return np.where(sizes, _TRUST_SIZES, _TRUST_DETAIL) * (change - effort) + _TRUST_EFFORT * effort
