"""Fits config/start_test.json on the tuning wearers.

Starting is an optimal stopping problem. The network gives each window of an attempt a chance of
starting the hand. Once started, the hand gains for each window of a wanted movement, and loses for
each window of a wrong one and for the wrong start itself. The fit raises the expected gain.
"""

from __future__ import annotations

import argparse
import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from emg_prosthesis._support.process import use_one_blas_thread

use_one_blas_thread()

import numpy as np
from scipy.special import expit

from benchmarks.start_scenes import Scene, scenes
from emg_prosthesis._support.paths import share_dir
from emg_prosthesis._support.types import Array
from emg_prosthesis.control.core import Core
from emg_prosthesis.control.decisions.gating.clues import Attempt, Clues
from emg_prosthesis.control.decisions.triggers.modes import Modes
from emg_prosthesis.control.reasons import Reason
from emg_prosthesis.gestures import REST, parts_of
from emg_prosthesis.learning import Model
from emg_prosthesis.learning.compiling import compile_plan
from emg_prosthesis.recordings import Recording
from emg_prosthesis.running.spares import Spares
from emg_prosthesis.signal.extractor import Extractor, join_frames

#: For each kind of scene: its weight, and then the costs, in windows of wanted movement, of a wrong
#: window, of a start in the wrong gesture, and of a start at rest.
COSTS = {
    "same-day": (4.5, 1, 1, 9),
    "sudden": (0.6, 1, 2, 12),
    "in succession": (1.0, 1, 1, 0),
    "chores": (1.5, 0, 0, 13),
    "after chores": (0.1, 1, 2, 0),
    "stale": (0.3, 5, 3, 3),
    "adapted": (0.5, 3, 2, 5),
    "postures": (0.25, 3, 2, 3),
    "envelopes": (0.15, 1, 2, 5),
    "combined": (0.3, 2, 1, 3),
    "bench": (1.2, 1, 1, 3),
    "untaught": (0.3, 1, 1, 0),
}
#: The clues that can only speak against a start, and those that may speak either way.
AGAINST = (
    *("rival", "distance", "smooth_distance", "wavering"),
    *("fidgeting", "long_fidgeting", "tension", "long_tension", "activity"),
)
EITHER_WAY = ("rising", "sustained", "bout")
HIDDEN, STEPS, DECAY = 12, 700, 1.5e-3
# Later windows of an attempt add nothing new, so they are folded into the last one that is kept.
LONGEST = 40
# Added to the threshold, because new people's chores start the hand more often than these do.
MARGIN = 1.5


@dataclass
class Seen:
    """One attempt: its clues, and for each window whether it was wanted.

    That is 1 if so, -1 if another movement was, -2 at rest, and 0 where it is not known.
    """

    kind: str
    clues: Array
    verdicts: Array


class Recorder:
    """Stands in the start test's place, and never lets the hand start."""

    def __init__(self) -> None:
        self.attempts: dict[tuple[str, int], list[Clues]] = defaultdict(list)

    def refusal(self, attempt: Attempt, clues: Clues, leniency: float) -> Reason:
        self.attempts[attempt.movement, attempt.count - attempt.length].append(clues)
        return Reason.STARTING


def attempts_in(kind: str, model: Model, recording: Recording) -> list[Seen]:
    if not (batches := list(Extractor(model.recipe).push(recording.samples))):
        return []
    frames, recorder = join_frames(batches), Recorder()
    frames.electrodes[:] = 0
    plan = compile_plan(model)
    plan = replace(plan, limits=replace(plan.limits, start_test=recorder))
    Core(plan, Spares(model), Modes()).run(frames)
    meant = np.full(len(frames), "", dtype=object)
    for label in recording.contractions:
        meant[(frames.sample > label.start) & (frames.sample <= label.stop)] = label.gesture
    found = []
    for (movement, first), clues in recorder.attempts.items():
        verdict = {name: 1 if movement in parts_of(name) else -1 for name in set(meant)} | {"": 0}
        verdict[REST] = -2
        verdicts = np.array([verdict[name] for name in meant[first : first + len(clues)]])
        if verdicts.any():
            found.append(Seen(kind, np.array(clues[:LONGEST], dtype=np.float32), verdicts))
    return found


