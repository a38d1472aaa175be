"""The table of what each rule stands for, and of the gestures for which it fires."""

from collections.abc import Sequence

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.evaluation.report.classes import labelled_windows
from emg_prosthesis.evaluation.report.page import section, table
from emg_prosthesis.evaluation.report.svg import GREY, Markup, clipped, drawing, tag
from emg_prosthesis.evaluation.timeline import Timeline
from emg_prosthesis.learning.coaching.patterns import CAVEAT, rule_meanings
from emg_prosthesis.learning.model import Model

_WIDTH, _HEIGHT, _WIDEST_BAR = 130, 22, 14
_WORDS = (
    f"{CAVEAT} The first bars are the electrodes in order. The others light up as the rule fires "
    "during each labelled gesture of these recordings."
)


def rules_section(
    model: Model, timelines: Sequence[Timeline], colours: dict[str, str]
) -> list[Markup]:
    if not (meanings := rule_meanings(model)):
        return []
    values, labels = labelled_windows(timelines)
    names = [name for name in colours if name in labels]
    firing = np.zeros((len(meanings), len(names)))
    for column, name in enumerate(names):
        firing[:, column] = model.recognizer.recognise(values[labels == name])[1].mean(axis=0)
    firing /= firing.max(initial=1e-300)
    rows = [
        (
            str(index + 1),
            _bars("Electrodes", each.shares, model.channels, [colours.get(each.gesture, GREY)]),
            each.sentence,
            each.circumstances[2:-1],
            _bars("Firing", firing[index], names, [colours[name] for name in names]),
        )
        for index, each in enumerate(meanings)
    ]
    heading = ("rule", "electrodes", "what it stands for", "effort and origin", "fires for")
    return [section("Rules", _WORDS, table([heading, *rows], range(5)), long=True)]


def _bars(label: str, heights: Array, names: Sequence[str], colours: Sequence[str]) -> Markup:
    pitch = min(_WIDEST_BAR, _WIDTH / max(1, len(heights)))
    bars = [
        tag(
            "rect",
            tag("title", clipped(name, 60)),
            **{"x": index * pitch, "y": _HEIGHT - height, "width": 0.8 * pitch, "height": height},
            fill=colours[index % len(colours)],
        )
        for index, name in enumerate(names)
        for height in [1 + (_HEIGHT - 1) * float(np.clip(heights[index], 0, 1))]
    ]
    return drawing(label, pitch * len(heights), _HEIGHT, bars)
