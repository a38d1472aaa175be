"""The field's baseline: shrinkage LDA, on the default features."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.learning.presets.base import Preset
from emg_prosthesis.learning.presets.default import default_recipe, shrinkage_for
from emg_prosthesis.learning.recognizer import Lesson, Rule, softmax
from emg_prosthesis.learning.reduction.projection import (
    Projection,
    class_means,
    discriminant_projection,
    inverse_spread,
)


@dataclass(frozen=True, eq=False)
class Discriminant:
    projection: Projection
    #: (gestures, inputs)
    means: Array

    def recognise(self, values: Array) -> tuple[Array, Array]:
        evidence = self.projection(values) @ self.means.T - (self.means**2).sum(axis=1) / 2
        return softmax(evidence), np.empty((len(values), 0))

    def rules(self, gestures: Sequence[str]) -> list[Rule]:
        return []


def fit_lda(lesson: Lesson) -> Discriminant:
    data = (lesson.values, lesson.labels, lesson.weights)
    projection = discriminant_projection(*data, inverse_spread(*data), shrinkage_for(lesson))
    return Discriminant(projection, projection(class_means(*data)))


LDA = Preset(default_recipe, fit_lda, Discriminant)
