"""Scores, reports and usability tests."""

from typing import TYPE_CHECKING

from emg_prosthesis._support.exports import lazy_exports

if TYPE_CHECKING:
    from emg_prosthesis.evaluation.cross_validation import cross_validate
    from emg_prosthesis.evaluation.features import FeatureMatrix, feature_matrix
    from emg_prosthesis.evaluation.scores import Scores, evaluate

__all__ = ["FeatureMatrix", "Scores", "cross_validate", "evaluate", "feature_matrix"]

__getattr__ = lazy_exports(
    __name__,
    {
        "FeatureMatrix": "features",
        "Scores": "scores",
        "cross_validate": "cross_validation",
        "evaluate": "scores",
        "feature_matrix": "features",
    },
)
