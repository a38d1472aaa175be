"""Telling a contraction from rest by its size alone."""

from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array

#: An `activity` above this is a contraction.
ACTIVE = 4.0


@dataclass(frozen=True, eq=False)
class RestLevel:
    """Each channel's level at rest and how much it wavers, unmoved by a twitch or two."""

    level: Array
    wavering: Array

    @classmethod
    def of(cls, levels: Array) -> "RestLevel":
        """From (windows, channels) levels at rest."""
        level = np.median(levels, axis=0)
        wavering = 1.48 * np.median(np.abs(levels - level), axis=0)
        return cls(level, np.maximum(wavering, 0.1 * np.maximum(level, 0.1 * level.max())) + 1e-100)

    def activity(self, levels: Array) -> Array:
        """How far the busier half of the channels lies above rest, in units of its wavering."""
        excess = np.sort(np.maximum(levels - self.level, 0) / self.wavering, axis=-1)
        return excess[..., excess.shape[-1] // 2 :].mean(axis=-1)


def contraction_span(activity: Array) -> tuple[int, int] | None:
    """The first window of the contraction in a prompted stretch, and the one after its last."""
    active = activity > ACTIVE
    if not active.any():
        return None
    strong = activity > max(ACTIVE, 0.15 * float(np.median(activity[active])))
    # The longest run, across dips of up to a quarter of a second.
    rows = np.flatnonzero(strong)
    longest = max(np.split(rows, np.flatnonzero(np.diff(rows) > 10) + 1), key=len)
    return int(longest[0]), int(longest[-1]) + 1
