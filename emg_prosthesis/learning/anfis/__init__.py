"""The neuro-fuzzy classifier: its rules, their inference and their learning."""

from emg_prosthesis._support.exports import lazy_exports

# Users' pickles from release 0.1 look for the class here.
__getattr__ = lazy_exports(__name__, {"AnfisClassifier": "estimator"})
