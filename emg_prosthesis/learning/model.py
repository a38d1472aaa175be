"""A trained model, and fitting one to labelled windows."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.choices import Choices
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST, parts_of
from emg_prosthesis.learning.examples import Examples
from emg_prosthesis.learning.ignoring import learn_veto
from emg_prosthesis.learning.presets import find_preset
from emg_prosthesis.learning.recognizer import Lesson, Recognizer
from emg_prosthesis.learning.reduction.projection import balanced
from emg_prosthesis.learning.thresholds import Thresholds, learn_thresholds, mistaken_below
from emg_prosthesis.signal.recipe import Recipe

MAX_GESTURES = 64
_FOLDS = 3


@dataclass(frozen=True)
class Setup:
    """What stays the same while a model goes on learning."""

    preset: str
    recipe: Recipe
    channels: tuple[str, ...]
    #: The electrodes form an evenly spaced band.
    ring: bool = False
    #: It was trained on the simulator.
    synthetic: bool = False
    #: It was last fitted to a wearing by `adapt`, and not by a whole calibration.
    adapted: bool = False
    #: The source that it was calibrated with, if that is known.
    sensor: str = ""
    #: For the preset `own`, the user's classifier as it is before fitting.
    classifier: str = ""


@dataclass(frozen=True)
class Review:
    """How a model did on windows that it had not learned from."""

    #: Gestures and their RMS error against the one-hot teacher vector.
    errors: tuple[tuple[str, float], ...] = ()
    #: Pairs of gestures that are often taken for each other.
    alike: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True, eq=False)
class Memory:
    """What learning remembers in order to go on. Control needs none of it."""

    #: None for a system that needs no labelled gestures, and in a light copy of the model.
    examples: Examples | None = None
    #: A few examples of each earlier wearing, as its electrodes sat then. The oldest comes first.
    earlier: tuple[Examples, ...] = ()
    #: Windows of activity that must not move the hand. Their gesture is rest.
    ignored: Examples | None = None
    review: Review = Review()


@dataclass(frozen=True, eq=False)
class Model:
    """Made by `train` or `load_model`. Only `gestures`, `rate` and `channels` are public."""

    setup: Setup
    gestures: tuple[str, ...]
    recognizer: Recognizer
    #: None for a system that needs no labelled gestures, and does its own gating.
    thresholds: Thresholds | None
    memory: Memory = field(default_factory=Memory)
    choices: Choices = field(default_factory=Choices)
    #: The gestures that keeping up cannot yet tell apart. A stored model has none.
    unsure: tuple[str, ...] = ()

    @property
    def recipe(self) -> Recipe:
        return self.setup.recipe

    @property
    def rate(self) -> float:
        return self.setup.recipe.rate

    @property
    def channels(self) -> tuple[str, ...]:
        return self.setup.channels

    def recall(self, examples: Examples) -> dict[str, float]:
        """For each gesture in these examples: the share of its windows that is recognised."""
        choices = self.recognizer.recognise(examples.values)[0].argmax(axis=1)
        right = np.array(self.gestures)[choices] == examples.gesture
        return {name: float(mean[0]) for name, mean in examples.means(right[:, None]).items()}

    def with_memory(self, **changes: Any) -> "Model":
        """Return this model with some fields of its memory changed. Nothing is fitted."""
        return replace(self, memory=replace(self.memory, **changes))

    def with_choices(self, **changes: Any) -> "Model":
        """Return this model with some of the wearer's choices changed."""
        return replace(self, choices=replace(self.choices, **changes))

    def learned_alike(self, other: "Model") -> bool:
        """Tell whether the other model is this very one, apart from the wearer's choices."""
        return all(
            part is vars(other)[name] for name, part in vars(self).items() if name != "choices"
        )

    def light(self) -> "Model":
        """Return this model without the megabytes that only learning needs."""
        return replace(self, memory=Memory(review=self.memory.review))

    def refitted(
        self, examples: Examples, setup: Setup | None = None, quick: bool = False
    ) -> "Model":
        """Fit to other examples, keeping the wearer's choices and the rest of the memory."""
        model = fit_model(setup or self.setup, examples, self.gestures, quick, self.memory.ignored)
        memory = replace(self.memory, examples=model.memory.examples)
        return replace(model, memory=memory, choices=self.choices)

    def forgetting(self, gestures: Iterable[str]) -> "Model":
        """Return this model without any memory of how these gestures were once made."""
        kept = set(self.gestures) - set(gestures)
        days = (day.of_gestures(kept) for day in self.memory.earlier)
        return self.with_memory(earlier=tuple(day for day in days if set(day.gestures) - {REST}))

    def kept_examples(self, purpose: str) -> Examples:
        """Return the examples, or refuse. `purpose` ends the sentence "... cannot be"."""
        if self.memory.examples is None:
            raise EmgError(
                f"A model of the preset {self.setup.preset} keeps no examples, so it cannot be "
                f"{purpose}. Calibrate or train it again instead."
            )
        return self.memory.examples


