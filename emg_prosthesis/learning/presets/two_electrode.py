"""The Mamdani systems of a flexor and an extensor: Ülkir's, and moving approximate entropy."""

from dataclasses import replace
from functools import partial

from emg_prosthesis._support.paths import share_dir
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.mamdani.contraction_states import LEVEL, ContractionStates
from emg_prosthesis.learning.mamdani.flexor_extensor import CLOSE, OPEN
from emg_prosthesis.learning.mamdani.rule_file import FuzzyRules, load_rules
from emg_prosthesis.learning.presets.base import PAPER_BAND, Preset, Signal, refuse_lesson
from emg_prosthesis.signal.recipe import Recipe

# All that means anything on an envelope.
_AMPLITUDES = ("rms", "mav", "iemg", "mean_square_root")


def own_rules(rule_file: str) -> FuzzyRules:
    return load_rules(share_dir() / "config" / rule_file)


def for_rules(recipe: Recipe, rules: FuzzyRules) -> Recipe:
    inputs = [name for name in rules.inputs if recipe.band or name in _AMPLITUDES]
    if not inputs:
        raise EmgError(
            "This signal is a smoothed amplitude, and no input of the rules is one. "
            "Add rms or mav to the rule file's inputs."
        )
    # Of the first two, only one that carries no signal is unused so far.
    silent = {*recipe.unused} & {0, 1}
    unused = tuple(i for i in range(recipe.channels) if i in silent or i not in rules.electrodes)
    return replace(recipe, features=tuple(dict.fromkeys((LEVEL, *inputs))), unused=unused)


def _recipe(seconds: float, rule_file: str, signal: Signal) -> Recipe:
    if signal.channels < 2:
        raise EmgError(
            "This preset needs two electrodes, on the flexor and the extensor, and there is one. "
            "Add the other, or use the preset one-site."
        )
    band, mains = (None, 0.0) if signal.envelope else (PAPER_BAND, signal.mains)
    window, others = max(2, round(seconds * signal.rate)), tuple(range(2, signal.channels))
    recipe = Recipe(signal.rate, signal.channels, (LEVEL,), window, band, mains, unused=others)
    return for_rules(recipe, own_rules(rule_file))


def _preset(seconds: float, rule_file: str) -> Preset:
    recipe = partial(_recipe, seconds, rule_file)
    return Preset(recipe, refuse_lesson, ContractionStates, (CLOSE, OPEN), rule_file)


# 256 samples at 2 kHz, and the 200 samples that the other paper gives as 130 ms.
ULKIR = _preset(0.128, "ulkir_rules.yaml")
APEN = _preset(0.13, "apen_rules.yaml")
