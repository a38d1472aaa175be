"""The Motion Test and the target test, taken by the stand-in wearer on 3dc-7.

The stand-in replays test repetitions after a human reaction time. It cannot ease off near a target
or learn from the screen, so its figures compare versions of this software, and not people.
"""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from benchmarks.datasets import joined
from benchmarks.tasks import TASKS
from emg_prosthesis.control.motion.poses import load_poses
from emg_prosthesis.control.pipeline import Pipeline
from emg_prosthesis.evaluation.usability.runner import MOTION, TAC, UsabilityRun
from emg_prosthesis.evaluation.usability.trials import Trial, summarise
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.training import train
from emg_prosthesis.sources.base import Source
from emg_prosthesis.sources.stand_ins.replay_wearer import RecordedWearer

REPETITIONS = {MOTION: 4, TAC: 2}


def take_test(
    test: str, model: Model, wearer: Source, repetitions: int, gestures: Sequence[str] = ()
) -> list[Trial]:
    """The closed loop of prompt, wearer and pipeline, on the signal's own clock."""
    pipeline, now = Pipeline(model), 0.0
    run = UsabilityRun(test, model.gestures, load_poses(), now, gestures, repetitions, seed=0)
    while not run.finished:
        wearer.follow(run.prompt(now), now)
        now += model.recipe.step / model.rate
        for block in wearer.read(now):
            for decision in pipeline.push(block.samples):
                run.decide(decision.action, decision.speed, now, decision.part_speeds)
    return run.trials


def score_usability(data: Path, limit: int | None = None) -> dict[str, float]:
    """Over all trials of the first `limit` subjects. Times are in seconds, the rest in %."""
    task = TASKS["3dc-7"]
    trials: dict[str, list[Trial]] = {test: [] for test in REPETITIONS}
    for seed, subject in enumerate(task.subjects(data)[:limit]):
        for taught, tested in task.folds(subject):
            model = train(taught)
            for test, repetitions in REPETITIONS.items():
                wearer = RecordedWearer(joined(taught), joined(tested), seed)
                trials[test] += take_test(test, model, wearer, repetitions)
    return {
        f"{test}_{name}": value if name.endswith("_time") else 100 * value
        for test in trials
        for name, value in summarise(trials[test]).items()
        if (test, name) != (MOTION, "path_efficiency")
    }
