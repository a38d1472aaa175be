"""Channels that are no electrodes: copies derived from one, and the axes of a motion sensor."""

import numpy as np

from emg_prosthesis._support.types import Array

_ENOUGH_VALUES, _COMPARED_ROWS = 24, 2000


def copied(samples: Array) -> list[int]:
    """Finds the channels that are another one rectified, zeroed at rest, or in another unit."""
    sizes, found = np.abs(samples), []
    zeros, negatives = (samples == 0).sum(axis=0), (samples < 0).sum(axis=0)
    for index in np.flatnonzero((zeros > zeros.min()) | (negatives == 0) & negatives.any()):
        rows = np.flatnonzero(samples[:, index])
        some = rows[:: max(1, len(rows) // _ENOUGH_VALUES)]
        if len(some) < _ENOUGH_VALUES or len(set(sizes[some, index])) < 6:
            continue
        # A source has more to it: values where the copy is zero, or a sign.
        richer = (zeros < zeros[index]) | (negatives > 0) & (negatives[index] == 0)
        for source in np.flatnonzero(
            richer & (sizes[some] == sizes[some, index, None]).all(axis=0)
        ):
            if (sizes[rows, source] == sizes[rows, index]).mean() > 0.99:
                found.append(int(index))
                break
    steps = np.diff(samples[:_COMPARED_ROWS], axis=0)
    lively = np.flatnonzero(np.count_nonzero(steps, axis=0) >= _ENOUGH_VALUES)
    alike = (
        np.triu(np.atleast_2d(np.corrcoef(steps[:, lively].T)) > 0.9999, 1) if len(lively) else []
    )
    # One sensor may be wired to two inputs, and its model may need both.
    scaled = (b for a, b in lively[np.argwhere(alike)] if (samples[:, a] != samples[:, b]).any())
    return sorted({*found, *map(int, scaled)})


def held_axes(samples: Array) -> list[int]:
    """Finds a motion sensor that is read more slowly than the electrodes.

    Its three or more axes keep their values for some rows, and then all change in the same row.
    """
    moves = samples[1:] != samples[:-1]
    counts, found = moves.sum(axis=0), set[int]()
    slow = np.flatnonzero((counts >= _ENOUGH_VALUES) & (counts < counts.max() / 1.5))
    own = moves[:, slow].astype(np.float32)
    for leader, shared in zip(slow, own.T @ own, strict=True):
        group = slow[shared >= 0.97 * counts[slow]]
        if len(group) >= 3 and not _may_be_electrodes(samples[1:][moves[:, leader]][:, group]):
            found.update(group.tolist())
    return sorted(found)


def slow_axes(samples: Array) -> list[int]:
    """Finds what may be a motion sensor. Raw EMG is rough, and an envelope is not negative."""
    roughness = _roughness(samples)
    # Raw EMG on a large offset that drifts is slow too, but for its steps.
    drifts = (np.abs(samples.mean(axis=0)) > 5 * samples.std(axis=0)) & (
        _roughness(np.diff(samples, axis=0)) > 1
    )
    negative = np.percentile(samples, 10, axis=0) < -0.2 * samples.std(axis=0)
    smooth = roughness < 0.1
    axes = negative & smooth & ~drifts
    beside_raw = (axes & (roughness < 0.05)).sum() >= 2 and (roughness > 0.5).any()
    beside_envelope = axes.sum() >= 3 and ((samples.min(axis=0) >= 0) & (roughness > 0)).any()
    if not (beside_raw or beside_envelope):
        return []
    # Gravity keeps one axis of three from ever being negative, so that it looks like an envelope.
    # It is known only by the place that the other two leave for it.
    places = np.flatnonzero(axes)
    others = np.flatnonzero(smooth & ~axes)
    inside = others[(places[0] < others) & (others < places[-1])]
    gravity = others if len(others) == 1 and beside_raw else inside
    whole = np.union1d(places, gravity)
    completes = len(whole) % 3 == 0 and np.ptp(whole) == len(whole) - 1
    return list(map(int, whole if completes and 3 * len(gravity) <= len(whole) else places))


def _may_be_electrodes(samples: Array) -> bool:
    """Envelopes are never negative, and raw EMG is rough and has one level on all channels."""
    levels = samples.mean(axis=0)
    level = np.abs(levels - np.median(levels)) < 2 * samples.std(axis=0)
    return bool(samples.min() >= 0 or (level.all() and np.median(_roughness(samples)) > 0.5))


def _roughness(samples: Array) -> Array:
    """Gives 2 for white noise, and nearly 0 for what changes slowly."""
    return np.asarray(np.diff(samples, axis=0).var(axis=0) / samples.var(axis=0))
