"""Features of a window, chosen by name."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.signal.features.base import Feature, Kind, Windows
from emg_prosthesis.signal.features.layout import Layout
from emg_prosthesis.signal.features.table import FEATURES, find_feature

MAX_VALUES = 8192
#: What to compute, on which channels, and which of its values to keep. None is all.
_Step = tuple[Callable[[Windows], Array], range | None, Array | None]


class FeatureSet:
    """Turns (windows, channels, `length` samples) into (windows, values)."""

    def __init__(
        self, names: Sequence[str], rate: float, channels: int, length: int, group: int = 0
    ) -> None:
        if not names:
            raise EmgError(f"No feature was named. Choose from: {', '.join(sorted(FEATURES))}.")
        self._rate = rate
        self._features = [find_feature(name) for name in names]
        size = group or channels
        self._groups = tuple(range(at, min(at + size, channels)) for at in range(0, channels, size))
        # Where a flattened matrix has its upper half: with the diagonal, and without.
        self._entries = {
            (strict, len(group)): np.flatnonzero(np.triu(np.ones((len(group),) * 2), int(strict)))
            for strict in (False, True)
            for group in self._groups
        }
        self._probe = np.random.default_rng(0).standard_normal((1, channels, length))
        self.layout = self._find_layout(names)
        if not 0 < len(self.layout) <= MAX_VALUES:
            raise EmgError(
                f"These features give {len(self.layout)} values on {channels} channels, and a "
                f"model takes 1 to {MAX_VALUES}. Choose other features or fewer channels."
            )
        self._steps = [step for feature in self._features for step in self._steps_of(feature)]

    def __call__(self, samples: Array, *shared: Array) -> Array:
        """`shared` are the differences and magnitudes of `Windows`, if the caller has them."""
        windows, count = Windows(samples, self._rate, *shared), len(samples)
        parts = []
        for compute, group, entries in self._steps:
            values = compute(windows if group is None else self._of_group(windows, group))
            values = values.reshape(count, -1)
            parts.append(values if entries is None else values.take(entries, axis=1))
        return np.concatenate(parts, axis=1)

    def gain_direction(self) -> Array:
        """What a gain of e adds to each value. Zero for those that do not follow the logarithm."""
        # So loud that no feature's floor matters.
        low, middle, high = (self(self._probe * np.exp(power))[0] for power in (30, 31, 32))
        return np.where(np.isclose(high - middle, middle - low, atol=1e-6), middle - low, 0)

    def signs_if_inverted(self) -> Array:
        """-1 for the values that change sign when every electrode's polarity does, else 1."""
        plain, inverted = self(self._probe)[0], self(-self._probe)[0]
        return np.where(np.isclose(inverted, -plain) & ~np.isclose(inverted, plain), -1.0, 1.0)

    def _steps_of(self, feature: Feature) -> Iterator[_Step]:
        if feature.kind.per_channel:
            yield feature.compute, None, None
            return
        for group in self._groups:
            matrices = feature.compute(self._of_group(Windows(self._probe, self._rate), group))
            starts = np.arange(0, matrices.size, len(group) ** 2)[:, None]
            entries = starts + self._entries[feature.kind is Kind.ANTISYMMETRIC, len(group)]
            yield feature.compute, group if len(self._groups) > 1 else None, entries.ravel()

    def _of_group(self, windows: Windows, group: range) -> Windows:
        return Windows(windows.samples[:, group.start : group.stop], self._rate)

    def _find_layout(self, names: Sequence[str]) -> Layout:
        rows: list[tuple[str, int, int, int, int]] = []
        for name, feature in zip(names, self._features, strict=True):
            base = max((row[2] for row in rows), default=-1) + 1
            try:
                places = self._places(feature)
            except EmgError:
                raise
            except (ValueError, ZeroDivisionError, IndexError) as error:
                raise EmgError(
                    f"{name} cannot be computed on {self._probe.shape[-1]} samples. "
                    "Use a longer window, a higher rate or other settings."
                ) from error
            rows += [(name, feature.kind.value, base + slot, *pair) for slot, *pair in places]  # type: ignore[misc]
        name_of, kind, slot, first, second = (np.array([row[i] for row in rows]) for i in range(5))
        return Layout(name_of, kind, slot, first, second, self._groups)

    def _places(self, feature: Feature) -> list[tuple[int, int, int]]:
        """The slot and channels of each of a feature's values, in the order that they come."""
        windows, channels = Windows(self._probe, self._rate), self._probe.shape[1]
        if feature.kind.per_channel:
            slots = feature.compute(windows).size // channels
            return [(slot, c, c) for c in range(channels) for slot in range(slots)]
        slots = feature.compute(self._of_group(windows, self._groups[0])).shape[1]
        return [
            (slot, group[entry // len(group)], group[entry % len(group)])
            for group in self._groups
            for slot in range(slots)
            for entry in self._entries[feature.kind is Kind.ANTISYMMETRIC, len(group)]
        ]
