"""The usability tests, taken by the stand-in wearer on real recordings.

The stand-in replays test repetitions after a human reaction time. It cannot ease off near a target
or learn from the screen, so its figures compare versions of this software, and not people.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from benchmarks.common.actions import Figures
from benchmarks.sets import life_sets
from benchmarks.sets.datasets import joined
from benchmarks.sets.tasks import TASKS
from emg_prosthesis.control import Pipeline
from emg_prosthesis.control.motion.poses import load_poses
from emg_prosthesis.evaluation.usability.runner import FITTS, MOTION, TAC, TITLES, UsabilityRun
from emg_prosthesis.evaluation.usability.tac_trial import TacAttempt
from emg_prosthesis.evaluation.usability.trials import Trial, summarise
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.training import train
from emg_prosthesis.sources.base import Source
from emg_prosthesis.sources.stand_ins.replay_wearer import RecordedWearer

REPETITIONS = {MOTION: 4, TAC: 2}
# The wearers of `combined` have no open, so a grip that went too far could not be undone.
TWO_AXES = tuple(name for name in life_sets.PAIRS.values() if "close" not in name)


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


def score_two_axes(data: Path, group: str, limit: int | None = None) -> dict[str, Figures]:
    """The same targets, for a model with the pairs and for one that moves one joint at a time.

    A trial that fails counts as its time limit, so giving up cannot look quick.
    """
    trials: dict[tuple[str, str], list[Trial]] = defaultdict(list)
    for seed, subject in enumerate(life_sets.wearers(data, "combined", "*/sub*", group)[:limit]):
        taught, tested = map(life_sets.cut_out, life_sets.combined_task(subject))
        singles = [part for part in taught if "+" not in part.gestures[0]]
        for name, model in (("one after the other", train(singles)), ("at once", train(taught))):
            for test, targets in ((TAC, TWO_AXES), (FITTS, ())):
                wearer = RecordedWearer(joined(taught), joined(tested), seed)
                trials[test, name] += take_test(test, model, wearer, 2 if targets else 1, targets)
    return {
        f"{TITLES[test]}, {name}": two_axis_figures(trials[test, name])
        for test, name in sorted(trials, key=lambda key: key[0], reverse=True)
    }


def two_axis_figures(trials: Sequence[Trial]) -> Figures:
    means = summarise(trials, ("completion_time", "path_efficiency", "throughput", "overshoots"))
    times = [each.completion_time if each.completed else TacAttempt.time_limit for each in trials]
    figures = {
        "completed, %": 100 * means["completion_rate"],
        "time when completed, s": means["completion_time"],
        "time of all trials, s": sum(times) / len(times),
        "path efficiency, %": 100 * means["path_efficiency"],
        "throughput, bits/s": means["throughput"],
        "overshoots": means["overshoots"],
    }
    return {name: value for name, value in figures.items() if not math.isnan(value)}
