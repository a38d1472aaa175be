"""The gaps that a column of sample or packet numbers shows."""

import numpy as np

from emg_prosthesis._support.types import Array

_FULL = [2**bits - 1 for bits in (4, 8, 16, 32)]


class SampleCounter:
    """Learns from the first `counts` how they run. NaN stands for a row that is skipped.

    A count that starts again may have wrapped round, or may begin another trial. With `timed`, a
    clock beside it tells the two apart, so any new start from the top is taken for a wrap.
    """

    def __init__(self, counts: Array, timed: bool) -> None:
        steps = np.diff(counts)
        tops = counts[:-1][steps < 0]
        alike = len(tops) > 2 and not np.ptp(tops)
        self._top = np.nanmax(counts) if timed or (alike and tops[0] < 256) else np.inf
        #: A program that numbers its rows does not wrap round, so this count is the device's own.
        self.is_devices = bool(len(tops) and np.median(tops) >= self._top)
        self._in_packets = (steps == 0).mean() > 0.4
        self._last = np.nan

    def jumps(self, counts: Array) -> Array:
        """Says which of the next rows come after a gap."""
        before = np.append(self._last, counts)
        before, self._last = before[:-1], before[-1]
        steps = counts - before
        wraps = (steps < 0) & ((before >= self._top) | (np.isin(before, _FULL) & (counts == 0)))
        return np.asarray((np.abs(steps - 1) > 0) & ~wraps & ~(self._in_packets & (steps == 0)))
