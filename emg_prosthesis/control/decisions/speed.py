"""How fast the hand moves: in proportion to effort, and gently at first."""

from collections.abc import Sequence

_SLOWEST = 0.2
_RAMP_DECISIONS = 10


def proportional_speed(effort: float, least: float, full: float) -> float:
    share = (effort - least) / max(full - least, 1e-6)
    return _SLOWEST + (1 - _SLOWEST) * min(max(share, 0.0), 1.0)


class VelocityRamp:
    """A stray decision barely moves the hand, and a steady one reaches full speed in 250 ms."""

    def __init__(self) -> None:
        self._counters: dict[str, int] = {}

    def gains(self, movements: Sequence[str]) -> list[float]:
        """Count one decision, which makes these movements. A hold makes none."""
        own = {name: min(self._counters.pop(name, 0) + 1, _RAMP_DECISIONS) for name in movements}
        if self._counters:
            self._counters = {name: n - 2 for name, n in self._counters.items() if n > 2}
        self._counters.update(own)
        return [count / _RAMP_DECISIONS for count in own.values()]
