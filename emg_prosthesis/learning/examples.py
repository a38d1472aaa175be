"""Labelled windows: what a model is trained on, and what it keeps to go on learning."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import PurePath

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.learning.reduction.projection import class_means
from emg_prosthesis.recordings.recording import Contraction, Recording
from emg_prosthesis.signal.extractor import Extractor, Frames, join_frames
from emg_prosthesis.signal.recipe import Recipe

#: Windows overlap so much that more of one gesture adds time and memory, but no accuracy.
MAX_PER_GESTURE = 600
_LONGEST_NAME = 32


@dataclass(frozen=True, eq=False)
class Examples:
    """One row per window."""

    values: Array
    levels: Array
    gesture: Array
    #: Windows of one contraction share a number. No check is made across windows of one.
    contraction: Array
    #: Within its gesture. What was taught before the arm changed counts for less.
    weight: Array
    #: The label is the model's own guess, from ordinary use. None means that none is.
    guessed: Array = None  # type: ignore[assignment]
    #: Where each was recorded, in words. None means that this is not known.
    origin: Array = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        if self.guessed is None:  # as in format 1
            object.__setattr__(self, "guessed", np.zeros(len(self.gesture), dtype=bool))
        if self.origin is None:  # as in formats 1 and 2
            object.__setattr__(self, "origin", np.full(len(self.gesture), ""))

    def __len__(self) -> int:
        return len(self.gesture)

    def __getitem__(self, rows: Array | slice) -> "Examples":
        return Examples(*(getattr(self, field.name)[rows] for field in fields(self)))

    @property
    def gestures(self) -> tuple[str, ...]:
        """In order of first appearance."""
        return tuple(dict.fromkeys(self.gesture.tolist()))

    def indices(self, gestures: Sequence[str]) -> Array:
        """Each row's place in `gestures`."""
        found, inverse = np.unique(self.gesture, return_inverse=True)
        return np.array([gestures.index(name) for name in found.tolist()], dtype=int)[inverse]

    def of_gestures(self, names: Iterable[str]) -> "Examples":
        return self[np.isin(self.gesture, list(names))]

    def weighing(self, share: float | Mapping[str, float]) -> "Examples":
        """The same rows, with weights that sum to `share` within each gesture."""
        weight = self.weight.copy()
        for gesture in self.gestures:
            rows = self.gesture == gesture
            wanted = share[gesture] if isinstance(share, Mapping) else share
            weight[rows] *= wanted / weight[rows].sum()
        return replace(self, weight=weight)

    def means(self, rows: Array) -> dict[str, Array]:
        """Each gesture's weighted mean of `rows`, which has a row for each window."""
        names = self.gestures
        means = class_means(rows.astype(float), self.indices(names), self.weight.astype(float))
        return dict(zip(names, means, strict=True))

    def folds(self, count: int) -> Array:
        return contraction_folds(self.gesture, self.contraction, count)

    def bounded(self, most: int = MAX_PER_GESTURE) -> "Examples":
        """At most `most` windows of each gesture, spread evenly over their weight."""
        weight = self.weight.copy()
        for gesture in self.gestures:
            rows = np.flatnonzero(self.gesture == gesture)
            if len(rows) > most:
                total = np.cumsum(weight[rows], dtype=float)
                picked = np.searchsorted(total, (np.arange(most) + 0.5) * total[-1] / most)
                weight[rows] = np.bincount(picked, minlength=len(rows)) * total[-1] / most
        return replace(self, weight=weight)[weight > 0]

    @classmethod
    def of(cls, frames: Frames, gesture: str, origin: str = "") -> "Examples":
        """One contraction. Single precision halves the size of a model."""
        count = len(frames)
        return cls(
            frames.values.astype(np.float32),
            frames.levels.astype(np.float32),
            np.full(count, gesture),
            np.zeros(count, dtype=np.int32),
            np.ones(count, dtype=np.float32),
            origin=np.full(count, origin),
        )


def contraction_folds(labels: Array, contractions: Array, count: int) -> Array:
    """Each row's fold, with no contraction split. -1 for a gesture that has only one."""
    fold = np.full(len(labels), -1)
    for label in np.unique(labels):
        numbers, order = np.unique(contractions[labels == label], return_inverse=True)
        if len(numbers) > 1:
            fold[labels == label] = order % count
    return fold


def join_examples(parts: Iterable[Examples]) -> Examples:
    """The rows of all, with their contractions kept apart."""
    numbered, first = [], 0
    for part in parts:
        found, numbers = np.unique(part.contraction, return_inverse=True)
        numbered.append(replace(part, contraction=(numbers + first).astype(np.int32)))
        first += len(found)
    return Examples(
        *(np.concatenate([getattr(part, f.name) for part in numbered]) for f in fields(Examples))
    )


def origin_of(recording: Recording, label: Contraction) -> str:
    """Says where a contraction was recorded. The folders of a file's path are not stored."""
    name = PurePath(recording.name).name.encode(errors="replace").decode()
    return f"{name[:_LONGEST_NAME]}, {label.posture or f'repetition {label.repetition}'}"


def labelled_frames(recording: Recording, recipe: Recipe) -> Iterator[tuple[Contraction, Frames]]:
    """The windows that lie wholly within each contraction, for those that have any."""
    labels = sorted(recording.contractions, key=lambda label: label.start)
    index, parts = 0, []
    for frames in Extractor(recipe).push_recording(recording.samples, recording.breaks):
        while index < len(labels):
            label = labels[index]
            first = np.searchsorted(frames.sample, label.start + recipe.window)
            stop = np.searchsorted(frames.sample, label.stop, side="right")
            if first < stop:
                parts.append(frames[first:stop])
            if stop == len(frames):
                break
            if parts:
                yield label, join_frames(parts)
            index, parts = index + 1, []
    if parts:
        yield labels[index], join_frames(parts)


def healthy(frames: Frames, recipe: Recipe) -> Frames:
    """The windows in which every electrode in use is good."""
    return frames[np.count_nonzero(np.delete(frames.electrodes, recipe.unused, 1), axis=1) == 0]
