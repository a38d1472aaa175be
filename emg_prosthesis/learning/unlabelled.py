"""Models that go by single muscles. They keep no examples, and a Mamdani one needs no labels."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.examples import healthy
from emg_prosthesis.learning.mamdani.contraction_states import ContractionStates, place_sets
from emg_prosthesis.learning.mamdani.flexor_extensor import CLOSE, GESTURES, OPEN
from emg_prosthesis.learning.mamdani.rule_file import MUSCLES, FuzzyRules
from emg_prosthesis.learning.model import Memory, Model, Review, Setup
from emg_prosthesis.learning.sites.fitting import find_sites
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.signal.extractor import Frames, join_frames


def rules_of(model: Model) -> FuzzyRules | None:
    """What a Mamdani model was made with, for making another like it."""
    return model.recognizer.definition if isinstance(model.recognizer, ContractionStates) else None


def fit_sites(setup: Setup, recordings: Sequence[Recording], count: int) -> Model:
    """Return the model of `count` sites, which does without all other channels."""
    sites = find_sites(setup.recipe, recordings, count)
    unused = tuple(set(range(setup.recipe.channels)) - set(sites.electrodes))
    recipe = replace(setup.recipe, unused=tuple(sorted(unused)))
    return Model(replace(setup, recipe=recipe), sites.gestures, sites, None)


def fit_unlabelled(setup: Setup, batches: Iterable[Frames], rules: FuzzyRules) -> Model:
    recipe = setup.recipe
    for silent in np.intersect1d(recipe.unused, rules.electrodes):
        muscle = MUSCLES[rules.electrodes.index(silent)]
        raise EmgError(
            f"{setup.channels[silent]}, the {muscle}, carries no signal. "
            "Check its electrode, or choose the flexor and the extensor with --channels."
        )
    parts = [healthy(frames, recipe) for frames in batches]
    if not parts:
        raise EmgError(
            "The recording is too short for one window. Record a few seconds each of rest, flexion "
            "and extension, and check --rate."
        )
    states = place_sets(join_frames(parts), recipe, rules, setup.channels)
    review = Review(alike=() if states.muscles.distinct else ((CLOSE, OPEN),))
    return Model(setup, GESTURES, states, None, Memory(review=review))
