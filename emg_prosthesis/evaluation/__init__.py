"""Scores, reports and usability tests."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from emg_prosthesis.evaluation.cross_validation import cross_validate
    from emg_prosthesis.evaluation.scores import Scores, evaluate

__all__ = ["Scores", "cross_validate", "evaluate"]

_MODULES = {"Scores": "scores", "cross_validate": "cross_validation", "evaluate": "scores"}


def __getattr__(name: str) -> Any:
    """Imported on first use, so that the usability node starts without them."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)
