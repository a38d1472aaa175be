"""Fits config/start_test.json on the tuning wearers.

Starting is an optimal stopping problem. The network gives each window of an attempt a chance of
starting the hand. Once started, the hand gains for each window of a wanted movement, and loses for
each window of a wrong one and for the wrong start itself. The fit raises the expected gain.

Some clues depend on what the hand has just done, so the scenes are played with the present weights.
After a change to the clues, run this twice.
"""

from __future__ import annotations

import argparse
import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from emg_prosthesis._support.process import use_one_blas_thread

use_one_blas_thread()

import numpy as np
from scipy.special import expit

from benchmarks.control.responsiveness import PROMPT
from benchmarks.control.start_scenes import Scene, scenes
from emg_prosthesis._support.paths import share_dir
from emg_prosthesis._support.types import Array
from emg_prosthesis.control.decisions.evidence import Evidence
from emg_prosthesis.control.decisions.gating.clues import Attempt, Clues
from emg_prosthesis.control.decisions.gating.patterns import PatternGates, PatternLimits
from emg_prosthesis.control.plan import Plan
from emg_prosthesis.control.reasons import AnyReason
from emg_prosthesis.gestures import REST, parts_of
from emg_prosthesis.learning.compiling import compile_plan
from emg_prosthesis.recordings import Contraction
from emg_prosthesis.signal.extractor import Extractor, Frames, join_frames


class Stakes(NamedTuple):
    """Each but the weight is in windows of wanted movement."""

    weight: float
    wrong_window: float
    wrong_start: float
    start_at_rest: float
    #: This is the reward for starting within half a second of the onset.
    prompt_start: float = 0.0


STAKES = {
    "same-day": Stakes(7.0, 1, 4, 160),
    "sudden": Stakes(0.6, 1, 2, 12),
    "in succession": Stakes(1.0, 1, 1, 0),
    "nudges": Stakes(2.2, 1, 3, 0, 30),
    "after work": Stakes(2.8, 1, 3, 0, 40),
    "chores": Stakes(3.2, 0, 0, 17),
    "brief": Stakes(0.2, 0, 0, 0),
    "own chores": Stakes(4.0, 0, 0, 13),
    "stale": Stakes(1.2, 4, 3, 3),
    "adapted": Stakes(1.5, 5, 2, 5),
    "postures": Stakes(0.4, 3, 2, 3),
    "envelopes": Stakes(0.15, 1, 2, 5),
    "combined": Stakes(1.0, 2, 1, 3),
    "bench": Stakes(1.5, 1, 1, 3),
    "untaught": Stakes(1.2, 1, 1, 0),
    "gentle": Stakes(0.1, 1, 1, 3),
}
#: These clues can only speak against a start, and these may speak either way.
AGAINST = ("rival", "distance", "recent_distance", "busy", "long_busy", "refused")
EITHER_WAY = ("sustained", "bout", "pause")
HIDDEN, STEPS, BATCHES, DECAY = 12, 1200, 10, 1.5e-3
# Later windows of an attempt add nothing new, so they are folded into the last one that is kept.
LONGEST = 40
# Two more units are not fitted, because the scenes seldom have what they are for. The first lets a
# firm, familiar and steady contraction start amid any chore. The second lets a faint one start in a
# calm arm, once it has been sure for over a second.
SET_UNITS = (
    {"support": 12, "distance": -4, "effort": 5, "bias": -6.5, "output": 13},
    {"support": 50, "distance": -4, "above_rest": 6, "long_busy": -6, "bias": -53, "output": 30},
)
WANTED, UNKNOWN, OTHER, AT_REST = 1, 0, -1, -2


@dataclass
class Seen:
    """This is one attempt. Each window has its clues, and a verdict on whether it was wanted."""

    kind: str
    clues: Array
    verdicts: Array
    #: These windows came soon enough after the onset of this very movement.
    prompt: Array


class WatchedGates(PatternGates):
    """They note each attempt's clues, even after it has started the hand."""

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan.gestures, plan.tick)
        self.seen: dict[tuple[str, int], list[Clues]] = defaultdict(list)
        self.lengths: dict[tuple[str, int], int] = defaultdict(int)

    def wait(
        self,
        limits: PatternLimits,
        evidence: Evidence,
        attempt: Attempt,
        confidence: float,
        holding: bool,
    ) -> AnyReason:
        key = attempt.movement, attempt.first - 1
        self.lengths[key] += 1
        if self.lengths[key] <= LONGEST:
            clues, before = self.clues(limits, evidence, attempt, confidence), self.seen[key]
            # Once the hand has started, `repeat` would give away the present weights' verdict.
            before.append(clues._replace(repeat=before[0].repeat) if before else clues)
        return super().wait(limits, evidence, attempt, confidence, holding)


