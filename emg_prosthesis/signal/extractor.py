"""Samples in, features out: the one path of training, evaluation and the live nodes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.signal.electrodes.drift import DriftFollower
from emg_prosthesis.signal.electrodes.states import Reference
from emg_prosthesis.signal.filters import BlockFilter
from emg_prosthesis.signal.quality import ElectrodeMonitor
from emg_prosthesis.signal.recipe import Recipe

RECENT_SECONDS = 0.075
# No converter gives this much, and the square of more would not fit a stored model.
_LARGEST = 1e18
# Windows are worked on in batches of about this many values, which stay in the processor's cache.
_BATCH_VALUES = 100_000


@dataclass(eq=False, slots=True)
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

    _waiting: Array
    _unbroken: int

    def __init__(self, recipe: Recipe) -> None:
        self.recipe = recipe
        self.monitor = ElectrodeMonitor(
            recipe.rate, recipe.window, recipe.band is None, recipe.step
        )
        self.use_reference(recipe.reference)
        #: The index of the next sample.
        self.position = 0
        self._step, self._window, self._stride = recipe.step, recipe.window, recipe.stride
        self._features = recipe.feature_set
        self._filter = BlockFilter(recipe.rate, recipe.band, recipe.mains, self._step)
        self._unused = np.isin(np.arange(recipe.channels), recipe.unused)
        #: This many of a window's newest samples give its recent levels.
        self.recent = recent = min(self._window, max(1, round(RECENT_SECONDS * recipe.rate)))
        self._averaging = np.zeros((self._window, 2))
        self._averaging[:, 0], self._averaging[-recent:, 1] = 1 / self._window, 1 / recent
        steps = max(1, _BATCH_VALUES * self._stride // (recipe.channels * self._window))
        self._capacity = steps * self._step
        # The raw signal, then the filtered one and two differences, then their magnitudes.
        self._buffer = np.zeros((7, recipe.channels, self._window + 2 * self._capacity))
        windows = np.lib.stride_tricks.sliding_window_view(self._buffer, self._window, axis=-1)
        self._windows = windows.transpose(2, 0, 1, 3)
        self._nothing = np.empty((0, recipe.channels))
        self._restart()

    def use_reference(self, reference: Reference | None) -> None:
        """Go on with another calibration's picture of healthy electrodes."""
        self.monitor.use_reference(reference)
        self._drift, recipe = None, self.recipe
        if reference and recipe.band is None:
            self._drift = DriftFollower(reference, recipe.step / recipe.rate)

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
        self._waiting = samples[whole:].copy() if whole < len(samples) else self._nothing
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
        self._waiting = self._nothing
        self._end = self._window
        self._unbroken = 0
        self._fresh = True
        self._previous = np.zeros((self.recipe.channels, 1))
        self.monitor.reset()
        self._filter.reset()

    def _store(self, samples: Array) -> None:
        length, buffer = samples.shape[1], self._buffer
        if self._end + length > buffer.shape[2]:
            buffer[..., : self._window] = buffer[..., self._end - self._window : self._end]
            self._end = self._window
        new = slice(self._end, self._end + length)
        raw = buffer[0, :, new]
        raw[...] = samples
        if np.count_nonzero(sound := np.abs(raw) < _LARGEST) < raw.size:
            raw[~sound] = np.nan
            raw = self._bridged(raw)
        steady = self._drift.without_drift(raw, self._step) if self._drift else raw
        buffer[1:4, :, new] = filtered = self._filter(steady)
        np.abs(filtered, out=buffer[4:, :, new])
        self._previous = raw[:, -1:].copy()
        self._end += length
        self._unbroken += length

    def _bridged(self, raw: Array) -> Array:
        """Each NaN repeats the value before it, because one NaN would stay in a filter for good."""
        known = np.hstack([self._previous, raw])
        index = np.where(np.isnan(known), 0, np.arange(known.shape[1]))
        return np.take_along_axis(known, np.maximum.accumulate(index, axis=1), axis=1)[:, 1:]

    def _frames(self, count: int, newest: int) -> Frames:
        back, last = (count - 1) * self._step, self._end - self._window
        windows = self._windows[last - back : last + 1 : self._step]
        sample, filtered = np.arange(newest - back, newest + 1, self._step), windows[:, 1]
        levels = np.sqrt(np.square(filtered) @ self._averaging)
        electrodes = self.monitor.check(windows[:, 0], sample)
        if self._stride > 1:
            filtered = filtered[..., (self._window - 1) % self._stride :: self._stride]
        if self.recipe.unused or np.count_nonzero(electrodes):
            dropped = (electrodes != 0) | self._unused
            values = self._features(filtered * ~dropped[..., None])
            values[self._features.layout.touching(dropped)] = 0
        elif self._stride > 1:
            values = self._features(filtered)
        else:
            values = self._features(filtered, windows[:, 1:4, :, 2:], windows[:, 4:, :, 2:])
        after_gap = np.zeros(count, dtype=bool)
        after_gap[0], self._fresh = self._fresh, False
        return Frames(sample, after_gap, values, levels[..., 0], levels[..., 1], electrodes)


def join_frames(parts: Sequence[Frames]) -> Frames:
    return Frames(
        *(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(Frames))
    )
