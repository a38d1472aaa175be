"""A user's own scikit-learn classifier, on the default features."""

from emg_prosthesis.learning.own.classifier import OwnClassifier, fit_own
from emg_prosthesis.learning.presets.base import Preset
from emg_prosthesis.learning.presets.default import default_recipe

OWN = Preset(default_recipe, fit_own, OwnClassifier)