def attempts_in(kind: str, plan: Plan, frames: Frames, labels: Sequence[Contraction]) -> list[Seen]:
    gates = WatchedGates(plan)
    for evidence in plan.recogniser.weigh(frames):
        gates.judge(plan.limits, evidence, evidence.scores.index(max(evidence.scores)), False)
    meant, begun = np.full((2, len(frames)), "", dtype=object)
    for label in labels:
        since = frames.sample - label.start
        meant[(since > 0) & (frames.sample <= label.stop)] = label.gesture
        begun[(since > 0) & (since <= PROMPT * plan.recipe.rate)] = label.gesture
    found = []
    for (movement, first), clues in gates.seen.items():
        rows = slice(first, first + gates.lengths[movement, first])
        verdicts = np.array([_verdict(movement, name) for name in meant[rows]])
        prompt = np.array([_verdict(movement, name) == WANTED for name in begun[rows]])
        if verdicts.any() or prompt.any():
            found.append(Seen(kind, np.array(clues, dtype=np.float32), verdicts, prompt))
    return found


def _verdict(movement: str, meant: str) -> int:
    if meant in ("", REST):
        return AT_REST if meant else UNKNOWN
    return WANTED if movement in parts_of(meant) else OTHER


def watch(scenes: Iterable[Scene]) -> tuple[list[Seen], dict[str, float]]:
    """Return every attempt, and the seconds of each kind of scene."""
    seen, seconds = [], defaultdict(float)
    for scene in scenes:
        plan = compile_plan(scene.model)
        for recording in scene.recordings:
            if batches := list(Extractor(plan.recipe).push(recording.samples)):
                frames = join_frames(batches)
                seen += attempts_in(scene.kind, plan, frames, recording.contractions)
                seconds[scene.kind] += len(frames) * plan.tick
    return seen, dict(seconds)


def gains(attempt: Seen, seconds: float) -> Array:
    """Return what starting in each window of the attempt would gain in all."""
    stakes, verdicts = STAKES[attempt.kind], attempt.verdicts
    each = np.where(verdicts < 0, -stakes.wrong_window, verdicts)
    total = each[::-1].cumsum()[::-1] + stakes.prompt_start * attempt.prompt
    total -= stakes.wrong_start * (verdicts == OTHER) + stakes.start_at_rest * (verdicts == AT_REST)
    return stakes.weight * total[:LONGEST] / seconds


def fit(seen: list[Seen], seconds: dict[str, float]) -> dict[str, list[float]]:
    clues, random = np.concatenate([each.clues for each in seen]), np.random.default_rng(0)
    mean, spread = clues.mean(axis=0), clues.std(axis=0)
    shuffled = [seen[index] for index in random.permutation(len(seen))]
    batches = [_batch(shuffled[first::BATCHES], seconds, mean, spread) for first in range(BATCHES)]
    signs = np.array([0 if n in EITHER_WAY else -1 if n in AGAINST else 1 for n in Clues._fields])
    signs = np.append(signs, 0)[:, None]
    hidden = random.normal(0, 0.2, (len(signs), HIDDEN))
    hidden = np.where(signs, signs * np.abs(hidden), 2 * hidden)
    weights = [hidden, np.full(HIDDEN, 0.7), np.array([3.0])]
    speeds, sizes = ([0 * part for part in weights] for _ in range(2))
    for step in range(1, STEPS + 1):  # Adam, with the weights kept to their signs
        for index, slope in enumerate(_slopes(weights, *batches[step % BATCHES])):
            slope = slope - DECAY * weights[index] * (index < 2)
            speeds[index] += 0.1 * (slope - speeds[index])
            sizes[index] += 0.01 * (slope**2 - sizes[index])
            size = np.sqrt(sizes[index] / (1 - 0.99**step)) + 1e-9
            weights[index] = weights[index] + 0.06 * (1 - step / STEPS) * speeds[index] / size
        weights[0] = np.where(weights[0] * signs < 0, 0, weights[0])
        weights[1] = np.maximum(weights[1], 0)
    hidden, output, threshold = weights
    rows = hidden[:-1] / spread[:, None]
    named = dict(zip(Clues._fields, rows, strict=True))
    named |= {"bias": hidden[-1] - mean @ rows, "output": output}
    for unit in SET_UNITS:
        named = {name: np.append(row, unit.get(name, 0.0)) for name, row in named.items()}
        threshold = threshold - unit["output"]  # an idle unit gives -1
    named["threshold"] = threshold
    return {name: np.round(row, 4).tolist() for name, row in named.items()}


def _batch(
    seen: list[Seen], seconds: dict[str, float], mean: Array, spread: Array
) -> tuple[Array, Array, Array]:
    """Return these attempts' inputs, their gains as if they were all, and their lengths."""
    clues = np.concatenate([attempt.clues for attempt in seen])
    gain = BATCHES * np.concatenate([gains(each, seconds[each.kind]) for each in seen])
    inputs = np.column_stack([(clues - mean) / spread, np.ones(len(clues), dtype=np.float32)])
    return inputs, gain.astype(np.float32), np.array([len(attempt.clues) for attempt in seen])


def _slopes(weights: list[Array], inputs: Array, gain: Array, lengths: Array) -> list[Array]:
    """Return the slopes of the expected gain."""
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
