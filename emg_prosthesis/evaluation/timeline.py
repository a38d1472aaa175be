"""A model's decisions on one recording, beside the recording's labels."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.core import Core
from emg_prosthesis.control.decisions.triggers.modes import Modes
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.compiling import compile_plan
from emg_prosthesis.learning.extraction import Progress, extracted
from emg_prosthesis.learning.mamdani.flexor_extensor import same_as
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.training import in_order, respelled
from emg_prosthesis.recordings.bursts import with_bursts
from emg_prosthesis.recordings.recording import Contraction, Recording
from emg_prosthesis.recordings.resample import at_rate
from emg_prosthesis.running.spares import Spares
from emg_prosthesis.signal.extractor import Frames

# Of all the recordings together: enough windows' features to draw.
_KEPT_WINDOWS = 4000


@dataclass(frozen=True, eq=False)
class Timeline:
    """The arrays have one row per decision, but for `values`."""

    recording: Recording
    window: int
    sample: Array
    gesture: Array
    action: Array
    state: Array
    #: Why the hand holds, in the words that are published.
    reason: Array
    levels: Array
    #: An electrode in use was bad.
    faulty: Array
    #: The features of the decisions that are True in `kept`.
    kept: Array
    values: Array

    def rows(self, label: Contraction) -> slice:
        return rows_within(label, self.sample, self.window)


def rows_within(label: Contraction, sample: Array, window: int) -> slice:
    """Which of the windows that end at `sample` lie wholly within the contraction."""
    first = int(np.searchsorted(sample, label.start + window))
    return slice(first, max(first, int(np.searchsorted(sample, label.stop, "right"))))


def labelled(recordings: Recording | Sequence[Recording], bursts: bool) -> list[Recording]:
    """Checks that the recordings have labels. With `bursts`, those that cover pauses are split."""
    recordings = [recordings] if isinstance(recordings, Recording) else list(recordings)
    if not recordings:
        raise EmgError("There is no recording to score. Give at least one.")
    for recording in recordings:
        if not recording.contractions:
            raise EmgError(
                f"{recording.name} has no gesture labels, so there is nothing to score against. "
                "Add a gesture column, or give --labels or --pattern."
            )
    return with_bursts(recordings) if bursts else recordings


def suited(model: Model, recordings: Sequence[Recording]) -> list[Recording]:
    """Brings the recordings to the model's rate, its order of channels and its spelling."""
    recordings = respelled(recordings, model.gestures)
    for recording in recordings:
        model.recipe.check_signal(model.rate, len(recording.channels), recording.name)
    return [at_rate(in_order(recording, model.channels), model.rate) for recording in recordings]


def replay_all(model: Model, recordings: Sequence[Recording], progress: Progress) -> list[Timeline]:
    spares = Spares(model)  # one for all, so that each spare model is fitted once
    steps = sum(len(recording.samples) for recording in recordings) // model.recipe.step
    return [
        replay(
            model, spares, each, extracted(each, model.recipe, progress), steps // _KEPT_WINDOWS + 1
        )
        for each in recordings
    ]


def replay(
    model: Model,
    spares: Spares,
    recording: Recording,
    batches: Iterable[Frames],
    keep_every: int = 0,
) -> Timeline:
    """Return the very decisions that `predict` and the live nodes make."""
    recipe = model.recipe
    # Two electrodes cannot tell a fist from a grip or from wrist flexion, and are not meant to.
    plan = compile_plan(model)
    names = same_as(plan.triggers.grips) if model.thresholds is None else {}
    in_use = ~np.isin(np.arange(recipe.channels), recipe.unused)
    none = np.zeros(0, dtype=bool)
    core = Core(plan, spares, Modes())
    rows = []
    empty = (np.zeros((0, recipe.channels)), none, none, np.zeros((0, len(recipe.layout))))
    parts: list[tuple[Any, ...]] = [empty]
    for frames in batches:
        rows += [
            (d.sample, d.gesture, names.get(d.action, d.action), d.contraction_state, str(d.reason))
            for d in core.run(frames)
        ]
        kept = (frames.sample // recipe.step % max(keep_every, 1) == 0) & bool(keep_every)
        faulty = frames.electrodes[:, in_use].any(axis=1)
        parts.append((frames.levels, faulty, kept, frames.values[kept]))
    labels = (replace(c, gesture=names.get(c.gesture, c.gesture)) for c in recording.contractions)
    return Timeline(
        replace(recording, contractions=tuple(labels)),
        recipe.window,
        *(
            np.array([row[at] for row in rows], kind)
            for at, kind in enumerate((int, str, str, str, object))
        ),
        *map(np.concatenate, zip(*parts, strict=True)),
    )


def was_trained_on(model: Model, timelines: Sequence[Timeline]) -> bool:
    """Whether more of these windows are among the model's own examples than chance explains."""
    if model.memory.examples is None:
        return False
    learned, seen = (
        np.unique(np.asarray(levels, np.float32).sum(axis=1, dtype=float))
        for levels in (
            model.memory.examples.levels,
            np.concatenate([each.levels for each in timelines]),
        )
    )
    return len(np.intersect1d(learned, seen)) > 0.05 * min(len(learned), len(seen)) + 2
