"""The speed of each part of a combined action, for the nodes that move something by it."""

from typing import Any

from emg_prosthesis.gestures import parts_of
from emg_prosthesis.msg import PartSpeeds
from emg_prosthesis.nodes.common.shortcut import Inlet


class PartSpeedWatch:
    def __init__(self, node: Any) -> None:
        self._shares: dict[str, float] = {}
        Inlet(node, PartSpeeds, "gesture/parts", self._hear)

    def of(self, decision: Any) -> list[float]:
        """Shares change slowly, so the last ones do. Without any, all parts go at one speed."""
        parts = parts_of(decision.action)
        if set(parts) != set(self._shares):
            return []
        return [decision.speed * self._shares[part] for part in parts]

    def _hear(self, message: Any) -> None:
        speeds = dict(zip(message.parts, message.speeds, strict=False))
        fastest = max(speeds.values(), default=0.0)
        self._shares = {part: speed / fastest for part, speed in speeds.items() if fastest > 0}
