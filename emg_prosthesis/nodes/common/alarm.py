"""A timer whose every tick is set by the one before."""

from collections.abc import Callable

from emg_prosthesis.nodes.common.base import ProsthesisNode

_SHORTEST_SECONDS = 0.001
_EARLY_SECONDS = 0.0002


class Alarm:
    """The callback must call `set` or `cancel`."""

    def __init__(self, node: ProsthesisNode, seconds: float, callback: Callable[[], None]) -> None:
        self._now, self._callback = node.now, callback
        self._timer = node.every(seconds, self._tick)
        self.set(seconds)

    def set(self, seconds: float) -> None:
        self._set_at, self._seconds = self._now(), max(seconds, _SHORTEST_SECONDS)
        self._timer.timer_period_ns = int(self._seconds * 1e9)
        self._timer.reset()
        # Each tick postpones the next by one period, and a surplus tick must hardly do so.
        self._timer.timer_period_ns = int(_SHORTEST_SECONDS * 1e9)

    def cancel(self) -> None:
        self._timer.cancel()

    def _tick(self) -> None:
        # The events executor may queue a due tick again for each reset. If those surplus ticks
        # reset the timer too, they double on a busy machine until nothing else runs.
        if not 0 <= self._now() - self._set_at < self._seconds - _EARLY_SECONDS:
            self._callback()
