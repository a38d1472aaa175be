"""Figures of how the gestures are told apart: the confusion matrix and the clusters."""

from collections.abc import Sequence

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.evaluation.report.svg import Axes, Markup, clipped, drawing, tag, text
from emg_prosthesis.evaluation.scores import Scores
from emg_prosthesis.evaluation.timeline import Timeline
from emg_prosthesis.learning.mamdani.contraction_states import ContractionStates
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.reduction.projection import (
    balanced,
    discriminant_projection,
    inverse_spread,
)

_LETTER = 6.8
_MOST_POINTS = 1500
_SHRINKAGE = 0.2


def confusion_matrix(scores: Scores) -> Markup:
    names = [clipped(name) for name in scores.gestures]
    cell = float(np.clip(380 // len(names), 28, 64))
    longest = _LETTER * max(map(len, names))
    left, top, side = longest + 14, 0.72 * longest + 20, cell * len(names)
    shapes = []
    for row, counts in enumerate(scores.confusion):
        middle = (row + 0.5) * cell
        turned = f"translate({left + middle:g} {top - 7:g}) rotate(-45)"
        shapes.append(text(names[row], left - 8, top + middle + 4, "end"))
        shapes.append(text(names[row], 0, 0, "start", transform=turned))
        for column in np.flatnonzero(counts):
            share, x, y = counts[column] / counts.sum(), left + column * cell, top + row * cell
            hint = f"{scores.gestures[row]} taken for {scores.gestures[column]}: {counts[column]}"
            fill = {"fill": "#0b5c96" if row == column else "#c2410c"}
            box = {"x": x + 1, "y": y + 1, "width": cell - 2, "height": cell - 2}
            figure = f"{100 * share:.0f}" if share >= 0.005 else "<1"
            ink = "light" if share > 0.45 else "dark"
            square = tag("rect", **box, **fill, fill_opacity=float(0.06 + 0.94 * share**0.7))
            number = text(figure, x + cell / 2, y + cell / 2 + 4, class_=ink)
            shapes.append(tag("g", tag("title", hint), square, number))
    frame = Axes(left, top, side, side, (0, 1)).frame()
    return drawing("Confusion matrix", left + side + 0.6 * longest, top + side + 2, frame, shapes)


def clusters(model: Model, timelines: Sequence[Timeline], colours: dict[str, str]) -> Markup:
    values, labels = labelled_windows(timelines)
    if not len(labels):
        return tag("p", "There are too few windows with good signal to draw.")
    points, names = _plane(model, values)
    low, high = np.percentile(points, [0.3, 99.7], axis=0)
    low, high = low - 0.06 * (high - low), high + 0.06 * (high - low)
    axes = Axes(52, 4, 440, 400, (low[0], high[0]), (low[1], high[1]))
    dots = [
        tag("circle", cx=x, cy=y, r=2.6, fill=colours[label])
        for x, y, label in zip(axes.x(points[:, 0]), axes.y(points[:, 1]), labels, strict=True)
    ]
    return drawing(
        "Class clusters",
        500,
        442,
        axes.frame(),
        axes.ticks(7),
        axes.side_ticks(),
        tag("g", dots, fill_opacity=0.6),
        text(names[0], 272, 437),
        text(names[1], 0, 0, transform="translate(12 204) rotate(-90)"),
    )


def labelled_windows(timelines: Sequence[Timeline]) -> tuple[Array, Array]:
    """Returns the features and labels of some windows, shuffled so that none hides the others."""
    values, labels = [], []
    for timeline in timelines:
        label = np.full(len(timeline.sample), "", dtype=object)
        for contraction in timeline.recording.contractions:
            label[timeline.rows(contraction)] = contraction.gesture
        label[timeline.faulty] = ""
        values.append(timeline.values)
        labels.append(label[timeline.kept])
    names = np.concatenate(labels)
    rows = np.random.default_rng(0).permutation(np.flatnonzero(names != ""))[:_MOST_POINTS]
    return np.concatenate(values)[rows], names[rows]


def _plane(model: Model, values: Array) -> tuple[Array, tuple[str, str]]:
    if isinstance(model.recognizer, ContractionStates):
        return model.recognizer.efforts(values), ("flexor effort", "extensor effort")
    if model.memory.examples is None:  # the features of one or two sites are their levels
        return np.pad(values, ((0, 0), (0, 1)))[:, :2], ("first level", "second level")
    # From the model's own examples, because a plane fitted to these windows would flatter them.
    examples = model.kept_examples("drawn")
    labels = examples.indices(model.gestures)
    data = (examples.values.astype(float), labels, balanced(labels, examples.weight))
    points = discriminant_projection(*data, inverse_spread(*data), _SHRINKAGE, 1)(values)
    return np.pad(points, ((0, 0), (0, 1)))[:, :2], ("first direction", "second direction")
