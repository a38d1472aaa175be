"""A model's gestures and rules in terms of the electrodes."""

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.examples import Examples
from emg_prosthesis.learning.model import Model

# Shares of the most that any gesture raises an electrode.
_STRONG, _QUIET = 0.66, 0.2
_MOST_LISTED = 4


def usual_levels(examples: Examples) -> dict[str, Array]:
    """Each gesture's level on each electrode."""
    return examples.means(examples.levels)


def rules_in_electrodes(model: Model) -> list[str]:
    """For each rule, how the electrodes stand in the examples that it fires on."""
    if (examples := model.memory.examples) is None:
        return [rule.text for rule in model.recognizer.rules(model.gestures)]
    strengths = model.recognizer.recognise(examples.values)[1]
    # A rule speaks for the windows in which it is strongest, so those count most.
    weights = (strengths / np.maximum(strengths.max(axis=0), 1e-300)) ** 4
    levels = weights.T @ examples.levels / np.maximum(weights.sum(axis=0), 1e-300)[:, None]
    usual = usual_levels(examples)
    rest = usual.get(REST, np.zeros(model.recipe.channels))
    rises = np.max(list(usual.values()), axis=0) - rest
    # An electrode that hardly responds must not look strong for want of a comparison.
    full = np.maximum(rises, 0.25 * rises.max()) + 1e-300
    return [in_electrodes((row - rest) / full) for row in levels]


def in_electrodes(shares: Array) -> str:
    """Such as "3 and 4 strong, 7 quiet"."""
    word = np.where(shares >= _STRONG, "strong", np.where(shares <= _QUIET, "quiet", "medium"))
    groups = {name: np.flatnonzero(word == name) + 1 for name in ("strong", "medium", "quiet")}
    groups = {name: numbers for name, numbers in groups.items() if len(numbers)}
    largest = max(groups, key=lambda name: len(groups[name]))
    if len(groups) == 1 and len(shares) > 1:
        return f"all {largest}"
    crowd = largest if len(groups[largest]) > _MOST_LISTED else ""
    phrases = [f"{_listed(numbers)} {name}" for name, numbers in groups.items() if name != crowd]
    return ", ".join(phrases + [f"the others {crowd}"] * bool(crowd))


def _listed(numbers: Array) -> str:
    *first, last = map(str, numbers.tolist())
    return f"{', '.join(first)} and {last}" if first else last
