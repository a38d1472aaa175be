"""The figure of decisions over time."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.evaluation.report.memberships import STATE_COLOURS
from emg_prosthesis.evaluation.report.svg import Axes, Markup, drawing, legend, tag, text
from emg_prosthesis.evaluation.timeline import Timeline

_LEFT, _WIDTH, _TRACE, _LANE = 64, 960, 36, 15
_ROW_SECONDS, _MOST_ROWS = 45.0, 8
# Each row is sampled this often, so that an hour's page is no larger than five minutes'.
_COLUMNS = 1920


def decisions(timelines: Sequence[Timeline], step: int, colours: dict[str, str]) -> list[Markup]:
    """The recordings one after another, in rows."""
    starts = np.cumsum([0, *(len(each.recording.samples) for each in timelines)])
    rate = timelines[0].recording.rate
    rows = int(min(np.ceil(starts[-1] / rate / _ROW_SECONDS), _MOST_ROWS))
    moments = ((np.arange(rows * _COLUMNS) + 0.5) * starts[-1] / (rows * _COLUMNS)).astype(int)
    level, lanes = _sampled(timelines, starts, moments, step)
    has_states = any(lanes["state"])
    if not has_states:
        del lanes["state"]
    seconds, loudest = starts[-1] / rate / rows, np.percentile(np.nan_to_num(level), 99.5)
    figures = [legend(colours), *[legend(STATE_COLOURS)] * has_states]
    for row in range(rows):
        own, span = (
            slice(row * _COLUMNS, (row + 1) * _COLUMNS),
            (row * seconds, (row + 1) * seconds),
        )
        trace = Axes(_LEFT, 2, _WIDTH, _TRACE, span, (0, loudest))
        shapes = [
            text("EMG", _LEFT - 8, _TRACE - 8, "end"),
            trace.line(moments[own][::2] / rate, level[own][::2], "#52606d"),
        ]
        for number, (name, lane) in enumerate(lanes.items()):
            top = _TRACE + 6 + number * (_LANE + 3)
            shapes.append(text(name, _LEFT - 8, top + 12, "end"))
            shapes += _runs(lane[own], top, STATE_COLOURS if name == "state" else colours)
        ticks = Axes(_LEFT, top, _WIDTH, _LANE, span).ticks(10, " s")
        figures.append(drawing("Decisions over time", _LEFT + _WIDTH + 20, top + 46, shapes, ticks))
    return figures


def _sampled(
    timelines: Sequence[Timeline], starts: Array, moments: Array, step: int
) -> tuple[Array, dict[str, Array]]:
    """The signal's level and what each lane shows at these samples. "" is nothing."""
    level = np.full(len(moments), np.nan)
    names = ("label", "choice", "action", "state")
    lanes = {name: np.full(len(moments), "", dtype=object) for name in names}
    for timeline, start in zip(timelines, starts, strict=False):
        local = moments - start
        for label in timeline.recording.contractions:
            lanes["label"][slice(*np.searchsorted(local, (label.start, label.stop)))] = (
                label.gesture
            )
        if not len(timeline.sample):
            continue
        row = np.searchsorted(timeline.sample, local, "right") - 1
        decided = (row >= 0) & (local - timeline.sample[row] < step)
        decided &= local < len(timeline.recording.samples)
        level[decided] = timeline.levels[row[decided]].mean(axis=1)
        shown = (timeline.gesture, timeline.action, timeline.state)
        for name, values in zip(names[1:], shown, strict=True):
            lanes[name][decided] = values[row[decided]]
    return level, lanes


def _runs(lane: Array, top: float, colours: dict[str, str]) -> Iterator[Markup]:
    x = float(_LEFT)
    for name, run in groupby(lane):
        width = len(list(run)) * _WIDTH / _COLUMNS
        if name:
            box = {"x": x, "y": top, "width": width, "height": _LANE}
            yield tag("rect", tag("title", name), **box, fill=colours[name])
        x += width
