"""A model's decisions on one recording, beside the recording's labels."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from emg_prosthesis._types import Array
from emg_prosthesis.control.pipeline import Decider
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.training import in_order
from emg_prosthesis.recordings.recording import Contraction, Recording
from emg_prosthesis.recordings.resample import at_rate
from emg_prosthesis.signal.extractor import Extractor

Progress = Callable[[int], object]


@dataclass(frozen=True, eq=False)
class Timeline:
    """The arrays have one entry per decision."""

    recording: Recording
    window: int
    sample: Array
    gesture: Array
    action: Array
    speed: Array
    state: Array
    #: An electrode in use was bad.
    faulty: Array

    def rows(self, label: Contraction) -> slice:
        """The decisions whose windows lie wholly within this contraction."""
        first = int(np.searchsorted(self.sample, label.start + self.window))
        return slice(first, max(first, int(np.searchsorted(self.sample, label.stop, "right"))))


def suited(model: Model, recordings: Recording | Sequence[Recording]) -> list[Recording]:
    """Labelled recordings at the model's rate, with their channels in its order."""
    recordings = [recordings] if isinstance(recordings, Recording) else list(recordings)
    if not recordings:
        raise EmgError("There is no recording to score. Give at least one.")
    for recording in recordings:
        model.recipe.check_signal(model.rate, len(recording.channels), recording.name)
        require_labels(recording)
    return [at_rate(in_order(recording, model.channels), model.rate) for recording in recordings]


def require_labels(recording: Recording) -> None:
    if not recording.contractions:
        raise EmgError(
            f"{recording.name} has no gesture labels, so there is nothing to score against. "
            "Add a gesture column, or give --labels or --pattern."
        )


def replay(decider: Decider, recording: Recording, progress: Progress) -> Timeline:
    """The very decisions that `predict` and the live nodes make."""
    recipe = decider.model.recipe
    in_use = ~np.isin(np.arange(recipe.channels), recipe.unused)
    rows, faulty, done = [], [np.zeros(0, dtype=bool)], 0
    for frames in Extractor(recipe).push_recording(recording.samples, recording.breaks):
        faulty.append(frames.electrodes[:, in_use].any(axis=1))
        rows += [
            (each.sample, each.gesture, each.action, each.speed, each.contraction_state)
            for each in decider.decide(frames)
        ]
        progress(int(frames.sample[-1]) - done)
        done = int(frames.sample[-1])
    progress(len(recording.samples) - done)
    sample, gesture, action, speed, state = (
        np.array([row[column] for row in rows], dtype=kind)
        for column, kind in enumerate((int, str, str, float, str))
    )
    return Timeline(
        recording, recipe.window, sample, gesture, action, speed, state, np.concatenate(faulty)
    )
