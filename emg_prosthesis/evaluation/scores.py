"""How well a model recognises labelled recordings."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.evaluation.outcomes import (
    GestureOutcome,
    gesture_outcomes,
    signal_to_noise,
    without_pose,
)
from emg_prosthesis.evaluation.timeline import Timeline, labelled, replay_all, suited
from emg_prosthesis.gestures import REST, parts_of
from emg_prosthesis.learning.extraction import Progress
from emg_prosthesis.learning.model import Model
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.signal.recipe import Recipe

_MOST_LABELS = 256


@dataclass(frozen=True, eq=False)
class Scores:
    """Counts, and the fractions that follow from them. Rows are labels, and columns answers."""

    #: The model's, then the labels that it lacks.
    gestures: tuple[str, ...]
    #: The labels that the model lacks. All their windows count as wrong.
    unknown: tuple[str, ...]
    #: Windows, by the classifier's own choice.
    confusion: Array
    #: Contractions, by the choice of most of their windows.
    contraction_confusion: Array
    #: Windows, by the action after the gates. A part of a combination alone counts as a hold.
    action_confusion: Array
    #: Windows with a bad electrode. They are scored too.
    faulty_windows: int
    #: Contractions without one whole window, which cannot be scored.
    short_contractions: int
    #: For each label, what the hand made of its contractions.
    outcomes: dict[str, GestureOutcome] = field(default_factory=dict)
    #: For each electrode, its signal-to-noise ratio.
    snr_db: dict[str, float | None] = field(default_factory=dict)
    #: After a cross-validation, the scores of each fold.
    folds: tuple["Scores", ...] = ()

    @property
    def windows(self) -> int:
        return int(self.confusion.sum())

    @property
    def contractions(self) -> int:
        return int(self.contraction_confusion.sum())

    @property
    def accuracy(self) -> float:
        return float(self.confusion.trace() / self.windows)

    @property
    def balanced_accuracy(self) -> float:
        """The mean sensitivity."""
        return float(np.mean(list(self.sensitivity.values())))

    @property
    def contraction_accuracy(self) -> float:
        return float(self.contraction_confusion.trace() / self.contractions)

    @property
    def sensitivity(self) -> dict[str, float]:
        """The share of each gesture's windows that were taken for it, if it has any."""
        return self._shares(self.confusion.diagonal(), self.confusion.sum(axis=1))

    @property
    def specificity(self) -> dict[str, float]:
        """The share of the other windows that were not taken for each gesture, if there are any."""
        others = self.windows - self.confusion.sum(axis=1)
        return self._shares(others - self.confusion.sum(axis=0) + self.confusion.diagonal(), others)

    @property
    def actions(self) -> dict[str, float | None]:
        """What the hand was told to do. A share of no windows is None.

        `right`, `held` and `wrong` are shares of the windows of movements, and `moved_at_rest` of
        those of rest.
        """
        counts, rest = self.action_confusion, self.gestures.index(REST)
        moving = np.arange(len(counts)) != rest
        total, right = counts[moving].sum(), counts.diagonal()[moving].sum()
        held = counts[moving, rest].sum()
        parts = {
            "right": (right, total),
            "held": (held, total),
            "wrong": (total - right - held, total),
            "moved_at_rest": (counts[rest, moving].sum(), counts[rest].sum()),
        }
        return {key: float(part / whole) if whole else None for key, (part, whole) in parts.items()}

    @property
    def carried_out(self) -> float | None:
        """The share of the movements' contractions that the hand carried out."""
        movements = [own for name, own in self.outcomes.items() if name != REST]
        count = sum(own.contractions for own in movements)
        return sum(own.carried_out for own in movements) / count if count else None

    def _shares(self, parts: Array, wholes: Array) -> dict[str, float]:
        rows = zip(self.gestures, parts.tolist(), wholes.tolist(), strict=True)
        return {gesture: part / whole for gesture, part, whole in rows if whole}


def evaluate(
    model: Model,
    recordings: Recording | Sequence[Recording],
    *,
    progress: Progress = lambda samples: None,
    bursts: bool = True,
    poses: str | Path = "",
) -> Scores:
    """The model's scores on every window that lies wholly within a labelled contraction.

    `poses` is a file of the poses that the hand has beyond the built-in ones.
    """
    if not isinstance(model, Model):
        raise EmgError(
            f"evaluate takes a model, and not {model!r:.60}. Make one with train or load_model, "
            "or score a classifier or a preset with cross_validate."
        )
    timelines = replay_all(model, suited(model, labelled(recordings, bursts)), progress)
    return score(model.gestures, timelines, model.recipe, without_pose(model, poses))


def score(
    known: Sequence[str], timelines: Sequence[Timeline], recipe: Recipe, poseless: Collection[str]
) -> Scores:
    labels = [label for timeline in timelines for label in timeline.recording.gestures]
    # Rest is always there, because it is the answer when the hand holds.
    acted = [name for timeline in timelines for name in np.unique(timeline.action).tolist()]
    gestures = tuple(dict.fromkeys((*known, *labels, REST, *acted)))
    if len(gestures) > _MOST_LABELS:
        raise EmgError(
            f"There are {len(set(labels))} different labels, too many to be gestures. "
            "Check the gesture column."
        )
    index = {gesture: place for place, gesture in enumerate(gestures)}

    def counted(answers: Array) -> Array:
        return np.bincount([index[answer] for answer in answers.tolist()], minlength=len(index))

    windows, contractions, actions = np.zeros((3, len(index), len(index)), dtype=int)
    faulty = short = 0
    for timeline in timelines:
        for label in timeline.recording.contractions:
            rows, row = timeline.rows(label), index[label.gesture]
            if rows.start == rows.stop:
                short += 1
                continue
            votes = counted(timeline.gesture[rows])
            windows[row] += votes
            # A tie is not a right answer.
            contractions[row, np.argmax(2 * votes - (np.arange(len(votes)) == row))] += 1
            actions[row] += counted(_part_as_hold(timeline.action[rows], label.gesture))
            faulty += int(timeline.faulty[rows].sum())
    if not windows.any():
        raise EmgError(
            f"No contraction lasts the {recipe.window / recipe.rate:.2g} s that one "
            "decision needs. Check the labels and --rate."
        )
    unknown = tuple(dict.fromkeys(label for label in labels if label not in known))
    found = gesture_outcomes(timelines, poseless)
    outcomes = {name: found[name] for name in gestures if name in found}
    counts = (windows, contractions, actions, faulty, short)
    return Scores(gestures, unknown, *counts, outcomes, signal_to_noise(timelines))


def _part_as_hold(actions: Array, label: str) -> Array:
    """One part of a combination is not all that was meant, but it moves nothing wrong."""
    partial = [name for name in set(actions.tolist()) if set(parts_of(name)) < set(parts_of(label))]
    return np.where(np.isin(actions, partial), REST, actions) if partial else actions
