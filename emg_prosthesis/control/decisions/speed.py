"""How fast the hand moves, and how hard it grips. Both follow the effort."""

from collections.abc import Iterable

_SLOWEST = 0.2
_RAMP_SECONDS = 0.25
#: The faintest contraction grips with this share of the hand's strength, which still holds a cup.
GENTLEST = 0.2
# An effort of this many times the calibration's usual one grips with all of it. The curve
# leaves more of the wearer's range to gentle grips, where it matters.
_STRONGEST_EFFORT, _CURVE = 2.0, 1.5


def effort_share(effort: float, least: float, full: float) -> float:
    """Return where an effort lies between the least that moves the hand and a full one, 0 to 1."""
    return min(max((effort - least) / max(full - least, 1e-6), 0.0), 1.0)


def proportional_speed(share: float) -> float:
    """Return the speed for an `effort_share`."""
    return _SLOWEST + (1 - _SLOWEST) * share


def grip_strength(effort: float, ceiling: float) -> float:
    """Return the share of the hand's strength with which this effort grips."""
    return min(max((max(effort, 0.0) / _STRONGEST_EFFORT) ** _CURVE, GENTLEST), ceiling)


class VelocityRamp:
    """A stray decision barely moves the hand, and a steady one reaches full speed in 250 ms."""

    def __init__(self, tick: float) -> None:
        self.full = max(_RAMP_SECONDS / tick, 1.0)
        self._counters: dict[str, float] = {}

    def gains(self, movements: Iterable[str]) -> dict[str, float]:
        """Count one decision, which makes these movements. A hold makes none."""
        before, gains = self._counters, {}
        self._counters = {name: count - 2 for name, count in before.items() if count > 2}
        for name in movements:
            self._counters[name] = count = min(before.get(name, 0) + 1, self.full)
            gains[name] = count / self.full
        return gains