def watch(scenes: Iterable[Scene]) -> tuple[list[Seen], dict[str, float]]:
    """Every attempt, and the seconds of each kind of scene."""
    seen, seconds = [], defaultdict(float)
    for scene in scenes:
        for recording in scene.recordings:
            seen += attempts_in(scene.kind, scene.model, recording)
            seconds[scene.kind] += len(recording.samples) / recording.rate
    return seen, dict(seconds)


def gains(attempt: Seen, seconds: float) -> Array:
    """What starting in each window of the attempt would gain in all."""
    weight, wrong_window, wrong_start, start_at_rest = COSTS[attempt.kind]
    wrong = attempt.verdicts < 0
    each = np.where(wrong, -wrong_window, attempt.verdicts)
    total = each[::-1].cumsum()[::-1] - wrong * np.where(
        attempt.verdicts == -2, start_at_rest, wrong_start
    )
    return weight * total[:LONGEST] / seconds


def fit(seen: list[Seen], seconds: dict[str, float]) -> dict[str, list[float]]:
    clues = np.concatenate([attempt.clues for attempt in seen])
    gain = np.concatenate([gains(each, seconds[each.kind]) for each in seen]).astype(np.float32)
    lengths = np.array([len(attempt.clues) for attempt in seen])
    mean, spread = clues.mean(axis=0), clues.std(axis=0)
    inputs = np.column_stack([(clues - mean) / spread, np.ones(len(clues), dtype=np.float32)])
    signs = np.array([0 if n in EITHER_WAY else -1 if n in AGAINST else 1 for n in Clues._fields])
    signs, random = np.append(signs, 0)[:, None], np.random.default_rng(0)
    hidden = random.normal(0, 0.2, (len(signs), HIDDEN))
    hidden = np.where(signs, signs * np.abs(hidden), 2 * hidden)
    weights = [hidden, np.full(HIDDEN, 0.7), np.array([3.0])]
    speeds, sizes = ([0 * part for part in weights] for _ in range(2))
    for step in range(1, STEPS + 1):  # Adam, with the weights kept to their signs
        weights[0] = np.where(weights[0] * signs < 0, 0, weights[0])
        weights[1] = np.maximum(weights[1], 0)
        slopes = _slopes(weights, inputs, gain, lengths)
        for index, slope in enumerate(slopes):
            slope = slope - DECAY * weights[index] * (index < 2)
            speeds[index] += 0.1 * (slope - speeds[index])
            sizes[index] += 0.01 * (slope**2 - sizes[index])
            size = np.sqrt(sizes[index] / (1 - 0.99**step)) + 1e-9
            weights[index] = weights[index] + 0.06 * (1 - step / STEPS) * speeds[index] / size
    hidden, output, threshold = weights
    rows = hidden[:-1] / spread[:, None]
    named = dict(zip(Clues._fields, rows, strict=True))
    named |= {"bias": hidden[-1] - mean @ rows, "output": output, "threshold": threshold + MARGIN}
    return {name: np.round(row, 4).tolist() for name, row in named.items()}


def _slopes(weights: list[Array], inputs: Array, gain: Array, lengths: Array) -> list[Array]:
    """Of the expected gain."""
    hidden, output, threshold = (part.astype(np.float32) for part in weights)
    activity = np.tanh(inputs @ hidden)
    odds = activity @ output - threshold
    chance, waiting = expit(odds), -np.logaddexp(0, odds).astype(float)
    ends = lengths.cumsum()
    before = waiting.cumsum() - waiting
    share = gain * chance * np.exp(before - np.repeat(before[ends - lengths], lengths))
    so_far = share.cumsum()
    later = np.repeat(so_far[ends - 1], lengths) - so_far
    slope = (share * (1 - chance) - later * chance).astype(np.float32)
    inner = (1 - activity**2) * slope[:, None]
    return [inputs.T @ inner * output, slope @ activity, -slope.sum(keepdims=True)]


def save(weights: dict[str, list[float]]) -> None:
    lines = ",\n".join(f"  {json.dumps(name)}: {row}" for name, row in weights.items())
    (share_dir() / "config" / "start_test.json").write_text(f"{{\n{lines}\n}}\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with the sets, or their .tar.xz files")
    save(fit(*watch(scenes(parser.parse_args().data))))


if __name__ == "__main__":
    main()