def fit_model(
    setup: Setup,
    examples: Examples,
    order: tuple[str, ...] = (),
    quick: bool = False,
    ignored: Examples | None = None,
) -> Model:
    """The gestures come as in `order`, then as they first appear, with rest before all."""
    present = examples.gestures
    gestures = tuple(name for name in dict.fromkeys((REST, *order, *present)) if name in present)
    if not 2 <= len(gestures) <= MAX_GESTURES:
        raise EmgError(
            f"A model needs 2 to {MAX_GESTURES} gestures, and there are {len(gestures)}. "
            "Record rest and at least one movement, and check the labels."
        )
    examples = examples.bounded()
    labels = examples.indices(gestures)
    lesson = Lesson(
        setup.recipe,
        examples.values.astype(float),
        labels,
        balanced(labels, examples.weight.astype(float)),
        examples.contraction,
        0 if REST in gestures else None,
        quick,
        setup.adapted,
        _combinations(gestures),
        classifier=setup.classifier,
    )
    recognizer = find_preset(setup.preset).fit(lesson)
    scores = recognizer.recognise(lesson.values)[0]
    thresholds = learn_thresholds(lesson, examples.levels.astype(float), scores)
    # An envelope's few features leave some gestures overlapping, and make refitting cheap.
    if setup.recipe.band is None and not quick:
        unseen = unseen_scores(setup, examples, gestures)[0]
        thresholds = replace(thresholds, mistaken_below=mistaken_below(lesson, unseen))
    if ignored is not None:
        taken_for = recognizer.recognise(ignored.values)[0].argmax(axis=1)
        thresholds = replace(thresholds, veto=learn_veto(lesson, ignored.values, taken_for))
    return Model(setup, gestures, recognizer, thresholds, Memory(examples, ignored=ignored))


def unseen_scores(
    setup: Setup, examples: Examples, gestures: tuple[str, ...]
) -> tuple[Array, Array]:
    """Each window's scores by a model that has not learned its contraction, and which have any."""
    fold, scores = examples.folds(_FOLDS), np.zeros((len(examples), len(gestures)))
    for held in range(fold.max() + 1):
        others = fit_model(setup, examples[fold != held], gestures, quick=True)
        scores[fold == held] = others.recognizer.recognise(examples.values[fold == held])[0]
    return scores, fold >= 0


def _combinations(gestures: tuple[str, ...]) -> tuple[tuple[int, tuple[int, ...]], ...]:
    return tuple(
        (label, tuple(map(gestures.index, parts)))
        for label, parts in enumerate(map(parts_of, gestures))
        if len(parts) > 1 and set(parts) <= set(gestures)
    )


def without_channels(model: Model, dropped: Array) -> Model:
    """A spare model for when the channels that are True in `dropped` have failed."""
    examples = model.kept_examples("fitted to fewer electrodes")
    values = model.recipe.layout.without(examples.values, dropped)
    examples = replace(examples, values=values, levels=np.where(dropped, 0, examples.levels))
    if (ignored := model.memory.ignored) is not None:
        ignored = replace(ignored, values=model.recipe.layout.without(ignored.values, dropped))
    return model.with_memory(ignored=ignored).refitted(examples, quick=True).light()
