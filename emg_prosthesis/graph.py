"""Which nodes start with which parameters. The launch file and `run` both use this."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class NodePlan:
    name: str
    parameters: dict[str, Any] = field(default_factory=dict)
