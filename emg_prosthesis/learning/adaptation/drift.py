"""Following slow drift from ordinary use.

The labelled examples are the anchor, and are never moved. Guessed ones only ever make up a
minority beside them, and each must be one that the anchor alone would have named the same.
"""

from dataclasses import replace

import numpy as np

from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.adaptation.contractions import find_contractions
from emg_prosthesis.learning.adaptation.todays_signal import read_use
from emg_prosthesis.learning.examples import MAX_PER_GESTURE, Examples, join_examples
from emg_prosthesis.learning.model import Model, fit_model
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.signal.extractor import Frames

_MOST_GUESSED = 200  # windows of each gesture
# Guesses make up this share of a gesture for each contraction, up to the second.
_SHARE_EACH, _MOST_SHARE = 0.15, 0.4
# Earlier guesses keep this much of their weight in each round.
_FADE = 0.7
# A contraction counts if the model, and the anchor, choose one gesture in this share of it.
_AGREED, _ANCHOR_AGREED = 0.9, 0.6
# It must also be this long in windows, this strong, and within this many times the usual distance.
_FEWEST_WINDOWS, _LEAST_EFFORT, _FARTHEST = 40, 0.45, 3.0
# No gesture's labelled examples may be recognised worse than by the anchor, by more than this.
_MOST_LOSS = 0.03


def follow_drift(model: Model, use: Recording) -> Model:
    """The model after this stretch of use. It is the very same one if nothing sure was seen."""
    examples = model.kept_examples("kept up to date")
    frames = read_use([use], model.recipe)
    found = find_contractions(frames, model.recipe, examples).contractions
    named = [(frames[rows], _sure_gesture(model, frames[rows])) for rows in found]
    if not any(name for _, name in named):
        return model
    labelled = examples[~examples.guessed].bounded(MAX_PER_GESTURE - _MOST_GUESSED)
    anchor = fit_model(model.setup, labelled, model.gestures, quick=True)
    new = [
        Examples.of(part, name).weighing(_SHARE_EACH)
        for part, name in named
        if name and _shares(anchor, part)[name] >= _ANCHOR_AGREED
    ]
    if not new:
        return model
    guessed = join_examples([_faded(examples), *new]).bounded(_MOST_GUESSED)
    totals = {name: guessed.weight[guessed.gesture == name].sum() for name in model.gestures}
    shares = {name: min(float(total), _MOST_SHARE) for name, total in totals.items()}
    guessed = replace(guessed, guessed=np.ones(len(guessed), dtype=bool)).weighing(shares)
    labelled = labelled.weighing({name: 1 - share for name, share in shares.items()})
    followed = model.refitted(join_examples([labelled, guessed]))
    before, after = anchor.recall(labelled), followed.recall(labelled)
    return followed if all(after[name] >= before[name] - _MOST_LOSS for name in before) else model


def _faded(examples: Examples) -> Examples:
    shares = examples.weighing(1.0)
    return replace(shares, weight=shares.weight * np.float32(_FADE))[examples.guessed]


def _shares(model: Model, frames: Frames) -> dict[str, float]:
    choices = model.recognizer.recognise(frames.values)[0].argmax(axis=1)
    shares = np.bincount(choices, minlength=len(model.gestures)) / len(frames)
    return dict(zip(model.gestures, shares.tolist(), strict=True))


def _sure_gesture(model: Model, frames: Frames) -> str:
    """Empty unless the contraction is a long, firm and familiar one of a single gesture."""
    thresholds = model.thresholds
    if thresholds is None or len(frames) < _FEWEST_WINDOWS:
        return ""
    shares = _shares(model, frames)
    name = max(shares, key=shares.__getitem__)
    label, veto = model.gestures.index(name), thresholds.veto
    efforts = (frames.levels - thresholds.rest_levels) @ thresholds.effort_weights[label]
    sure = (
        name != REST
        and shares[name] >= _AGREED
        and np.median(efforts) >= _LEAST_EFFORT
        and np.median(thresholds.distances(frames.values, label)) <= _FARTHEST
        and not (veto and np.mean(frames.values @ veto.weights[:, label]) + veto.offsets[label] > 0)
    )
    return name if sure else ""
