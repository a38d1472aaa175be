"""Mamdani inference: triangular sets, the minimum for AND, and the centroid."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from emg_prosthesis._support.types import Array

_UNIVERSE = (np.arange(400) + 0.5) / 400
#: In `conditions`: the rule says nothing of this input.
UNCONDITIONAL = -1
#: A foot this far out makes a shoulder: the set is 1 all the way on that side.
FAR = 1e100


def membership(values: Array, triangles: Array) -> Array:
    """`triangles` end in (foot, peak, foot), and their other axes broadcast with `values`."""
    left, peak, right = np.moveaxis(triangles, -1, 0)
    reach = np.where(values < peak, peak - left, right - peak)
    return np.maximum(1 - np.abs(values - peak) / np.maximum(reach, 1e-100), 0)


@dataclass(frozen=True, eq=False)
class Mamdani:
    #: (inputs, sets, 3) and (outputs, 3): triangles. The outputs' lie between 0 and 1.
    sets: Array
    outputs: Array
    #: (rules, inputs) indices of sets, and (rules) indices of outputs.
    conditions: Array
    conclusions: Array

    def firing(self, inputs: Array) -> Array:
        """(windows, rules)"""
        degrees = membership(inputs[..., None], self.sets)
        asked = degrees[:, np.arange(len(self.sets)), self.conditions]
        return np.where(self.conditions == UNCONDITIONAL, 1, asked).min(axis=2)

    def centroid(self, firing: Array) -> Array:
        """Of the union of the outputs, each cut off at its rule's strength. NaN if none fires."""
        union = np.minimum(firing[..., None], self._shapes).max(axis=1)
        area = union.sum(axis=1)
        return (union * _UNIVERSE).sum(axis=1) / np.where(area > 0, area, np.nan)

    @cached_property
    def _shapes(self) -> Array:
        return membership(_UNIVERSE, self.outputs[self.conclusions, None])
