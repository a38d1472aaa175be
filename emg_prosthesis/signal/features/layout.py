"""Which channels each feature value comes from, so that values can be dropped or moved."""

from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.signal.features.base import Kind
from emg_prosthesis.signal.features.spatial import matrix_function, matrix_log


@dataclass(frozen=True, eq=False)
class Layout:
    """One entry per value. A slot is one quantity, such as the second band, on every channel."""

    name: Array
    kind: Array
    slot: Array
    #: The channel, twice, or the two channels of a pair.
    first: Array
    second: Array
    #: The channels that features of pairs look at together.
    groups: tuple[range, ...]

    def __len__(self) -> int:
        return len(self.slot)

    def touching(self, channels: Array) -> Array:
        """Which values come from a channel that is True in `channels` (..., channels)."""
        return channels[..., self.first] | channels[..., self.second]

    def without(self, values: Array, dropped: Array) -> Array:
        """(windows, values) as they would have been with the `dropped` channels silenced."""
        values = values.astype(float)
        for slot in np.unique(self.slot[self.kind == Kind.LOG_COVARIANCE.value]):
            for group in self.groups:
                if dropped[group].any():
                    self._redo_logarithm(values, slot, group, ~dropped[group])
        for slot in np.unique(self.slot[self.kind == Kind.SHARE.value]):
            own = self.slot == slot
            lost = np.square(values[:, own & dropped[self.first]]).sum(axis=1, keepdims=True)
            values[:, own] /= np.sqrt(np.maximum(1 - lost, 1e-12))
        values[:, self.touching(dropped)] = 0
        return values

    def moved(self, values: Array, source: Array) -> Array:
        """(..., values) if each channel c had picked up what channel `source[c]` did."""
        column = np.zeros((self.slot.max() + 1, len(source), len(source)), dtype=int)
        column[self.slot, self.first, self.second] = np.arange(len(self))
        column[self.slot, self.second, self.first] = np.arange(len(self))
        first, second = source[self.first], source[self.second]
        flipped = (self.kind == Kind.ANTISYMMETRIC.value) & (first > second)
        return values[..., column[self.slot, first, second]] * np.where(flipped, -1, 1)

    def _redo_logarithm(self, values: Array, slot: int, group: range, kept: Array) -> None:
        """Every channel has a share in every entry of a logarithm, so go back to the covariance."""
        columns = np.flatnonzero((self.slot == slot) & np.isin(self.first, group))
        first, second = self.first[columns] - group.start, self.second[columns] - group.start
        matrices = np.zeros((len(values), len(group), len(group)))
        matrices[:, first, second] = matrices[:, second, first] = values[:, columns]
        covariance = matrix_function(matrices, np.exp) * np.outer(kept, kept)
        values[:, columns] = matrix_log(covariance)[:, first, second]
