"""Today's few examples, together with the many of earlier wearings moved to meet them."""

from dataclasses import replace

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST, parts_of
from emg_prosthesis.learning.examples import Examples, join_examples
from emg_prosthesis.signal.features.base import Kind
from emg_prosthesis.signal.recipe import Recipe

# One contraction is a noisy guide to the day. So a gesture moves only these shares of the way to
# it: in its sizes, in its finer features, and in its effort, which differs in each contraction.
_TRUST_SIZES, _TRUST_DETAIL, _TRUST_EFFORT = 0.6, 0.45, 0.5
# The share of what all movements changed in common that is the electrodes' doing, if at least this
# many were seen.
_TRUST_COMMON, _ENOUGH_GESTURES = 0.5, 3
# Today's share of each gesture, with one contraction and at most. More makes the hand readier to
# move, but in chores as well.
_SHARE, _MOST_SHARE = 0.38, 0.5


def blended(recipe: Recipe, old: Examples, today: Examples) -> Examples:
    """Move the old examples toward today's, and join the two. Any guess makes them all guesses."""
    counts = {name: len(set(today.contraction[today.gesture == name])) for name in old.gestures}
    counts[REST] = min(counts.get(REST, 0), 1)  # every contraction has one before it
    shares = {name: min(_repeated(_SHARE, count), _MOST_SHARE) for name, count in counts.items()}
    old = old.weighing({name: 1 - share for name, share in shares.items()})
    before, now = old.means(old.values), today.means(today.values)
    shifts = [now[name] - before[name] for name in now if name != REST]
    common = _TRUST_COMMON * np.sum(shifts, axis=0) / max(len(shifts), _ENOUGH_GESTURES)
    levels_before, levels_now = old.means(old.levels), today.means(today.levels)
    values, levels, gain = old.values.copy(), old.levels.copy(), recipe.feature_set.gain_direction()
    sizes = (gain != 0) | (recipe.layout.kind == Kind.LOG_COVARIANCE.value) | (recipe.band is None)
    changes = {
        name: common
        + _trusted(now[name] - before[name] - common, sizes, gain * (name != REST), counts[name])
        for name in now
    }
    for name in old.gestures:
        rows = old.gesture == name
        if name in now:
            # Today's own rows take the gesture's mean a part of the way already.
            done = shares[name] * (now[name] - before[name])
            values[rows] += (changes[name] - done) / (1 - shares[name])
        elif name != REST:  # a combination goes with its parts
            values[rows] += np.mean([changes.get(part, common) for part in parts_of(name)], axis=0)
        guides = [name] if name in now else [part for part in parts_of(name) if part in now]
        for guide in guides:
            ratio = (levels_now[guide] + 1e-30) / (levels_before[guide] + 1e-30)
            levels[rows] *= ratio ** (0.5 / len(guides))
    moved = replace(old, values=values, levels=levels, guessed=old.guessed | today.guessed.any())
    return join_examples([moved, today.weighing(shares)])


def _trusted(change: Array, sizes: Array, gain: Array, count: int) -> Array:
    effort = gain * (change @ gain) / (gain @ gain + 1e-12)
    trusts = [_repeated(each, count) for each in (_TRUST_SIZES, _TRUST_DETAIL, _TRUST_EFFORT)]
    return np.where(sizes, *trusts[:2]) * (change - effort) + trusts[2] * effort


def _repeated(share: float, count: int) -> float:
    """Return the share that `count` contractions deserve, if one deserves `share`."""
    worth = count * share
    return float(worth / (worth + 1 - share))
