"""One verdict for each gesture, which names the likeliest cause of its errors."""

from typing import NamedTuple

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.coaching.patterns import usual_levels
from emg_prosthesis.learning.model import Model

# The verdicts of the GestureReview message.
GOOD, UNCHECKED, WEAK, ALIKE = "good", "unchecked", "weak", "alike"
UNSTEADY, ELECTRODE = "unsteady", "electrode"
#: The share of its unseen windows that a good gesture may lose to the others.
MOST_LOST = 0.1
# Multiples of an electrode's level at rest: of a faint gesture, and of an electrode on no muscle.
_FAINT, _SILENT = 2.0, 1.5
# The only two electrodes sit on one muscle if their levels correlate this well.
_SAME_MUSCLE = 0.97
# A gesture differs between rounds if they lie this many times as far apart as the others' do.
_UNSTEADY = 2.0


class Verdict(NamedTuple):
    verdict: str
    #: The gesture that it is taken for.
    other: str = ""
    #: The electrode to move, counted from 1.
    electrode: int = 0


def verdicts(model: Model) -> dict[str, Verdict]:
    """Empty for a model that keeps no examples."""
    if (examples := model.memory.examples) is None:
        return {}
    usual, errors = usual_levels(examples), dict(model.memory.review.errors)
    rest = usual.get(REST)
    gains = {} if rest is None else {n: row / np.maximum(rest, 1e-300) for n, row in usual.items()}
    movements = examples.levels[examples.gesture != REST]
    misplaced = _misplaced_electrode(gains, movements, model.recipe.unused)
    spreads = _spreads(model)

    def judge(name: str) -> Verdict:
        others = [b if a == name else a for a, b in model.memory.review.alike if name in (a, b)]
        if name == REST:
            others = []  # it is the other gesture that is too weak
        # A window that goes to another gesture is wrong by 1 in two of its scores.
        lost = errors.get(name, 0.0) ** 2 * len(model.gestures) / 2
        if not others and lost <= MOST_LOST:
            return Verdict(GOOD if name in errors else UNCHECKED)
        if name == REST:
            return Verdict(UNSTEADY)
        if REST in others or (name in gains and gains[name].max() < _FAINT):
            return Verdict(WEAK)
        usual_spread = [spread for n, spread in spreads.items() if n not in (name, REST)]
        if usual_spread and spreads.get(name, 0.0) > _UNSTEADY * np.median(usual_spread):
            return Verdict(UNSTEADY)
        if misplaced:
            return Verdict(ELECTRODE, electrode=misplaced)
        return Verdict(ALIKE, others[0]) if others else Verdict(UNSTEADY)

    return {name: judge(name) for name in model.gestures}


def _spreads(model: Model) -> dict[str, float]:
    """For each gesture that was made more than once: how far its oddest round lies from it."""
    examples, thresholds = model.kept_examples(""), model.thresholds
    if thresholds is None:
        return {}
    patterns, spreads = examples.values[:, thresholds.columns] @ thresholds.whitening, {}
    for name in model.gestures:
        own, numbers = (
            patterns[examples.gesture == name],
            examples.contraction[examples.gesture == name],
        )
        rounds = np.array([own[numbers == number].mean(axis=0) for number in np.unique(numbers)])
        if len(rounds) > 1:
            spreads[name] = float(np.linalg.norm(rounds - rounds.mean(axis=0), axis=1).max())
    return spreads


def _misplaced_electrode(gains: dict[str, Array], levels: Array, unused: tuple[int, ...]) -> int:
    """One that no gesture reaches, or that only repeats another. 0 if there is none."""
    in_use = [index for index in range(levels.shape[1]) if index not in unused]
    if not gains or len(in_use) < 2:
        return 0
    best = np.max(list(gains.values()), axis=0)[in_use]
    if best.min() < _SILENT and best.max() >= 2 * _FAINT:
        return in_use[best.argmin()] + 1
    if len(in_use) > 2 or len(gains) < 3:
        return 0
    with np.errstate(all="ignore"):
        likeness = np.corrcoef(levels[:, in_use].T)[0, 1]
    return in_use[best.argmin()] + 1 if likeness > _SAME_MUSCLE else 0
