"""Finding the contractions in ordinary use, by the levels alone, before any is recognised."""

from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.examples import Examples
from emg_prosthesis.signal.extractor import Frames
from emg_prosthesis.signal.recipe import Recipe

# These are seconds. Levels are looked at in blocks, and a stretch is a run of like blocks.
_BLOCK, _LONGEST_STRETCH, _SHORTEST_STRETCH = 0.2, 10.0, 0.6
_SHORTEST_CONTRACTION, _LONGEST_DIP, _NEARBY = 1.0, 0.6, 5.0
# A new stretch must explain this many blocks' worth of noise.
_STRETCH_COST = 20.0
# A contraction rises above rest by this share of the usual rise, and by this many factors of e.
_LEAST_SHARE, _LEAST_RISE = 0.33, 0.3
# A stretch that rises less than this share of what is on both sides of it is a rest between them.
_VALLEY = 0.6
# Two stretches are one contraction if the cosine between their rises is above this. The second
# is for two that are each long enough to be a gesture, as when one gesture follows another at once.
_SAME_SHAPE, _SAME_LONG_SHAPE, _LONG_STRETCH = 0.9, 0.96, 1.5
# How far below its gestures the rest is taken to lie, for a model that has none.
_ASSUMED_RISE = 2.0


@dataclass(frozen=True, eq=False)
class Use:
    """Rows of the frames."""

    contractions: list[Array]
    #: For each contraction: its rise above rest, as a share of the usual one.
    strengths: list[float]
    rests: list[Array]


def find_contractions(frames: Frames, recipe: Recipe, examples: Examples) -> Use:
    """Rest differs with the arm's posture, so a contraction is a rise above the rest nearby."""
    if len(frames) < 2:
        return Use([], [], [])
    seconds = float(np.median(np.diff(frames.sample))) / recipe.rate
    hop = max(1, round(_BLOCK / seconds))
    floor = 0.02 * float(np.median(examples.levels[examples.gesture != REST].mean(axis=1)))
    levels = np.log(frames.levels[::hop] + floor)
    spans = _stretches(levels)
    spans = spans[np.diff(spans)[:, 0] >= round(_SHORTEST_STRETCH / _BLOCK)]
    if not len(spans):
        return Use([], [], [])
    means = np.array([levels[start:stop].mean(axis=0) for start, stop in spans])
    taught = examples.means(np.log(examples.levels + floor))
    rises, usual = _rises(means, spans, taught)
    sizes = _size(rises)
    usual = min(usual, float(np.quantile(np.repeat(sizes, np.diff(spans)[:, 0]), 0.95)))
    active = sizes > max(_LEAST_SHARE * usual, _LEAST_RISE)
    active &= sizes > _VALLEY * _lower_side(sizes, spans)
    runs: list[list[int]] = []
    for index in np.flatnonzero(active).tolist():
        if runs and _goes_on(runs[-1][-1], index, spans, rises):
            runs[-1].append(index)
        else:
            runs.append([index])

    def rows(stretches: list[int]) -> Array:
        """Without the first block and the last, which straddle a change."""
        found = np.concatenate([np.arange(*(spans[index] * hop)) for index in stretches])
        return found[hop:-hop]

    runs = [run for run in runs if np.diff(spans[run]).sum() * _BLOCK >= _SHORTEST_CONTRACTION]
    return Use(
        [rows(run) for run in runs],
        [float(sizes[run].max()) / usual for run in runs],
        [rows([index]) for index in np.flatnonzero(~active).tolist()],
    )


def _stretches(levels: Array) -> Array:
    """The (start, stop) pairs that cut the blocks into steady stretches at the least cost."""
    totals = np.vstack([np.zeros(levels.shape[1]), levels.cumsum(axis=0)])
    changes = np.square(np.diff(levels, axis=0, prepend=levels[:1])).sum(axis=1)
    # An envelope hardly wavers, so the noise has a floor.
    price = _STRETCH_COST * max(float(np.median(changes)) / 2, 0.01 * levels.shape[1])
    cost, start_of = np.zeros(len(totals)), np.zeros(len(totals), dtype=int)
    for stop in range(1, len(totals)):
        starts = np.arange(max(0, stop - round(_LONGEST_STRETCH / _BLOCK)), stop)
        explained = np.square(totals[stop] - totals[starts]).sum(axis=1) / (stop - starts)
        costs = cost[starts] - explained + price
        start_of[stop], cost[stop] = starts[costs.argmin()], costs.min()
    edges = [len(levels)]
    while edges[-1]:
        edges.append(int(start_of[edges[-1]]))
    return np.column_stack([edges[:0:-1], edges[-2::-1]])


def _rises(means: Array, spans: Array, taught: dict[str, Array]) -> tuple[Array, float]:
    """How far each stretch lies above its rest, and how far the taught gestures did."""
    movements = np.array([level for name, level in taught.items() if name != REST])
    rest = taught.get(REST, movements.mean(axis=0) - _ASSUMED_RISE)
    usual = float(np.median(_size(np.maximum(movements - rest, 0))))
    overall, halfway = means.mean(axis=1), rest.mean() + usual / 2
    if REST in taught and (overall.min() < halfway or np.ptp(overall) > usual):
        rest = means[overall.argmin()]
    else:  # the wearer never rested
        rest = np.full_like(rest, rest.mean())
    rises = np.empty_like(means)
    for index, (start, stop) in enumerate(spans):
        near = np.maximum(start - spans[:, 1], spans[:, 0] - stop) < _NEARBY / _BLOCK
        quietest = means[np.where(near, overall, np.inf).argmin()]
        is_rest = REST in taught and quietest.mean() < rest.mean() + 0.6 * usual
        rises[index] = np.maximum(means[index] - (quietest if is_rest else rest), 0)
    return rises, usual


def _lower_side(sizes: Array, spans: Array) -> Array:
    """For each stretch: the largest size just before it or just after it, whichever is less."""
    sides = np.empty_like(sizes)
    for index, (start, stop) in enumerate(spans):
        gaps = (start - spans[:, 1], spans[:, 0] - stop)
        beside = [sizes[(gap >= 0) & (gap < _NEARBY / 2 / _BLOCK)] for gap in gaps]
        sides[index] = min((side.max() for side in beside if len(side)), default=0.0)
    return sides


def _goes_on(last: int, index: int, spans: Array, rises: Array) -> bool:
    close = spans[index, 0] - spans[last, 1] < round(_LONGEST_DIP / _BLOCK)
    if not close:
        return False
    one, other = (rise - 0.8 * rise.min() for rise in rises[[last, index]])
    both_long = np.diff(spans[[last, index]]).min() * _BLOCK >= _LONG_STRETCH
    least = _SAME_LONG_SHAPE if both_long else _SAME_SHAPE
    return bool(one @ other > least * np.linalg.norm(one) * np.linalg.norm(other))


def _size(rises: Array) -> Array:
    return np.sqrt(np.square(rises).mean(axis=-1))
