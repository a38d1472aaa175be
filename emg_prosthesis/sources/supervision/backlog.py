"""Telling live samples from old ones that were held up on the way."""

import math

#: Samples that waited longer than this no longer say what the wearer wants.
STALE_SECONDS = 0.2
_PROBE_SECONDS = 0.1
_BURSTS = 3
_BURST_MEMORY_SECONDS = 5.0


class BacklogGuard:
    """After a silence or a heap of samples, refuses all until they come at their own pace again."""

    def __init__(self) -> None:
        self._arrived: float | None = None
        self._probe_start: float | None = None
        self._probed = 0
        self._heaps = [-math.inf] * _BURSTS

    def is_live(self, count: int, rate: float, now: float) -> bool:
        """Whether the `count` samples that have just been read are fresh."""
        silence = 0.0 if self._arrived is None else now - self._arrived
        self._arrived = now
        heap = count > STALE_SECONDS * rate + 1
        if heap:
            self._heaps = [*self._heaps[1:], now]
        if heap or silence > STALE_SECONDS + 1 / rate:
            self._probe_start, self._probed = now, 0
        elif self._probe_start is not None:
            self._probed += count
            if (elapsed := now - self._probe_start) >= _PROBE_SECONDS:
                draining = self._probed > 1.3 * rate * elapsed + 1
                self._probe_start, self._probed = now if draining else None, 0
        return self._probe_start is None

    def problem(self, now: float) -> str:
        if now - self._heaps[0] > _BURST_MEMORY_SECONDS:
            return ""
        return (
            "Samples arrive in bursts, too late to act on. Lower the USB adapter's latency_timer "
            "to 1, make the sender pass on each sample at once, or lighten this computer's load."
        )
