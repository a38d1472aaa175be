"""A model's gestures and rules in terms of the electrodes.

A rule works on inputs that mix all the features. What is said of it here describes the examples on
which it fires most, and is not the rule itself.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST, spoken
from emg_prosthesis.learning.examples import Examples
from emg_prosthesis.learning.model import Model

CAVEAT = "Each sentence describes the examples on which its rule fires most. It is not the rule."
#: These are shares of the most that any gesture raises an electrode.
STRONG, QUIET, _LEEWAY = 0.66, 0.2, 0.15
_SIZES = ("quiet", "medium", "strong")
# These are shares of a gesture's usual effort.
_LIGHT, _HARD = 0.8, 1.2
_MOST_LISTED, _DESCRIBED_WINDOWS = 4, 40


@dataclass(frozen=True, eq=False)
class RuleMeaning:
    gesture: str
    #: Such as "flexor strong and extensor quiet".
    pattern: str
    #: For each electrode, 0 is its level at rest and 1 its level in its strongest gesture.
    shares: Array
    #: A share of the gesture's usual effort. Rest has None.
    effort: float | None
    #: Where most of its examples were recorded. It is empty if that is not known.
    origin: str

    @property
    def sentence(self) -> str:
        return f"{self.pattern}: {spoken(self.gesture)}"

    @property
    def circumstances(self) -> str:
        """Gives the effort and the origin in brackets, to follow the sentence, or nothing."""
        words = []
        if self.effort is not None:
            size = "light" if self.effort < _LIGHT else "strong" if self.effort > _HARD else "usual"
            words.append(f"{size} effort")
        words += [f"mostly from {self.origin}"] * bool(self.origin)
        return f" ({'; '.join(words)})" if words else ""


def usual_levels(examples: Examples) -> dict[str, Array]:
    """Returns each gesture's level on each electrode."""
    return examples.means(examples.levels)


def level_shares(examples: Examples, levels: Array) -> Array:
    """Scales (..., channels) levels from 0 at rest to 1 in each electrode's strongest gesture."""
    usual = usual_levels(examples)
    rest = usual.get(REST, np.zeros(levels.shape[-1]))
    rises: Array = np.max(list(usual.values()), axis=0) - rest
    # An electrode that hardly responds must not look strong for want of a comparison.
    return np.asarray((levels - rest) / (np.maximum(rises, 0.25 * rises.max()) + 1e-300))


def rule_meanings(model: Model) -> list[RuleMeaning]:
    """Describes each rule. A Mamdani system's rules name their muscles, and need none of this."""
    examples, thresholds = model.memory.examples, model.thresholds
    if examples is None or thresholds is None:
        return []
    if not (rules := model.recognizer.rules(model.gestures)):
        return []
    strengths = model.recognizer.recognise(examples.values)[1]
    shares, meanings = level_shares(examples, examples.levels), []
    # In a short calibration, so many windows would be most of a gesture.
    count = int(np.clip(len(examples) // (4 * len(rules)), 1, _DESCRIBED_WINDOWS))
    for rule, own in zip(rules, strengths.T, strict=True):
        rows = np.argpartition(-own, count - 1)[:count]
        usual, effort = np.median(shares[rows], axis=0), None
        if rule.gesture != REST:
            weights = thresholds.effort_weights[model.gestures.index(rule.gesture)]
            effort = float(np.median((examples.levels[rows] - thresholds.rest_levels) @ weights))
        origins = np.where(examples.guessed[rows], "ordinary use", examples.origin[rows]).tolist()
        pattern = in_electrodes(shares[rows], model.channels)
        meanings.append(RuleMeaning(rule.gesture, pattern, usual, effort, _commonest(origins)))
    return meanings


def rules_in_electrodes(model: Model) -> list[str]:
    """Says for each rule when it fires, for a place that shows its gesture anyway."""
    if meanings := rule_meanings(model):
        return [each.pattern + each.circumstances for each in meanings]
    return [rule.text for rule in model.recognizer.rules(model.gestures)]


def in_electrodes(shares: Array, names: Sequence[str]) -> str:
    """Words (windows, channels) shares, as in "ch3 strong; ch7 quiet; the others medium".

    An electrode on which the windows clearly differ gets a range, such as "medium to strong".
    """
    low, usual, high = np.percentile(shares, [10, 50, 90], axis=0)
    ends = np.minimum(low + _LEEWAY, usual), np.maximum(high - _LEEWAY, usual)
    ranges = list(zip(*(np.digitize(end, [QUIET, STRONG]).tolist() for end in ends), strict=True))
    groups = {
        " to ".join(dict.fromkeys(_SIZES[end] for end in span)): [
            name for name, own in zip(names, ranges, strict=True) if own == span
        ]
        for span in sorted(set(ranges), key=lambda span: (-sum(span), span))
    }
    largest = max(groups, key=lambda size: len(groups[size]))
    if len(groups) == 1 and len(names) > 1:
        return f"all {largest}"
    crowd = largest if len(groups[largest]) > _MOST_LISTED else ""
    phrases = [f"{_listed(own)} {size}" for size, own in groups.items() if size != crowd]
    joint = " and " if len(names) == 2 else "; "
    return joint.join(phrases + [f"the others {crowd}"] * bool(crowd))


def _commonest(origins: list[str]) -> str:
    """Names the origin of over half, or else their recording, which stands before the comma."""
    for names in (origins, [origin.rpartition(", ")[0] or origin for origin in origins]):
        name, count = Counter(names).most_common(1)[0]
        if 2 * count > len(origins):
            return name
    return ""


def _listed(names: list[str]) -> str:
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last
