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

    def gains(self, movements: Sequence[str]) -> dict[str, float]:
        """Count one decision, which makes these movements. A hold makes none."""
        before, gains = self._counters, {}
        self._counters = {name: count - 2 for name, count in before.items() if count > 2}
        for name in movements:
            self._counters[name] = count = min(before.get(name, 0) + 1, _RAMP_DECISIONS)
            gains[name] = count / _RAMP_DECISIONS
        return gains
