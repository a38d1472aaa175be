"""How fast the hand moves: in proportion to effort, and gently at first."""

_SLOWEST = 0.2
_RAMP_DECISIONS = 10


def proportional_speed(effort: float, least: float, full: float) -> float:
    share = (effort - least) / max(full - least, 1e-6)
    return _SLOWEST + (1 - _SLOWEST) * min(max(share, 0.0), 1.0)


class VelocityRamp:
    """A stray decision barely moves the hand, and a steady one reaches full speed in 250 ms."""

    def __init__(self) -> None:
        self._counters: dict[str, int] = {}

    def gain(self, action: str | None) -> float:
        """Count one decision. None is a hold."""
        counters = {name: count - 2 for name, count in self._counters.items() if count > 2}
        if action is not None:
            counters[action] = min(self._counters.get(action, 0) + 1, _RAMP_DECISIONS)
        self._counters = counters
        return 0.0 if action is None else counters[action] / _RAMP_DECISIONS
