"""Figures of a fuzzy system's membership functions."""

from collections.abc import Iterable

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.evaluation.report.svg import GREY, Axes, Markup, drawing, legend, tag, text
from emg_prosthesis.learning.anfis.sugeno import Sugeno
from emg_prosthesis.learning.mamdani.contraction_states import ContractionStates
from emg_prosthesis.learning.mamdani.inference import FAR, membership
from emg_prosthesis.learning.mamdani.rule_file import STATES
from emg_prosthesis.learning.model import Model

STATE_COLOURS = dict(zip(STATES, (GREY, "#56b4e9", "#1b2a41", "#d55e00"), strict=True))
_MOST_INPUTS = 12


def memberships(model: Model, colours: dict[str, str]) -> list[Markup]:
    if not (panels := membership_panels(model, colours)):
        return [tag("p", f"The preset {model.setup.preset} is not a fuzzy system, so it has none.")]
    words = "The calibration placed each input's sets. The last panel is the output."
    if isinstance(system := getattr(model.recognizer, "system", None), Sugeno):
        words = "Each rule has one bell on each input, in the colour of its gesture."
        if (inputs := system.centres.shape[1]) > _MOST_INPUTS:
            words += f" These are the first {_MOST_INPUTS} of {inputs} inputs."
    rules = model.recognizer.rules(model.gestures)
    listed = tag("ol", (tag("li", rule.text) for rule in rules))
    return [
        tag("p", words),
        legend(membership_key(model, colours)),
        tag("div", panels, class_="panels"),
        tag("details", tag("summary", f"The {len(rules)} rules on these inputs"), listed),
    ]


def membership_panels(model: Model, colours: dict[str, str]) -> list[Markup]:
    recognizer = model.recognizer
    if isinstance(recognizer, ContractionStates):
        return _triangles(recognizer)
    if isinstance(system := getattr(recognizer, "system", None), Sugeno):
        return _bells(system, [colours[rule.gesture] for rule in recognizer.rules(model.gestures)])
    return []


def membership_key(model: Model, colours: dict[str, str]) -> dict[str, str]:
    if isinstance(model.recognizer, ContractionStates):
        return STATE_COLOURS
    return {rule.gesture: colours[rule.gesture] for rule in model.recognizer.rules(model.gestures)}


def _bells(system: Sugeno, colours: list[str]) -> list[Markup]:
    panels = []
    for column in range(min(system.centres.shape[1], _MOST_INPUTS)):
        centre, width, slope = (
            part[:, column, None] for part in (system.centres, system.widths, system.slopes)
        )
        across = np.linspace((centre - 1.5 * width).min(), (centre + 1.5 * width).max(), 90)
        degrees = 1 / (1 + np.abs((across - centre) / width) ** (2 * slope))
        names = (f"rule {number}" for number in range(1, len(colours) + 1))
        panels.append(_panel(f"x{column + 1}", across, zip(degrees, colours, names, strict=True)))
    return panels


def _triangles(states: ContractionStates) -> list[Markup]:
    panels = []
    for name, sets, logarithmic in zip(
        states.input_names, states.system.sets, states.logarithmic, strict=True
    ):
        corners = sets[np.abs(sets) < FAR]
        margin = 0.08 * np.ptp(corners)
        across = np.unique([corners.min() - margin, *corners, corners.max() + margin])
        degrees = membership(across, sets[:, None])
        curves = zip(degrees, STATE_COLOURS.values(), STATES, strict=True)
        panels.append(_panel(f"{name} (log10)" if logarithmic else name, across, curves))
    outputs, names = states.system.outputs, [each.name for each in states.definition.outputs]
    across = np.unique([0, 1, *outputs.ravel()])
    curves = zip(membership(across, outputs[:, None]), ["#6a3d9a"] * len(names), names, strict=True)
    return [*panels, _panel(f"output: {', '.join(names)}", across, curves)]


def _panel(title: str, across: Array, curves: Iterable[tuple[Array, str, str]]) -> Markup:
    axes = Axes(14, 20, 312, 100, (across[0], across[-1]), (0, 1.05))
    lines = (axes.line(across, degrees, colour, name) for degrees, colour, name in curves)
    heading = text(title, 14, 13, "start")
    return drawing(
        f"Membership functions of {title}", 340, 142, axes.frame(), lines, heading, axes.ticks()
    )
