"""Scores, reports and usability tests."""

from typing import TYPE_CHECKING

from emg_prosthesis._support.exports import lazy_exports

if TYPE_CHECKING:
    from emg_prosthesis.evaluation.cross_validation import cross_validate
    from emg_prosthesis.evaluation.scores import Scores, evaluate

__all__ = ["Scores", "cross_validate", "evaluate"]

__getattr__ = lazy_exports(
    __name__, {"Scores": "scores", "cross_validate": "cross_validation", "evaluate": "scores"}
)
