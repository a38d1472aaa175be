"""From samples to decisions, and from decisions to motion."""

from typing import TYPE_CHECKING

from emg_prosthesis._support.exports import lazy_exports

if TYPE_CHECKING:
    from emg_prosthesis.control.decisions.decision import Decision
    from emg_prosthesis.running.pipeline import Pipeline

__all__ = ["Decision", "Pipeline"]

# A pipeline compiles its own plan, so it lives above learning. Its public name is here.
__getattr__ = lazy_exports(
    "emg_prosthesis", {"Decision": "control.decisions.decision", "Pipeline": "running.pipeline"}
)
