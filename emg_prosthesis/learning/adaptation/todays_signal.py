"""The windows of today's recordings, judged by electrode checks that allow for a new day."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.adaptation.ring import Turn
from emg_prosthesis.learning.examples import (
    Examples,
    healthy,
    join_examples,
    labelled_frames,
    origin_of,
)
from emg_prosthesis.learning.model import Model, Setup
from emg_prosthesis.learning.training import in_order, respelled
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.recordings.resample import at_rate
from emg_prosthesis.signal.electrodes.states import describe_faults
from emg_prosthesis.signal.extractor import Extractor, Frames, join_frames
from emg_prosthesis.signal.quality import ElectrodeMonitor
from emg_prosthesis.signal.recipe import Recipe

_MOST_WINDOWS = 40_000
# An electrode that is louder than this many times the loudest so far has a fault.
_MOST_GROWTH = 4.0


def suited(
    model: Model, recordings: Recording | Sequence[Recording], purpose: str
) -> list[Recording]:
    """Return the recordings with the model's rate, order of channels and names of gestures."""
    model.kept_examples(purpose)
    recordings = [recordings] if isinstance(recordings, Recording) else list(recordings)
    if not recordings:
        raise EmgError("There is no recording to adapt to. Give at least one.")
    for each in recordings:
        model.recipe.check_signal(model.rate, len(each.channels), each.name)
    recordings = [at_rate(in_order(each, model.channels), model.rate) for each in recordings]
    return respelled(recordings, model.gestures)


def todays_setup(setup: Setup, recordings: Sequence[Recording]) -> Setup:
    """An electrode may lie over a stronger muscle today, and must not be called lifted for it."""
    recipe = setup.recipe
    monitor = ElectrodeMonitor(recipe.rate, recipe.window, recipe.band is None)
    old, new = recipe.reference, monitor.measure([each.samples for each in recordings])
    if old and new:
        loud = np.maximum(old.loud, np.minimum(new.loud, _MOST_GROWTH * max(old.loud)))
        # An envelope's `quiet` is its level at rest, which differs from day to day.
        quiet = new.quiet if recipe.band is None else old.quiet
        recipe = replace(recipe, reference=replace(old, quiet=quiet, loud=tuple(loud.tolist())))
    synthetic = setup.synthetic or any(each.synthetic for each in recordings)
    return replace(setup, recipe=recipe, synthetic=synthetic, adapted=True)


def with_turned_reference(setup: Setup, turn: Turn) -> Setup:
    """Let each electrode be as loud as the one that used to lie in its place."""
    if (reference := setup.recipe.reference) is None:
        return setup
    loud = np.maximum(reference.loud, turn.of_levels(np.array(reference.loud)))
    reference = replace(reference, loud=tuple(loud.tolist()))
    return replace(setup, recipe=replace(setup.recipe, reference=reference))


def read_touch_up(recordings: Sequence[Recording], recipe: Recipe) -> Examples:
    found = [(each, *pair) for each in recordings for pair in labelled_frames(each, recipe)]
    _check_electrodes([frames for _, _, frames in found], recipe)
    parts = (
        Examples.of(healthy(frames, recipe), label.gesture, origin_of(recording, label))
        for recording, label, frames in found
    )
    return join_examples(parts).bounded()


def read_use(recordings: Sequence[Recording], recipe: Recipe) -> Frames:
    """Of a long recording, only the end: it is nearest to how the electrodes sit now."""
    parts, left = list[Frames](), _MOST_WINDOWS * recipe.step
    for each in reversed(recordings):
        first = max(0, len(each.samples) - left)
        breaks = [index - first for index in each.breaks if index > first]
        parts[:0] = Extractor(recipe).push_recording(each.samples[first:], breaks)
        left -= len(each.samples) - first
    _check_electrodes(parts, recipe)
    return join_frames(parts)


def _check_electrodes(parts: Sequence[Frames], recipe: Recipe) -> None:
    if not parts:
        raise EmgError(
            "The recording is too short to adapt to. Record a second or two of each gesture, and "
            "check --rate."
        )
    frames = join_frames(parts)
    if len(healthy(frames, recipe)) < len(frames) / 2:
        states = frames.electrodes.copy()
        states[:, recipe.unused] = 0
        worst = states[np.count_nonzero(states, axis=1).argmax()]
        raise EmgError(f"The signal is too faulty to adapt to. {describe_faults(worst.tolist())}")
