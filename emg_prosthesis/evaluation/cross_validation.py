"""Scores on repetitions that were left out of training, each in turn."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.evaluation.outcomes import without_pose
from emg_prosthesis.evaluation.scores import Scores, score
from emg_prosthesis.evaluation.timeline import Timeline, labelled, replay, rows_within, suited
from emg_prosthesis.learning.examples import Examples, healthy, join_examples
from emg_prosthesis.learning.extraction import Progress, extracted
from emg_prosthesis.learning.mamdani.electrodes import with_best_electrodes
from emg_prosthesis.learning.mamdani.rule_file import FuzzyRules
from emg_prosthesis.learning.model import Model, Setup, fit_model
from emg_prosthesis.learning.presets import find_preset
from emg_prosthesis.learning.presets.two_electrode import for_rules
from emg_prosthesis.learning.recognizer import Rule
from emg_prosthesis.learning.training import choose_rules, matching, plan_setup, respelled
from emg_prosthesis.learning.unlabelled import fit_sites, fit_unlabelled, rules_of
from emg_prosthesis.recordings.recording import Contraction, Recording
from emg_prosthesis.running.spares import Spares
from emg_prosthesis.signal.extractor import Frames, join_frames
from emg_prosthesis.signal.features.table import NameOrFunction, feature_names

DEFAULT_FOLDS = 5
_NEVER = -1
_BATCH = 500


@dataclass(frozen=True, eq=False)
class _Part:
    """A recording, its frames, and the fold in which each of its contractions is held out."""

    recording: Recording
    frames: Frames
    folds: Sequence[int]

    def labels(self, fold: int, held: bool) -> tuple[Contraction, ...]:
        pairs = zip(self.recording.contractions, self.folds, strict=True)
        return tuple(label for label, own in pairs if (own == fold) == held)


@dataclass(frozen=True)
class _Predictions:
    """A fitted scikit-learn classifier as a recognizer. It is never stored."""

    predict: Callable[[Array], Array]
    gestures: tuple[str, ...]

    def recognise(self, values: Array) -> tuple[Array, Array]:
        chosen = np.asarray(self.predict(values), dtype=str).reshape(-1, 1)
        return (chosen == np.array(self.gestures)) * 1.0, np.empty((len(values), 0))

    def rules(self, gestures: Sequence[str]) -> list[Rule]:
        return []


def cross_validate(
    recordings: Recording | Sequence[Recording],
    classifier: Any = "default",
    *,
    folds: int = DEFAULT_FOLDS,
    features: Sequence[NameOrFunction] = (),
    window_ms: float | None = None,
    step_ms: float | None = None,
    progress: Progress = lambda samples: None,
    bursts: bool = True,
    poses: str | Path = "",
) -> Scores:
    """The scores of all folds together. No repetition is split between training and test.

    `classifier` is a preset's name, a model whose preset and recipe are to be trained afresh, or a
    scikit-learn classifier, which is cloned and given the default features. `features` replace
    those of a preset or a classifier. `progress` is told of twice the recordings' samples in all.
    """
    if folds < 2:
        raise EmgError(f"Cross-validation cannot have {folds} folds. Choose 2 or more.")
    recordings = respelled(labelled(recordings, bursts))
    recordings, setup, rules = _plan(
        recordings, classifier, feature_names(features), (window_ms, step_ms)
    )
    assigned = repetition_folds(recordings, folds)
    count = max(map(max, assigned)) + 1
    if not count:
        raise EmgError(
            "No gesture is repeated, so there is no repetition to leave out. "
            "Give recordings with two or more of each."
        )
    parts = [
        _Part(recording, join_frames(batches), own)
        for recording, own in zip(recordings, assigned, strict=True)
        if (batches := list(extracted(recording, setup.recipe, progress)))
    ]
    known, timelines, each_fold = dict[str, None](), list[Timeline](), list[Scores]()
    for fold in range(count):
        if rules:
            model = fit_unlabelled(setup, (_without(part, fold, setup) for part in parts), rules)
        elif sites := find_preset(setup.preset).sites:
            taught = [replace(p.recording, contractions=p.labels(fold, held=False)) for p in parts]
            model = fit_sites(setup, taught, sites)
        else:
            model = _fit(setup, _examples(parts, fold, setup), classifier)
        if isinstance(classifier, Model):
            model = replace(model, choices=classifier.choices)
        known.update(dict.fromkeys(model.gestures))
        spares, first, poseless = Spares(model), len(timelines), without_pose(model, poses)
        for part in parts:
            if held := part.labels(fold, held=True):
                batches = [
                    part.frames[at : at + _BATCH] for at in range(0, len(part.frames), _BATCH)
                ]
                timelines.append(
                    replay(model, spares, replace(part.recording, contractions=held), batches)
                )
        # A fold may hold only contractions that are too short to score.
        with suppress(EmgError):
            each_fold.append(score(model.gestures, timelines[first:], setup.recipe, poseless))
        progress(sum(len(recording.samples) for recording in recordings) // count)
    return replace(score(tuple(known), timelines, setup.recipe, poseless), folds=tuple(each_fold))


def repetition_folds(recordings: Sequence[Recording], count: int) -> list[list[int]]:
    """The fold of each contraction of each recording. -1 for a gesture that has only one.

    Contractions of a gesture with the same repetition number stay together, unless all have it.
    """
    numbers: dict[str, list[int]] = {}
    for recording in recordings:
        for label in recording.contractions:
            numbers.setdefault(label.gesture, []).append(label.repetition)
    folds = {}
    for gesture, own in numbers.items():
        ranks = np.unique(own, return_inverse=True)[1] if len(set(own)) > 1 else np.arange(len(own))
        folds[gesture] = iter((ranks % count).tolist() if len(own) > 1 else [_NEVER])
    return [[next(folds[label.gesture]) for label in each.contractions] for each in recordings]


def _plan(
    recordings: list[Recording],
    classifier: Any,
    features: Sequence[str],
    timing: tuple[float | None, float | None],
) -> tuple[list[Recording], Setup, FuzzyRules | None]:
    if isinstance(classifier, Model):
        if features or any(timing):
            raise EmgError(
                "A model has features and windows of its own. Give its preset's name instead."
            )
        return suited(classifier, recordings), classifier.setup, rules_of(classifier)
    if not isinstance(classifier, str) and not _is_estimator(classifier):
        raise EmgError(
            f"{classifier!r:.80} cannot be cross-validated. Give a preset's name, a model, or a "
            "scikit-learn classifier such as SVC()."
        )
    # The quickest preset lends a scikit-learn classifier its features and its gates.
    preset = classifier if isinstance(classifier, str) else "lda"
    rules, recordings = choose_rules(preset, None, features), matching(recordings)
    window, step = timing
    setup = plan_setup(recordings, preset, features=features, window_ms=window, step_ms=step)
    if rules:
        rules = with_best_electrodes(rules, recordings, setup.recipe)
        setup = replace(setup, recipe=for_rules(setup.recipe, rules))
    return recordings, setup, rules


def _is_estimator(classifier: Any) -> bool:
    has_methods = all(hasattr(classifier, name) for name in ("fit", "predict", "get_params"))
    return has_methods and not isinstance(classifier, type)


def _without(part: _Part, fold: int, setup: Setup) -> Frames:
    """The frames that share no sample with the fold's contractions."""
    sample, kept = part.frames.sample, np.ones(len(part.frames), dtype=bool)
    for label in part.labels(fold, held=True):
        kept &= (sample <= label.start) | (sample - setup.recipe.window >= label.stop)
    return part.frames[kept]


def _examples(parts: Sequence[_Part], fold: int, setup: Setup) -> Examples:
    recipe = setup.recipe
    found = [
        Examples.of(frames, label.gesture)
        for part in parts
        for label in part.labels(fold, held=False)
        if len(
            frames := healthy(
                part.frames[rows_within(label, part.frames.sample, recipe.window)], recipe
            )
        )
    ]
    if not found:
        raise EmgError(
            f"With one repetition left out, no stretch of {recipe.window / recipe.rate:.2g} s has "
            "good signal on every electrode. Check --rate and the electrodes."
        )
    return join_examples(found)


def _fit(setup: Setup, examples: Examples, classifier: Any) -> Model:
    model = fit_model(setup, examples)
    if not _is_estimator(classifier):
        return model
    from sklearn.base import clone

    fitted = clone(classifier).fit(examples.values.astype(float), examples.gesture)
    return replace(model.light(), recognizer=_Predictions(fitted.predict, model.gestures))
