"""What the hand would have done on labelled, unbroken signal."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from emg_prosthesis.control import Pipeline
from emg_prosthesis.control.decisions.decision import Decision
from emg_prosthesis.gestures import REST, parts_of
from emg_prosthesis.learning.model import Model
from emg_prosthesis.recordings.recording import Recording

Figures = dict[str, float]


def score_actions(model: Model, recordings: Sequence[Recording], **options: object) -> Figures:
    """In %: balanced accuracy, and the contractions' windows that act rightly and wrongly.

    An action that makes only one part of a combination is neither right nor wrong. `options` are
    the pipeline's.
    """
    chosen, right, wrong = defaultdict(list), [], []
    for recording in recordings:
        decisions = Pipeline(model, **options).push(recording.samples)
        for label in recording.contractions:
            meant = set(parts_of(label.gesture))
            for each in decisions:
                if label.start + model.recipe.window <= each.sample <= label.stop:
                    chosen[label.gesture].append(set(parts_of(each.gesture)) == meant)
                    if label.gesture != REST:
                        right.append(set(each.speeds) == meant)
                        wrong.append(not set(each.speeds) <= meant)
    shares = ([np.mean(hits) for hits in chosen.values()], right, wrong)
    names = ("accuracy", "right", "wrong")
    return {name: 100 * float(np.mean(share)) for name, share in zip(names, shares, strict=True)}


def count_starts(actions: Sequence[str]) -> int:
    """A movement that stutters is several starts, and so is one that turns into another."""
    return sum(
        action not in (REST, before)
        for before, action in zip((REST, *actions), actions, strict=False)
    )


def starts_a_minute(model: Model, recordings: Sequence[Recording], **options: object) -> float:
    """Each recording is played by itself. `options` are the pipeline's."""
    runs = [Pipeline(model, **options).push(each.samples) for each in recordings]
    minutes = sum(len(each.samples) / each.rate for each in recordings) / 60
    return sum(count_starts(actions_of(run)) for run in runs) / minutes


def actions_of(decisions: Sequence[Decision]) -> list[str]:
    return [decision.action for decision in decisions]
