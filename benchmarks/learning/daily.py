"""Untaught gestures, a turned band and a dead electrode. Figures are in %."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.common.actions import Figures
from benchmarks.sets import datasets
from benchmarks.sets.tasks import TASKS
from emg_prosthesis.control import Pipeline
from emg_prosthesis.evaluation import evaluate
from emg_prosthesis.learning.adaptation.realignment import realign
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.training import train
from emg_prosthesis.recordings.recording import Recording

SENSITIVITIES = (0.0, 0.25, 0.5, 0.75, 1.0)


def balanced(model: Model, tested: Sequence[Recording]) -> float:
    return 100 * evaluate(model, tested).balanced_accuracy


def mean_of(rows: Iterable[Figures]) -> Figures:
    found = defaultdict(list)
    for row in rows:
        for name, value in row.items():
            found[name].append(value)
    return {name: float(np.mean(values)) for name, values in found.items()}


def score_untaught(
    data: Path, limit: int | None = None, levels: Sequence[float] = SENSITIVITIES
) -> dict[float, Figures]:
    rows = defaultdict(list)
    for subject in TASKS["3dc-7"].subjects(data)[:limit]:
        model = train(datasets.three_dc(subject, "train", datasets.THREE_DC_7))
        for part in datasets.three_dc(subject, "test"):
            gesture, is_short = part.gestures[0], len(part.samples) < model.recipe.window
            for level in () if is_short or gesture == "rest" else levels:
                decisions = Pipeline(model, sensitivity=level).push(part.samples)
                actions = np.array([decision.action for decision in decisions])
                moving, right = (
                    100 * np.mean(hit) for hit in (actions != "rest", actions == gesture)
                )
                taught = {"taught windows that act, %": moving, "and act rightly, %": right}
                untaught = {"untaught windows that act, %": moving}
                rows[level].append(taught if gesture in model.gestures else untaught)
    return {level: mean_of(found) for level, found in rows.items()}


def score_shift(data: Path, limit: int | None = None) -> Figures:
    rows = []
    for subject in TASKS["shift"].subjects(data)[:limit]:
        ((taught, tested),) = TASKS["shift"].folds(subject)
        model, use = train(taught, ring=True), _unlabelled(datasets.ciil(subject, "trial_1"))
        # For a band that has not moved: three repetitions to learn, one of use and one to test.
        early, (fourth, fifth) = _split_repetitions(taught)
        unmoved = train(early, ring=True)
        rows.append(
            {
                "turned band": balanced(model, tested),
                "turned band, after realign": balanced(realign(model, use)[0], tested),
                "unmoved band": balanced(unmoved, fifth),
                "unmoved band, after realign": balanced(
                    realign(unmoved, _unlabelled(fourth))[0], fifth
                ),
            }
        )
    return mean_of(rows)


def score_dead_electrode(data: Path, limit: int | None = None) -> Figures:
    whole, without = [], []
    for subject in TASKS["3dc-7"].subjects(data)[:limit]:
        ((taught, tested),) = TASKS["3dc-7"].folds(subject)
        model = train(taught)
        whole.append(balanced(model, tested))
        alive = 1 - np.eye(model.recipe.channels)
        without.append(
            [
                balanced(model, [replace(p, samples=p.samples * row) for p in tested])
                for row in alive
            ]
        )
    losses = np.mean(whole) - np.mean(without, axis=0)
    return {
        "points lost with one electrode dead, mean": float(losses.mean()),
        "points lost with the worst one dead": float(losses.max()),
    }


def _unlabelled(parts: Sequence[Recording]) -> Recording:
    return replace(datasets.joined(parts), contractions=(), breaks=())


def _split_repetitions(parts: list[Recording]) -> tuple[list[Recording], list[list[Recording]]]:
    numbers = [part.contractions[0].repetition for part in parts]
    last = [[p for p, n in zip(parts, numbers, strict=True) if n == k] for k in (3, 4)]
    return [part for part in parts if part.contractions[0].repetition < 3], last
