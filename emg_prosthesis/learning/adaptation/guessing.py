"""Labelling ordinary use: which gesture each contraction was, on a day when all have moved.

The old model cannot be trusted window by window. But contractions of one gesture are alike within
a day, so they are grouped first, and the groups are then matched to the gestures one to one.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST, parts_of
from emg_prosthesis.learning.adaptation.contractions import find_contractions
from emg_prosthesis.learning.adaptation.matching import Matcher, Wearing, best_pairs
from emg_prosthesis.learning.examples import Examples, join_examples
from emg_prosthesis.learning.model import Model
from emg_prosthesis.signal.extractor import Frames

# Distances are in units of the usual one between two gestures.
#: Contractions nearer than this share of the two nearest gestures' distance are one gesture.
_SAME = 0.6
#: Two groups cannot be two gestures if they are nearer than this share of those gestures' distance.
_TOO_NEAR = 0.5
#: No wearing takes a gesture further than this, nor all of them further than the second.
_FARTHEST, _FARTHEST_ON_AVERAGE = 1.5, 1.2
#: The groups differ from each other as the gestures do, with at least this correlation. A chore has
#: contractions near every gesture too, but not in that order.
_LEAST_LIKENESS = 0.43
_MOST_CONTRACTIONS, _MOST_GROUPS = 300, 40
# Groups that are shorter or weaker than this, in seconds and as a share of the usual, are doubted.
_LONG_ENOUGH, _STRONG_ENOUGH, _DOUBT = 3.0, 0.7, 0.15
_HOW = "Use each gesture for two seconds or more, with rests between, or do a touch-up."


def guess_labels(model: Model, matcher: Matcher, frames: Frames) -> tuple[Examples, list[Wearing]]:
    """Today's examples, and the wearings turned to fit them."""
    use = find_contractions(frames, model.recipe, model.kept_examples("adapted"))
    if not use.contractions:
        raise EmgError(f"The signal has no contraction in it, only rest or noise. {_HOW}")
    parts, strengths = use.contractions[-_MOST_CONTRACTIONS:], use.strengths[-_MOST_CONTRACTIONS:]
    step = float(np.median(np.diff(frames.sample))) / model.rate
    seconds = step * np.array([len(rows) for rows in parts])
    means = np.array([frames.values[rows].mean(axis=0) for rows in parts])
    groups = _grouped(matcher, means, seconds)
    while True:
        patterns = np.array([np.average(means[g], axis=0, weights=seconds[g]) for g in groups])
        shortfall = [
            min(seconds[group].sum() / _LONG_ENOUGH, 1)
            * min(max(strengths[index] for index in group) / _STRONG_ENOUGH, 1)
            for group in groups
        ]
        names, wearings, away = _named(matcher, patterns, -_DOUBT * np.log(shortfall))
        if (twins := _twins(matcher, patterns, names)) is None:
            break
        groups[twins[0]] += groups.pop(twins[1])
    expected = matcher.expected(wearings)
    then = np.array([expected[name] for name in names.values()])
    _check(matcher, away, matcher.likeness(patterns[list(names)], then))
    found = [
        Examples.of(frames[parts[index]], name)
        for group, name in names.items()
        if away[name] < _FARTHEST
        for index in groups[group]
    ]
    found += [Examples.of(frames[rows], REST) for rows in use.rests if REST in model.gestures]
    examples = join_examples(found)
    return replace(examples, guessed=np.ones(len(examples), dtype=bool)), wearings


def _grouped(matcher: Matcher, means: Array, seconds: Array) -> list[list[int]]:
    """The contractions that are alike, with the longest groups first."""
    from scipy.cluster.hierarchy import fcluster, linkage

    if len(means) == 1:
        return [[0]]
    taught = np.array(list(matcher.taught.values()))
    nearest = np.sort(matcher.distances(taught, taught), axis=1)[:, 1]
    apart = matcher.distances(means, means)[np.triu_indices(len(means), 1)]
    labels = fcluster(linkage(apart, "average"), _SAME * np.median(nearest), "distance")
    groups = [np.flatnonzero(labels == label).tolist() for label in np.unique(labels)]
    return sorted(groups, key=lambda group: -seconds[group].sum())[:_MOST_GROUPS]


def _named(
    matcher: Matcher, patterns: Array, doubts: Array
) -> tuple[dict[int, str], list[Wearing], dict[str, float]]:
    """The gesture of each group that has one, the wearings, and how far each gesture has moved."""

    def cost(distances: Array, names: Sequence[str]) -> float:
        pairs = best_pairs(distances, doubts)
        return float(np.mean([distances[pair] + doubts[pair[0]] for pair in pairs]))

    wearings = matcher.align(patterns, cost)
    expected = matcher.expected(wearings)
    distances = matcher.distances(patterns, np.array([expected[n] for n in matcher.movements]))
    pairs = best_pairs(distances, doubts)
    names = {group: matcher.movements[gesture] for group, gesture in pairs}
    return names, wearings, {names[pair[0]]: float(distances[pair]) for pair in pairs}


def _twins(matcher: Matcher, patterns: Array, names: dict[int, str]) -> tuple[int, int] | None:
    """The two groups that are most surely one gesture, although they got two names."""

    def ratio(pair: tuple[int, int]) -> float:
        today = patterns[list(pair)]
        taught = np.array([matcher.taught[names[group]] for group in pair])
        now, then = (matcher.distances(both[:1], both[1:])[0, 0] for both in (today, taught))
        return float(now / min(then, 1.0))

    twins = min(combinations(sorted(names), 2), key=ratio, default=None)
    return twins if twins is not None and ratio(twins) < _TOO_NEAR else None


def _check(matcher: Matcher, away: dict[str, float], likeness: float) -> None:
    unlike = len(away) > 2 and likeness < _LEAST_LIKENESS
    if unlike or np.median(list(away.values())) > _FARTHEST_ON_AVERAGE:
        raise EmgError(
            "The signal does not look like this model's gestures, however the electrodes sit. "
            "Check that it is this wearer making them, and not other work, or do a touch-up."
        )
    seen = sum(far < _FARTHEST for far in away.values())
    known = sum(len(parts_of(name)) == 1 for name in matcher.movements) or len(matcher.movements)
    if seen < min(known, max(2, (known + 1) // 2), 5):
        kinds = "one gesture" if seen == 1 else f"{seen} gestures"
        raise EmgError(f"The signal shows only {kinds} of the model's {known}, or noise. {_HOW}")
