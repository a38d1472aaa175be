"""The features of labelled recordings as one matrix, for a researcher's own analysis."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.evaluation.timeline import labelled
from emg_prosthesis.learning.examples import healthy, labelled_frames
from emg_prosthesis.learning.training import matching, plan_setup, respelled
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.signal.features.layout import Layout
from emg_prosthesis.signal.features.table import NameOrFunction, feature_names


@dataclass(frozen=True, eq=False)
class FeatureMatrix:
    """`values` has a row for each window, and a column for each of the `names`."""

    values: Array
    names: tuple[str, ...]
    #: Each row's gesture.
    labels: Array
    #: Each row's repetition. Split by these and never by row, because the windows overlap.
    repetitions: Array


def feature_matrix(
    recordings: Recording | Sequence[Recording],
    features: Sequence[NameOrFunction] = (),
    *,
    window_ms: float | None = None,
    step_ms: float | None = None,
    preset: str = "default",
    bursts: bool = True,
) -> FeatureMatrix:
    """Computes the features that training would, on each good window within a contraction.

    `features` replace the preset's. Each is a name, or a function that takes (windows, channels,
    samples) of filtered signal and gives (windows, channels) or (windows, channels, values).
    """
    recordings = matching(respelled(labelled(recordings, bursts)))
    names = feature_names(features)
    setup = plan_setup(recordings, preset, features=names, window_ms=window_ms, step_ms=step_ms)
    recipe = setup.recipe
    found = [
        (label, healthy(frames, recipe).values)
        for recording in recordings
        for label, frames in labelled_frames(recording, recipe)
    ]
    if not sum(counts := [len(values) for _, values in found]):
        raise EmgError(
            f"No contraction has {1000 * recipe.window / recipe.rate:.0f} ms of good signal. "
            "Give a shorter window_ms, and check the rate."
        )
    return FeatureMatrix(
        np.concatenate([values for _, values in found]),
        _column_names(recipe.layout, setup.channels),
        np.repeat([label.gesture for label, _ in found], counts),
        np.repeat([label.repetition for label, _ in found], counts),
    )


def _column_names(layout: Layout, channels: tuple[str, ...]) -> tuple[str, ...]:
    """Gives names such as `mav flexor`, `ar[2] flexor` and `log_covariance flexor extensor`."""
    columns = [
        (name, " ".join(dict.fromkeys((channels[first], channels[second]))))
        for name, first, second in zip(
            layout.name.tolist(), layout.first, layout.second, strict=True
        )
    ]
    totals, seen, names = Counter(columns), Counter[tuple[str, str]](), []
    for column in columns:
        seen[column] += 1
        number = f"[{seen[column]}]" * (totals[column] > 1)
        names.append(f"{column[0]}{number} {column[1]}")
    return tuple(names)
