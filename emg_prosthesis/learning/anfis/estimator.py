"""The ANFIS as a scikit-learn estimator."""

import sys
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_array, check_is_fitted, check_X_y

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.anfis.rulebase import AnfisSettings, fit_rule_base
from emg_prosthesis.learning.reduction.projection import balanced, inverse_spread

_USUAL = AnfisSettings()
_LOWEST = {"rules_per_class": 1, "context_inputs": 0, "epochs": 0, "memory": 2}
# A pickle from release 0.1 names this class first, and then its parts by their modules of the time.
for _package, _module in (("anfis", "rulebase"), ("anfis", "sugeno"), ("reduction", "projection")):
    _present = sys.modules[f"emg_prosthesis.learning.{_package}.{_module}"]
    sys.modules[f"emg_prosthesis.learning.{_module}"] = _present


class AnfisClassifier(ClassifierMixin, BaseEstimator):
    """A neuro-fuzzy classifier: first-order Sugeno rules on a discriminant projection.

    Rules come from subtractive clustering within each class. Least squares fits their consequents
    to one-hot targets, in turn with back-propagation for their bell sets. Each class counts alike,
    however many rows it has, and the features need no scaling.

    Parameters
    ----------
    rules_per_class : the most rules that one class gets.
    radius : of a cluster, in within-class standard deviations per input.
    width : of a set at the start, in its cluster's standard deviations.
    shrinkage : added to the diagonal of the within-class correlation matrix.
    context_inputs : inputs beyond the classes - 1 discriminants, along which a class varies most.
    ridge : how strongly a rule's consequent is pulled towards its own class.
    epochs : of back-propagation.
    memory : rows of each class that `partial_fit` keeps, spread evenly over those seen.

    Attributes
    ----------
    classes_ : (classes,) labels, in the order of `predict_proba`'s columns.
    loss_curve_ : the mean squared error before the first epoch and after each.
    rules_ : the rules in words.
    """

    def __init__(
        self,
        rules_per_class: int = _USUAL.rules_per_class,
        radius: float = _USUAL.radius,
        width: float = _USUAL.width,
        shrinkage: float = _USUAL.shrinkage,
        context_inputs: int = _USUAL.context_inputs,
        ridge: float = _USUAL.ridge,
        epochs: int = _USUAL.epochs,
        memory: int = 1000,
    ) -> None:
        self.rules_per_class = rules_per_class
        self.radius = radius
        self.width = width
        self.shrinkage = shrinkage
        self.context_inputs = context_inputs
        self.ridge = ridge
        self.epochs = epochs
        self.memory = memory

    def fit(self, X: ArrayLike, y: ArrayLike) -> "AnfisClassifier":
        """Learn afresh from (rows, features) and (rows,) labels."""
        values, labels = self._checked(X, y)
        self.classes_, self.n_features_in_ = np.unique(labels), values.shape[1]
        return self._learn(values, labels)

    def partial_fit(
        self, X: ArrayLike, y: ArrayLike, classes: ArrayLike | None = None
    ) -> "AnfisClassifier":
        """Go on learning, from these rows and those kept. A new class may appear at any time."""
        values, labels = self._checked(X, y)
        known = [labels] if classes is None else [labels, np.asarray(classes)]
        if hasattr(self, "classes_"):
            values = np.vstack([self._kept[0], self._inputs(values)])
            labels = np.concatenate([self._kept[1], labels])
            known.append(self.classes_)
        self.classes_, self.n_features_in_ = np.unique(np.concatenate(known)), values.shape[1]
        return self._learn(values, labels)

    def predict_proba(self, X: ArrayLike) -> Array:
        """(rows, classes) scores that sum to 1. A class with no rows yet scores 0."""
        check_is_fitted(self)
        seen = self._rule_base.recognise(self._inputs(X) / self._unit)[0]
        scores = np.zeros((len(seen), len(self.classes_)))
        scores[:, np.searchsorted(self.classes_, self._seen)] = seen
        return scores

    def predict(self, X: ArrayLike) -> Array:
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]

    def _checked(self, X: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
        for name, value in self.get_params().items():
            lowest = _LOWEST.get(name)
            if not (value > 0 if lowest is None else value >= lowest):
                bound = "more than 0" if lowest is None else f"{lowest} or more"
                raise EmgError(f"{name} is {value}. Set it to {bound}.")
        values, labels = check_X_y(X, y, dtype=float)
        check_classification_targets(labels)
        return values, labels

    def _inputs(self, X: ArrayLike) -> Array:
        values = check_array(X, dtype=float)
        if values.shape[1] != self.n_features_in_:
            raise EmgError(
                f"X has {values.shape[1]} features, but {type(self).__name__} is expecting "
                f"{self.n_features_in_} features as input."
            )
        return values

    def _learn(self, values: Array, labels: Array) -> Any:
        self._seen, indices = np.unique(labels, return_inverse=True)
        # So that squares neither overflow nor vanish, whatever the scale.
        self._unit = np.where(values.any(axis=0), np.abs(values).max(axis=0), 1)
        scaled, weights = values / self._unit, balanced(indices, np.ones(len(indices)))
        chosen = {name: value for name, value in self.get_params().items() if name != "memory"}
        settings = AnfisSettings(**chosen, frugal=False)
        self._rule_base, self.loss_curve_ = fit_rule_base(
            scaled, indices, weights, inverse_spread(scaled, indices, weights), settings
        )
        self.rules_ = [rule.text for rule in self._rule_base.rules(self._seen.tolist())]
        rows = [self._thinned(np.flatnonzero(indices == k)) for k in range(len(self._seen))]
        self._kept = values[np.concatenate(rows)], labels[np.concatenate(rows)]
        return self

    def _thinned(self, rows: Array) -> Array:
        spread = np.linspace(len(rows) - 1, 0, min(len(rows), self.memory)).round().astype(int)
        return rows[spread[::-1]]
