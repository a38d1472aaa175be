"""The rules that a guided calibration of a Mamdani preset uses."""

from collections.abc import Sequence
from dataclasses import replace

from emg_prosthesis.learning.mamdani.electrodes import with_best_electrodes
from emg_prosthesis.learning.mamdani.rule_file import FuzzyRules
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.training import choose_rules, plan_setup
from emg_prosthesis.learning.unlabelled import rules_of
from emg_prosthesis.recordings.recording import Recording


def calibration_rules(
    preset: str, old: Model | None, recordings: Sequence[Recording], envelope: bool
) -> FuzzyRules | None:
    """The old model's or else the preset's, for the electrodes that the calibration shows.

    None if the preset is no Mamdani system.
    """
    rules = choose_rules(preset, rules_of(old) if old and old.setup.preset == preset else None)
    if rules is None:
        return None
    recipe = plan_setup(recordings, preset, envelope=envelope).recipe
    return with_best_electrodes(replace(rules, electrodes=(0, 1)), recordings, recipe)
