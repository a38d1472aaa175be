"""From decisions to motion."""

from typing import TYPE_CHECKING

from emg_prosthesis._exports import lazy_exports

if TYPE_CHECKING:
    from emg_prosthesis.control.decision import Decision
    from emg_prosthesis.control.pipeline import Pipeline

__all__ = ["Decision", "Pipeline"]

__getattr__ = lazy_exports(__name__, {"Decision": "decision", "Pipeline": "pipeline"})
