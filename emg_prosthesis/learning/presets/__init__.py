"""Whole systems by name. A new one is one file and one line here."""

import importlib
from typing import TYPE_CHECKING

from emg_prosthesis._support.settings import suggestion
from emg_prosthesis.errors import EmgError

if TYPE_CHECKING:
    from emg_prosthesis.learning.presets.base import Preset

# Name: module and attribute.
PRESETS = {
    "default": ("default", "DEFAULT"),
    "two-site": ("sites", "TWO_SITE"),
    "one-site": ("sites", "ONE_SITE"),
    "lda": ("lda", "LDA"),
    "khezri": ("khezri", "KHEZRI"),
    "khezri-single": ("khezri", "SINGLE"),
    "khezri-ann": ("khezri", "ANN"),
    "lm-ann": ("lm_ann", "LM_ANN"),
    "ulkir": ("two_electrode", "ULKIR"),
    "apen": ("two_electrode", "APEN"),
    "own": ("own", "OWN"),
}


def find_preset(name: str) -> "Preset":
    if name not in PRESETS:
        raise EmgError(f"There is no preset {name!r}. {suggestion(name, list(PRESETS))}")
    module, attribute = PRESETS[name]
    return getattr(importlib.import_module(f"{__name__}.{module}"), attribute)
