"""Finds the flexor's and the extensor's electrode from the labels of a recording."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST, axis_of
from emg_prosthesis.learning.examples import labelled_frames
from emg_prosthesis.learning.mamdani.flexor_extensor import CLOSE, OPEN, least_swing, same_as
from emg_prosthesis.learning.mamdani.rule_file import FuzzyRules
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.signal.features.base import TINY
from emg_prosthesis.signal.recipe import Recipe


def with_best_electrodes(
    rules: FuzzyRules, recordings: Sequence[Recording], recipe: Recipe
) -> FuzzyRules:
    """Return the rules for the two electrodes that best tell closing from opening.

    They stay as they are unless the labels show rest and both movements.
    """
    names = same_as(rules.grips)
    levels: dict[str, list[Array]] = {}
    for recording in recordings:
        for label, frames in labelled_frames(recording, recipe):
            good = np.where(frames.electrodes == 0, frames.levels, 0)
            levels.setdefault(names.get(label.gesture, label.gesture), []).append(good)
    if OPEN not in levels and any(axis_of(name)[0] == "grip" for name in levels):
        raise EmgError(
            "The labels have grips but no opening, so the extensor cannot be found. Add a few "
            "seconds labelled open or wrist_extension, or use the preset default or one-site."
        )
    if not {REST, CLOSE, OPEN} <= levels.keys():
        return rules
    rest, closing, opening = (
        np.median(np.concatenate(levels[name]), axis=0) + TINY for name in (REST, CLOSE, OPEN)
    )
    working = np.flatnonzero(np.maximum(closing, opening) > least_swing(recipe.band is None) * rest)
    if len(working) < 2:
        return rules
    order = working[np.argsort((closing / opening)[working])].tolist()
    return replace(rules, electrodes=(order[-1], order[0]))
