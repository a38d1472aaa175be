"""What a model gains as it is used: earlier days, and activity to ignore."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.common.actions import Figures, score_actions, starts_a_minute
from benchmarks.control import streams
from benchmarks.learning import next_day
from benchmarks.learning.daily import mean_of
from benchmarks.sets import life_sets
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning import Model
from emg_prosthesis.learning.training import with_ignored
from emg_prosthesis.recordings.recording import Recording


def score_experience(data: Path, group: str, limit: int | None = None) -> dict[str, Figures]:
    """The third wearing, with a model that has seen the second and with one that has not."""
    rows = defaultdict(list)
    for first, second, third in life_sets.myo_wearers(data, group)[:limit]:
        new, tested = next_day.calibrated(first), next_day.later_cycles(third)
        experienced = next_day.adapted(new, next_day.touch_up(second))
        for name, signal in (
            ("a 12 s touch-up", next_day.touch_up(third)),
            ("a 4 s touch-up", next_day.touch_up(third, 0.5)),
            ("70 s of unlabelled use", next_day.unlabelled_use(third)),
        ):
            for days, model in (("one earlier wearing", new), ("two", experienced)):
                adapted = next_day.adapted(model, signal)
                rows[f"{name}, {days}"].append(score_actions(adapted, tested))
    return {name: mean_of(found) for name, found in rows.items()}


def score_ignoring(data: Path, group: str, limit: int | None = None) -> dict[str, Figures]:
    """It hears a minute of the chore that sets the hand off most, and is scored on the next."""
    people, rows = life_sets.chores(data, group), defaultdict(list)
    for index, (session, *_) in enumerate(life_sets.myo_wearers(data, group)[:limit]):
        model, (heard, unheard) = next_day.calibrated(session), _halves(people[index % len(people)])
        worst = int(np.argmax([starts_a_minute(model, [chore]) for chore in heard]))
        for name, each in (("before", model), ("after", _ignoring(model, heard[worst]))):
            tally = streams.tally_of(each, streams.split(session)[1])
            executed = {"contractions executed, %": 100 * float(np.mean(tally.executed))}
            rows[name].append(_in_chores(each, [unheard[worst]]) | executed)
    return {name: mean_of(found) for name, found in rows.items()}


def _ignoring(model: Model, chore: Recording) -> Model:
    """It is refused if nothing in the chore is taken for a gesture."""
    try:
        return with_ignored(model, chore)
    except EmgError:
        return model


def _in_chores(model: Model, chores: Sequence[Recording]) -> Figures:
    return {"starts a minute in chores": starts_a_minute(model, chores)}


def _halves(chores: Sequence[Recording]) -> tuple[list[Recording], list[Recording]]:
    first, second = zip(*(np.array_split(each.samples, 2) for each in chores), strict=True)
    return tuple([replace(chores[0], samples=part) for part in half] for half in (first, second))
