"""Fitting a model to a band of electrodes that was put on at another angle."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.adaptation.ring import Ring, Turn
from emg_prosthesis.learning.examples import Examples, healthy, join_examples
from emg_prosthesis.learning.model import Model, Setup
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.recordings.resample import at_rate
from emg_prosthesis.signal.extractor import Extractor, Frames, join_frames

_FEWEST_WINDOWS, _MOST_WINDOWS = 30, 2400
# A real band also slips along the arm, so the model then learns from its surest guesses.
_ROUNDS, _SUREST_SHARE, _WEIGHT_OF_USE = 4, 0.8, 1.0
_DOUBT = 0.25  # electrodes
_TOO_LITTLE = (
    "There is too little movement to tell how the band sits. "
    "Make a few different gestures, each for a second or more."
)


def realign(model: Model, recordings: Recording | Sequence[Recording]) -> tuple[Model, Turn]:
    """The model for the band as it sits in this unlabelled use, and how the band was turned.

    If it was not, that is the very same model.
    """
    check_ring(model)
    recordings = [recordings] if isinstance(recordings, Recording) else recordings
    every = sum(len(each.samples) for each in recordings) // model.recipe.step // 20_000 + 1
    parts = []
    for recording in recordings:
        model.recipe.check_signal(model.rate, len(recording.channels), recording.name)
        recording = at_rate(recording, model.rate)
        for frames in Extractor(model.recipe).push_recording(recording.samples, recording.breaks):
            parts.append(frames[frames.sample // model.recipe.step % every == 0])
    return realign_to(model, parts)


def check_ring(model: Model) -> Examples:
    if not model.setup.ring:
        raise EmgError(
            "The model was not made for a band of electrodes. Train or calibrate it with --ring."
        )
    if model.recipe.unused:
        raise EmgError(
            "An electrode was dead when the model was trained, so it cannot be turned. "
            "Mend the electrode and calibrate again."
        )
    return model.kept_examples("realigned")


def realign_to(model: Model, parts: Sequence[Frames], gesture: str = "") -> tuple[Model, Turn]:
    """For windows that show ordinary use, or else one known `gesture`."""
    examples = check_ring(model)
    if not parts:
        raise EmgError(_TOO_LITTLE)
    frames = healthy(join_frames(parts), model.recipe)
    active = frames[_contracting(examples, frames.levels)]
    if len(active) < _FEWEST_WINDOWS:
        raise EmgError(_TOO_LITTLE)
    turn = Ring(model.recipe, examples).best_turn(active.values, gesture)
    if turn == Turn():
        return model, turn
    turned = turn.of_examples(model.recipe, examples, _DOUBT)
    model = model.with_memory(
        ignored=model.memory.ignored and turn.of_examples(model.recipe, model.memory.ignored)
    )
    setup, examples = _turned_setup(model.setup, turn), turned
    seen = active if gesture else frames[:: len(frames) // _MOST_WINDOWS + 1]
    for _ in range(1 if gesture else _ROUNDS):
        guesser = model.refitted(examples, setup, quick=True)
        examples = _with_use(guesser, turned, seen, gesture)
    return model.refitted(examples, setup), turn


def _turned_setup(setup: Setup, turn: Turn) -> Setup:
    if (reference := setup.recipe.reference) is None:
        return setup
    loud = tuple(turn.of_levels(np.array(reference.loud)).tolist())
    return replace(setup, recipe=replace(setup.recipe, reference=replace(reference, loud=loud)))


def _contracting(examples: Examples, levels: Array) -> Array:
    """By the level of the whole band, which does not depend on its angle."""
    overall, resting = examples.levels.mean(axis=1), examples.gesture == REST
    usual = min(np.median(overall[examples.gesture == g]) for g in examples.gestures if g != REST)
    rest = np.median(overall[resting]) if resting.any() else 0.0
    return levels.mean(axis=1) > rest + 0.4 * (usual - rest)


def _with_use(model: Model, turned: Examples, frames: Frames, gesture: str) -> Examples:
    """The turned examples, and the windows of use that the model is surest of."""
    scores = model.recognizer.recognise(frames.values)[0]
    choices, confidence = scores.argmax(axis=1), scores.max(axis=1)
    parts = [turned]
    for label, name in enumerate(model.gestures):
        rows = np.full(len(frames), name == gesture) if gesture else choices == label
        if rows.sum() < _FEWEST_WINDOWS / 2:
            continue
        if not gesture:
            rows &= confidence >= np.quantile(confidence[rows], 1 - _SUREST_SHARE)
        part = Examples.of(frames[rows], name)
        total = turned.weight[turned.gesture == name].sum() * _WEIGHT_OF_USE
        parts.append(replace(part, weight=part.weight * np.float32(total / len(part))))
    return join_examples(parts)
