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
        own = 0 if action is None else min(self._counters.pop(action, 0) + 1, _RAMP_DECISIONS)
        if self._counters:
            self._counters = {name: n - 2 for name, n in self._counters.items() if n > 2}
        if action is not None:
            self._counters[action] = own
        return own / _RAMP_DECISIONS
