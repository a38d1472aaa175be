"""Classifiers, their training, and the model file."""

from typing import TYPE_CHECKING

from emg_prosthesis._support.exports import lazy_exports

if TYPE_CHECKING:
    from emg_prosthesis.learning.adaptation.adapting import adapt
    from emg_prosthesis.learning.adaptation.realignment import realign
    from emg_prosthesis.learning.anfis.estimator import AnfisClassifier
    from emg_prosthesis.learning.model import Model
    from emg_prosthesis.learning.model_file import load_model, save_model
    from emg_prosthesis.learning.training import train

__all__ = ["AnfisClassifier", "Model", "adapt", "load_model", "realign", "save_model", "train"]

__getattr__ = lazy_exports(
    __name__,
    {
        "AnfisClassifier": "anfis.estimator",
        "Model": "model",
        "adapt": "adaptation.adapting",
        "load_model": "model_file",
        "realign": "adaptation.realignment",
        "save_model": "model_file",
        "train": "training",
    },
)
