"""Signs that a file's numbers do not mean what they seem to."""

import numpy as np

from emg_prosthesis._support.types import Array

_BITS = (8, 10, 12, 14, 16, 24, 32)
_MOST_TURNS, _ROUNDS_IN_BLOCK = 8, 24
_ENOUGH_BLOCKS = 16


def lost_sign_bits(samples: Array) -> int:
    """Returns the width of signed numbers that were saved as unsigned, or 0 if they were not.

    Such values crowd at both ends of their range, and keep jumping from one to the other.
    """
    highest = samples.max()
    bits = next((bits for bits in _BITS if 0.99 * 2**bits - 4 < highest < 2**bits), 0)
    if not bits or samples.min() < 0 or (samples % 1).any():
        return 0
    size = 2**bits
    moving = samples[:, np.ptp(samples, axis=0) > 0]
    # An amplifier that clips also stays at the ends, but passes evenly through all between.
    inner = moving[(moving > 0) & (moving < size - 1)]
    if len(inner) < 0.1 * max(moving.size, 1):
        return 0
    crowds = (np.abs(inner - size / 2) > size / 4).mean() > 0.7
    return bits * bool(crowds and (np.abs(np.diff(moving, axis=0)) > size / 2).mean() > 0.05)


def with_sign(samples: Array, bits: int) -> Array:
    return np.where(samples >= 2 ** (bits - 1), samples - 2**bits, samples)


def turns_in(column: Array) -> int:
    """Returns how many channels seem to take turns in one column, which is 1 if none do."""
    steps = np.abs(np.diff(column))
    if not steps.any():
        return 1
    floor = steps[steps > 0].min() / 2
    split = {}
    for count in range(2, min(_MOST_TURNS, len(column) // (4 * _ROUNDS_IN_BLOCK)) + 1):
        size = count * _ROUNDS_IN_BLOCK
        split[count] = column[: len(column) // size * size].reshape(-1, _ROUNDS_IN_BLOCK, count)
    for measure, least in ((_gain_in_order, 0.35), (_difference_in_loudness, 1.5)):
        signs = {count: measure(blocks, floor) for count, blocks in split.items()}
        if (best := max(signs.values(), default=0.0)) > least:
            return next(count for count, sign in signs.items() if sign > max(least, 0.8 * best))
    return 1


def _gain_in_order(blocks: Array, floor: float) -> float:
    """Taken apart rightly, channels at different levels scatter far less than they do together."""
    # Some converters add a small and steady ripple, which repeats every few samples.
    ripples = blocks.mean(axis=1, keepdims=True)
    least, usual, most = np.percentile(np.ptp(ripples, axis=2), [25, 50, 75])
    small = usual < max(3 * (blocks - ripples).std(), 0.02 * abs(blocks.mean()))
    if small and most - least < usual / 2:
        blocks = blocks - ripples
    together = np.log(_scatter(blocks.reshape(len(blocks), -1)) + floor)
    return float(np.percentile(together - np.log(_scatter(blocks) + floor).mean(axis=1), 65))


def _difference_in_loudness(blocks: Array, floor: float) -> float:
    """Two channels differ by more than two halves of one do. It is 0 if they differ by as much."""
    if len(blocks) < _ENOUGH_BLOCKS:
        return 0.0
    blocks = blocks[: len(blocks) // 4 * 4].reshape(-1, 4 * _ROUNDS_IN_BLOCK, blocks.shape[2])
    halves = np.log([_scatter(blocks[:, first::2]) + floor for first in (0, 1)])
    chance = np.square(halves[0] - halves[1]).mean() / 4
    return float(np.log((halves.mean(axis=0).var(axis=1, ddof=1).mean() + 1e-3) / (chance + 1e-3)))


def _scatter(blocks: Array) -> Array:
    return np.asarray(np.abs(blocks - np.median(blocks, axis=1, keepdims=True)).mean(axis=1))
