"""Samples in, features out: the one path of training, evaluation and the live nodes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

import numpy as np

from emg_prosthesis._types import Array
from emg_prosthesis.signal.filters import BlockFilter
from emg_prosthesis.signal.quality import ElectrodeMonitor
from emg_prosthesis.signal.recipe import Recipe

RECENT_SECONDS = 0.075
# No converter gives this much, and the square of more would not fit a stored model.
_LARGEST = 1e18
# Windows are worked on in batches of about this many values, which stay in the processor's cache.
_BATCH_VALUES = 50_000


@dataclass(frozen=True, eq=False)
class Frames:
    """One row per window. The fields are those of the FeatureVector message."""

    sample: Array
    after_gap: Array
    values: Array
    levels: Array
    recent_levels: Array
    electrodes: Array

    def __len__(self) -> int:
        return len(self.sample)

    def __getitem__(self, rows: Array | slice) -> "Frames":
        return Frames(*(getattr(self, field.name)[rows] for field in fields(self)))


class Extractor:
    """Gives a frame at each multiple of the step that ends an unbroken window."""

    def __init__(self, recipe: Recipe) -> None:
        self.recipe = recipe
        self.monitor = ElectrodeMonitor(recipe.rate, recipe.window, recipe.band is None)
        self.monitor.use_reference(recipe.reference)
        #: The index of the next sample.
        self.position = 0
        self._step, self._window, self._stride = recipe.step, recipe.window, recipe.stride
        self._features = recipe.feature_set
        self._filter = recipe.band and BlockFilter(
            recipe.rate, recipe.band, recipe.mains, self._step
        )
        self._unused = np.isin(np.arange(recipe.channels), recipe.unused)
        recent = min(self._window, max(1, round(RECENT_SECONDS * recipe.rate)))
        self._averaging = np.zeros((self._window, 2))
        self._averaging[:, 0], self._averaging[-recent:, 1] = 1 / self._window, 1 / recent
        steps = max(1, _BATCH_VALUES * self._stride // (recipe.channels * self._window))
        self._capacity = steps * self._step
        # Raw and filtered signal, which ends at `_end` and reaches back a window or more.
        self._buffer = np.zeros((2, recipe.channels, self._window + 2 * self._capacity))
        self._windows = np.lib.stride_tricks.sliding_window_view(
            self._buffer, self._window, axis=-1
        ).swapaxes(1, 2)
        self._restart()

    def push(self, samples: Array, first_sample: int | None = None) -> Iterator[Frames]:
        """Take (samples, channels). A `first_sample` other than `position` marks a gap."""
        if first_sample is not None and first_sample != self.position:
            self.mark_gap(first_sample)
        self.position += len(samples)
        if len(self._waiting):
            samples = np.concatenate([self._waiting, samples])
        first = self.position - len(samples)
        skipped = min(-first % self._step, len(samples))
        whole = skipped + (len(samples) - skipped) // self._step * self._step
        self._waiting = samples[whole:].copy()
        for start in range(skipped, whole, self._capacity):
            stop = min(start + self._capacity, whole)
            self._store(samples[start:stop].T)
            count = min(stop - start - 1, self._unbroken - self._window) // self._step + 1
            if count > 0:
                yield self._frames(count, first + stop)

    def mark_gap(self, position: int | None = None) -> None:
        """What comes next does not follow on from what came before."""
        self.position = self.position if position is None else position
        self._restart()

    def push_recording(self, samples: Array, breaks: Sequence[int] = ()) -> Iterator[Frames]:
        """`push`, with a gap before each index in `breaks`."""
        start = 0
        for stop in breaks:
            yield from self.push(samples[start:stop])
            self.mark_gap()
            start = stop
        yield from self.push(samples[start:])

    def _restart(self) -> None:
        self._waiting = np.empty((0, self.recipe.channels))
        self._end = self._window
        self._unbroken = 0
        self._fresh = True
        self._last_finite: Array | None = None
        self.monitor.reset()
        if self._filter:
            self._filter.reset()

    def _store(self, samples: Array) -> None:
        length, buffer = samples.shape[1], self._buffer
        if self._end + length > buffer.shape[2]:
            buffer[..., : self._window] = buffer[..., self._end - self._window : self._end]
            self._end = self._window
        raw, filtered = buffer[..., self._end : self._end + length]
        raw[:] = samples
        if not np.abs(raw).max() < _LARGEST:
            raw[~(np.abs(raw) < _LARGEST)] = np.nan
            raw = self._bridged(raw)
        self._last_finite = raw[:, -1:].copy()
        if self._filter:
            self._filter(raw, filtered)
        else:
            filtered[:] = raw
        self._end += length
        self._unbroken += length

    def _bridged(self, raw: Array) -> Array:
        """Each NaN repeats the value before it, because one NaN would stay in a filter for good."""
        before = np.zeros((len(raw), 1)) if self._last_finite is None else self._last_finite
        known = np.hstack([before, raw])
        index = np.where(np.isnan(known), 0, np.arange(known.shape[1]))
        return np.take_along_axis(known, np.maximum.accumulate(index, axis=1), axis=1)[:, 1:]

    def _frames(self, count: int, newest: int) -> Frames:
        back, last = (count - 1) * self._step, self._end - self._window
        raw, filtered = self._windows[:, last - back : last + 1 : self._step]
        sample = np.arange(newest - back, newest + 1, self._step)
        both_levels = np.sqrt(np.square(filtered) @ self._averaging)
        levels, recent_levels = both_levels[..., 0], both_levels[..., 1]
        electrodes = self.monitor.check(raw, sample)
        if self._stride > 1:
            filtered = filtered[..., (self._window - 1) % self._stride :: self._stride]
        if self.recipe.unused or electrodes.any():
            dropped = (electrodes != 0) | self._unused
            values = self._features(filtered * ~dropped[..., None])
            values[self._features.layout.touching(dropped)] = 0
        else:
            values = self._features(filtered)
        after_gap = np.zeros(count, dtype=bool)
        after_gap[0], self._fresh = self._fresh, False
        return Frames(sample, after_gap, values, levels, recent_levels, electrodes)


def join_frames(parts: Sequence[Frames]) -> Frames:
    return Frames(
        *(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(Frames))
    )
