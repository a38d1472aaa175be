"""Keeps a gripping servo just below the load at which it would cut its own torque."""

import numpy as np

from emg_prosthesis._support.types import Array

#: Shares of the servo's own threshold: where easing begins, and where it is no longer needed.
CEILING, RELIEVED = 0.93, 0.4
#: A start from rest takes a high load too, but not for this long.
PATIENCE_SECONDS = 0.4
#: Of the distance between a servo and its goal, this much is kept at each easing.
KEPT = 0.85


class OverloadGuard:
    def __init__(self, thresholds: Array) -> None:
        self._thresholds = thresholds
        self._since = np.full(len(thresholds), np.nan)
        self._goals = np.full(len(thresholds), np.nan)
        self._low = np.full(len(thresholds), -np.inf)
        self._high = np.full(len(thresholds), np.inf)

    @property
    def easing(self) -> Array:
        return np.isfinite(self._low) | np.isfinite(self._high)

    def eased(self, targets: Array) -> Array:
        self._goals = np.clip(targets, self._low, self._high)
        return self._goals

    def observe(self, position: Array, load: Array, now: float) -> None:
        over = load > CEILING * self._thresholds
        self._since = np.where(over, np.fmin(self._since, now), np.nan)
        lead = np.where(now - self._since >= PATIENCE_SECONDS, self._goals - position, 0)
        self._high = np.where(lead > 0, position + KEPT * lead, self._high)
        self._low = np.where(lead < 0, position + KEPT * lead, self._low)
        relieved = load < RELIEVED * self._thresholds
        self._low[relieved], self._high[relieved] = -np.inf, np.inf
