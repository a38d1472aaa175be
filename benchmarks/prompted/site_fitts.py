"""The Fitts test with two sites beside the ANFIS, on the same wearers and the same targets.

The cursor's axes are the grip and the wrist's rotation. The ANFIS has a gesture for each of the
four ways. Two sites have only flexion and extension, and switch the axis by a co-contraction.
None was recorded, so it is the sum of a real flexion and a real extension.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle
from pathlib import Path

import numpy as np

from benchmarks.common.actions import Figures
from benchmarks.control import streams
from benchmarks.control.sites import RATE, Wearer, bursts, on_electrodes, wearer_of
from benchmarks.prompted.usability import take_test, two_axis_figures
from benchmarks.sets import life_sets
from benchmarks.sets.datasets import joined
from emg_prosthesis.choices import NO_EFFECT
from emg_prosthesis.control.core import Core
from emg_prosthesis.control.decisions.triggers.modes import WRIST_MOVEMENTS, Modes
from emg_prosthesis.control.motion.poses import load_poses
from emg_prosthesis.errors import EmgError
from emg_prosthesis.evaluation.usability.fitts_trial import FittsAttempt
from emg_prosthesis.evaluation.usability.runner import FITTS, UsabilityRun
from emg_prosthesis.evaluation.usability.trials import Trial
from emg_prosthesis.learning import Model, train
from emg_prosthesis.learning.compiling import compile_plan
from emg_prosthesis.recordings import Recording
from emg_prosthesis.recordings.guided.prompts import RELAX
from emg_prosthesis.running.spares import Spares
from emg_prosthesis.signal.extractor import Extractor
from emg_prosthesis.sources.stand_ins.replay_wearer import RecordedWearer

# These are the places of flexion, extension, pronation and supination among a wearer's files.
_FILES = (0, 1, 4, 5)
_MUSCLE_OF = {wrist: muscle for muscle, wrist in WRIST_MOVEMENTS.items()}


def _stand_in(session: Path, electrodes: list[int]) -> tuple[list[Recording], RecordedWearer]:
    taught, tested = (
        [on_electrodes(part[k], electrodes) for k in _FILES] for part in streams.split(session)
    )
    scored = (tuple(map(streams.scored_part, each.contractions[:-1])) for each in tested)
    tested = [
        replace(each, contractions=labels) for each, labels in zip(tested, scored, strict=True)
    ]
    return taught, RecordedWearer(joined(taught), joined(tested))


def _co_contractions(wearer: Wearer) -> Iterator[np.ndarray]:
    """Give brief co-contractions, each from another stretch, as no two attempts are alike."""
    pairs = list(zip(wearer.contractions(0), wearer.contractions(1), strict=False))
    for start in range(0, 3 * RATE, RATE // 2):
        for (calm, flexing), (_, extending) in pairs:
            both = flexing[start:][:RATE] + extending[start:][:RATE]
            yield bursts(calm[: RATE // 4], both, 1, 0.3, 0.0)


def _unfinished(attempt: FittsAttempt, on_wrist: bool) -> str:
    """Return what is left to do on the present axis, which a wearer finishes before switching."""
    axis = 0 if on_wrist else 1
    way = (attempt.centre - attempt.cursor)[axis]
    return (
        attempt.field.gestures[2 * axis + int(way > 0)] if abs(way) > 0.7 * attempt.radius else ""
    )


def _with_switching(
    model: Model, wearer: RecordedWearer, switches: Iterator[np.ndarray]
) -> list[Trial]:
    """Take the test. The next of the `switches` is played whenever the other axis is needed."""
    core, extractor = Core(compile_plan(model), Spares(model), Modes()), Extractor(model.recipe)
    run = UsabilityRun(FITTS, (*model.gestures, *_MUSCLE_OF), load_poses(), 0.0, (), 1, seed=0)
    now, step, switching = 0.0, model.recipe.step, np.empty(0)
    while not run.finished:
        prompt = run.prompt(now)
        if prompt.gesture and isinstance(run.attempt, FittsAttempt):
            unfinished = _unfinished(run.attempt, core.state.modes.wrist)
            prompt = replace(prompt, gesture=unfinished or prompt.gesture)
        is_other_axis = prompt.gesture and (prompt.gesture in _MUSCLE_OF) != core.state.modes.wrist
        if is_other_axis and not len(switching):
            switching = next(switches)
        muscle = _MUSCLE_OF.get(prompt.gesture, prompt.gesture)
        wanted = (
            replace(prompt, phase=RELAX, gesture="")
            if len(switching)
            else replace(prompt, gesture=muscle)
        )
        wearer.follow(wanted, now)
        now += step / model.rate
        played = [block.samples for block in wearer.read(now)]
        if len(switching):
            played, switching = [switching[:step]], switching[step:]
        for frames in (frames for samples in played for frames in extractor.push(samples)):
            for decision in core.run(frames):
                run.decide(decision.action, decision.speed, now)
    return run.trials


def score_site_fitts(data: Path, group: str, limit: int | None = None) -> dict[str, Figures]:
    """A wearer whose two sites are refused is left out of both rows."""
    trials: dict[str, list[Trial]] = defaultdict(list)
    for session, *_ in life_sets.myo_wearers(data, group)[:limit]:
        wearer = wearer_of(session)
        try:
            model = train(wearer.taught, "two-site").with_choices(
                double_pulse=NO_EFFECT, co_contraction="wrist"
            )
        except EmgError:
            continue
        _, stand_in = _stand_in(session, wearer.electrodes)
        trials["two-site"] += _with_switching(model, stand_in, cycle(_co_contractions(wearer)))
        taught, stand_in = _stand_in(session, list(range(8)))
        trials["ANFIS on the whole band"] += take_test(FITTS, train(taught), stand_in, 1)
    return {name: two_axis_figures(found) for name, found in trials.items()}
