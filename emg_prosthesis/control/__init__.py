"""From samples to decisions, and from decisions to motion."""

from typing import TYPE_CHECKING

from emg_prosthesis._support.exports import lazy_exports

if TYPE_CHECKING:
    from emg_prosthesis.control.decisions.decision import Decision
    from emg_prosthesis.control.pipeline import Pipeline

__all__ = ["Decision", "Pipeline"]

__getattr__ = lazy_exports(__name__, {"Decision": "decisions.decision", "Pipeline": "pipeline"})
