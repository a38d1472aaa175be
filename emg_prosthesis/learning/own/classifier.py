"""Any scikit-learn classifier as a model's recognizer."""

import base64
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.own.storage import doubtful_types, estimator_bytes, parse_estimator
from emg_prosthesis.learning.own.trust import advice, listed_types
from emg_prosthesis.learning.recognizer import Lesson, Rule, as_scores
from emg_prosthesis.signal.windows import STEP_SECONDS

#: The name of the preset that such a model has.
OWN = "own"
_TIMED_WINDOWS = 7


@dataclass(frozen=True, eq=False)
class OwnClassifier:
    #: The fitted estimator, as skops stores it.
    data: Array

    @cached_property
    def estimator(self) -> Any:
        return parse_estimator(self.data.tobytes())

    def recognise(self, values: Array) -> tuple[Array, Array]:
        """A window that is no number, or that gets no number back, has equal scores."""
        estimator, sound = self.estimator, np.isfinite(values).all(axis=1)
        scores = np.zeros((len(values), len(estimator.classes_)))
        if sound.any():
            scores[sound] = estimator.predict_proba(values[sound].astype(float))
        scores[~np.isfinite(scores).all(axis=1)] = 0
        return as_scores(scores), np.empty((len(values), 0))

    def rules(self, gestures: Sequence[str]) -> list[Rule]:
        return []


def trust_advice(recognizer: object) -> str:
    """Says what the user must trust before other programs will load this. It may be empty."""
    if not isinstance(recognizer, OwnClassifier):
        return ""
    missing = sorted(set(doubtful_types(recognizer.data.tobytes())) - listed_types())
    return f"The model will load only once its types are trusted. {advice(missing)}" * bool(missing)


def blueprint(estimator: Any) -> str:
    """Returns the unfitted estimator as text, from which each later fit starts afresh."""
    from sklearn.base import clone

    has_methods = all(hasattr(estimator, name) for name in ("fit", "get_params"))
    if isinstance(estimator, type) or not has_methods:
        raise EmgError(
            f"{estimator!r:.80} cannot be trained. Give a preset's name, or a scikit-learn "
            "classifier such as LogisticRegression()."
        )
    if not hasattr(estimator, "predict_proba"):
        raise EmgError(
            f"{type(estimator).__name__} has no predict_proba, and the gates need its confidence. "
            "Wrap it in sklearn.calibration.CalibratedClassifierCV."
        )
    return base64.b64encode(estimator_bytes(clone(estimator))).decode()


def from_blueprint(text: str) -> Any:
    if not text:
        raise EmgError(f"The preset {OWN} needs a classifier. Train it with --classifier.")
    return parse_estimator(base64.b64decode(text))


def fit_own(lesson: Lesson) -> OwnClassifier:
    estimator, rows = from_blueprint(lesson.classifier), _drawn_by_weight(lesson)
    name = type(estimator).__name__
    try:
        estimator.fit(lesson.values[rows], lesson.labels[rows])
        shape = np.shape(estimator.predict_proba(lesson.values[:1]))
        in_order = np.array_equal(estimator.classes_, np.unique(lesson.labels))
    except Exception as error:  # the user's class may raise anything
        raise EmgError(f"{name} failed: {str(error)[:300]}\nCheck its settings.") from error
    if not in_order or shape != (1, len(estimator.classes_)):
        raise EmgError(f"{name} must sort its classes_, and give a probability for each. Mend it.")
    # What was stored is what is used, so a model acts the same before and after it is saved.
    classifier = OwnClassifier(np.frombuffer(estimator_bytes(estimator), np.uint8))
    if not lesson.quick:
        _require_speed(classifier, lesson, name)
    return classifier


def _drawn_by_weight(lesson: Lesson) -> Array:
    """Not every estimator takes weights, so a window that counts more is given more often."""
    drawn = []
    for label in np.unique(lesson.labels):
        rows = np.flatnonzero(lesson.labels == label)
        total = np.cumsum(lesson.weights[rows])
        places = (np.arange(len(rows)) + 0.5) * total[-1] / len(rows)
        drawn.append(rows[np.searchsorted(total, places)])
    return np.sort(np.concatenate(drawn))


def _require_speed(classifier: OwnClassifier, lesson: Lesson, name: str) -> None:
    """The quickest of a few tries counts, so that a busy computer is not held against it."""
    limit = min(STEP_SECONDS, lesson.recipe.step / lesson.recipe.rate)
    classifier.recognise(lesson.values[:1])
    times = []
    for row in np.linspace(0, len(lesson.values) - 1, _TIMED_WINDOWS).astype(int):
        start = time.perf_counter()
        classifier.recognise(lesson.values[row : row + 1])
        times.append(time.perf_counter() - start)
    if min(times) > limit:
        raise EmgError(
            f"{name} takes {1000 * min(times):.0f} ms for one decision, and the hand needs one "
            f"every {1000 * limit:.0f} ms. Make it smaller, or leave out n_jobs."
        )
