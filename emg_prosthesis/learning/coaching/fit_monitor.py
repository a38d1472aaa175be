"""Noticing that the wearer's contractions no longer fit the model."""

from collections import deque

from emg_prosthesis.control.reasons import Reason
from emg_prosthesis.gestures import REST
from emg_prosthesis.signal.windows import ticks_in

# In seconds: how long a contraction lasts at least, the pause that ends it, and when it is judged
# even if it has not ended.
_SHORTEST, _PAUSE, _LONGEST = 1.0, 0.2, 3.0
# Of the latest contractions, this many must not fit, and then at most this many.
_JUDGED, _MISFITS, _MISFITS_LEFT = 6, 3, 1


class FitMonitor:
    """A contraction fits if the hand follows at least half of it."""

    def __init__(self) -> None:
        self.misfit = False
        self._misfits: deque[bool] = deque(maxlen=_JUDGED)
        self._length = self._followed = self._pause = 0

    def note(self, action: str, reason: str, tick: float) -> None:
        """Take one decision. They come `tick` seconds apart."""
        if action != REST or reason in (Reason.UNFAMILIAR, Reason.UNSURE, Reason.BEARINGS):
            self._length, self._pause = self._length + 1, 0
            self._followed += action != REST
        else:
            self._pause += 1
        if self._pause == ticks_in(_PAUSE, tick) or self._length == ticks_in(_LONGEST, tick):
            if self._length >= ticks_in(_SHORTEST, tick):
                self._misfits.append(2 * self._followed < self._length)
                self.misfit = sum(self._misfits) > (_MISFITS_LEFT if self.misfit else _MISFITS - 1)
            self._length = self._followed = 0
