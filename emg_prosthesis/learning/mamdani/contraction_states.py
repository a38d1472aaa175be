"""A Mamdani system of contraction states, and placing its sets on a wearer's signal."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.choices import Choices
from emg_prosthesis.control.decisions.evidence import Evidence
from emg_prosthesis.control.decisions.gating.sites import SiteLimits
from emg_prosthesis.control.decisions.phases import FIRST_FORMAT_TREND, Trend
from emg_prosthesis.control.decisions.triggers.table import (
    Effect,
    Trigger,
    TriggerKind,
    TriggerTable,
)
from emg_prosthesis.control.plan import Plan
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.mamdani.flexor_extensor import (
    BOTH,
    GESTURES,
    Muscles,
    find_muscles,
    gesture_scores,
)
from emg_prosthesis.learning.mamdani.inference import FAR, UNCONDITIONAL, Mamdani
from emg_prosthesis.learning.mamdani.rule_file import (
    ANY,
    MUSCLES,
    STATES,
    TRENDS,
    FuzzyRules,
    Output,
)
from emg_prosthesis.learning.recognizer import Rule
from emg_prosthesis.signal.extractor import Frames
from emg_prosthesis.signal.features.base import TINY
from emg_prosthesis.signal.recipe import Recipe

#: The recipe's first feature, from which the efforts come.
LEVEL = "rms"
# In windows: the longest start or end, and of the shortest contraction that has both.
_EDGE, _SHORTEST = 12, 16
# A set's feet lie this many times as far from its peak as nearly all its windows do.
_REACH = 1.5
# These are the seconds that it takes to begin each gesture. One muscle leads a co-contraction.
_DWELLS = (0.075, 0.1, 0.1, 0.15)


@dataclass(frozen=True, eq=False)
class ContractionStates:
    definition: FuzzyRules
    muscles: Muscles
    system: Mamdani
    #: Of the feature values: the two muscles' levels, and the system's inputs.
    level_columns: Array
    input_columns: Array
    input_names: tuple[str, ...]
    #: Inputs whose sets lie on a logarithmic axis, where rest is as wide as effort.
    logarithmic: Array
    #: None in a model of format 1.
    trend: Trend | None = None

    @property
    def electrodes(self) -> tuple[int, ...]:
        """Return the flexor's channel and the extensor's."""
        return self.definition.electrodes

    def plan(self, recipe: Recipe, choices: Choices, sensitivities: Sequence[float]) -> Plan:
        """Return a plan in which the flexor closes, the extensor opens and both change the grip."""
        least = min(self.muscles.least_effort * 4 ** (0.5 - sensitivities[0]), 0.8)
        next_grip = Trigger(TriggerKind.CO_CONTRACTION, BOTH, Effect.NEXT_GRIP)
        return Plan(
            recipe,
            GESTURES,
            _StateRecogniser(self, least),
            SiteLimits([least] * len(GESTURES), _DWELLS),
            TriggerTable((next_grip,), self.definition.grips),
            trend=self.trend or FIRST_FORMAT_TREND,
        )

    def recognise(self, values: Array) -> tuple[Array, Array]:
        scores = gesture_scores(self.efforts(values), self.muscles.least_effort)
        return scores, self.infer(values)[1]

    def efforts(self, values: Array) -> Array:
        return self.muscles.efforts(values[:, self.level_columns])

    def infer(self, values: Array) -> tuple[Array, Array]:
        """The output whose peak is nearest the centroid, or -1, and each rule's share."""
        firing = self.system.firing(_on_axes(values[:, self.input_columns], self.logarithmic))
        centroid = self.system.centroid(firing)
        nearest = np.abs(centroid[:, None] - self.system.outputs[:, 1]).argmin(axis=1)
        shares = firing / (firing.sum(axis=1, keepdims=True) + 1e-300)
        return np.where(np.isnan(centroid), -1, nearest), shares

    def rules(self, gestures: Sequence[str]) -> list[Rule]:
        found = []
        for row, conclusion in zip(self.system.conditions, self.system.conclusions, strict=True):
            premise = " AND ".join(
                f"{name} is {STATES[index]}"
                for name, index in zip(self.input_names, row, strict=True)
                if index != UNCONDITIONAL
            )
            output = self.definition.outputs[conclusion]
            found.append(Rule(f"IF {premise} THEN {output.name} ({_meaning(output)})", output.name))
        return found


@dataclass(frozen=True, eq=False)
class _StateRecogniser:
    states: ContractionStates
    least_effort: float

    def weigh(self, frames: Frames) -> Iterable[Evidence]:
        states, outputs = self.states, self.states.definition.outputs
        efforts = states.efforts(frames.values)
        recent = states.muscles.efforts(frames.recent_levels[:, list(states.definition.electrodes)])
        scores = gesture_scores(efforts, self.least_effort)
        chosen, shares = states.infer(frames.values)
        scores[~np.isfinite(np.hstack([recent, shares])).all(axis=1)] = np.nan
        for row, output in enumerate(chosen.tolist()):
            whole, newest = (
                [0.0, *pair[row].tolist(), pair[row].min()] for pair in (efforts, recent)
            )
            # Where no rule fires, as in a co-contraction under Ülkir's, the trend alone is left.
            phases = outputs[output].states if output >= 0 else STATES[1:]
            yield Evidence(
                scores[row].tolist(), whole, newest, scores[row], shares[row], phases=phases
            )


def _on_axes(inputs: Array, logarithmic: Array) -> Array:
    return np.where(logarithmic, np.log10(np.maximum(inputs, TINY)), inputs)


def _meaning(output: Output) -> str:
    if len(set(output.states)) == 1:
        return output.states[0]
    return ", ".join(map("{} if {}".format, output.states, TRENDS))


def place_sets(
    frames: Frames, recipe: Recipe, definition: FuzzyRules, channels: Sequence[str]
) -> ContractionStates:
    """From the healthy windows, in order, of a recording of rest and effort."""
    names = [name for name in definition.inputs if name in recipe.features]
    pair = definition.electrodes
    level_columns, columns = _columns(recipe, [LEVEL], pair), _columns(recipe, names, pair)
    levels = frames.values[:, level_columns]
    muscles = find_muscles(levels, [channels[index] for index in pair], recipe.band is None)
    choice = gesture_scores(muscles.efforts(levels), muscles.least_effort).argmax(axis=1)
    follows = np.diff(frames.sample, prepend=0) == recipe.step
    logarithmic = frames.values[:, columns].min(axis=0) > 0
    inputs, sets = _on_axes(frames.values[:, columns], logarithmic), []
    for muscle, own in enumerate(np.split(inputs.T, 2)):
        phases = _phases(np.isin(choice, (1 + muscle, 3)), follows)
        sets += [_triangles(values, phases) for values in own]
    kept = np.isin(definition.inputs * 2, names)
    conditions = [
        [UNCONDITIONAL if word == ANY else STATES.index(word) for word in rule.sets]
        for rule in definition.rules
    ]
    system = Mamdani(
        np.array(sets),
        np.array([output.triangle for output in definition.outputs]),
        np.array(conditions)[:, kept],
        np.array([rule.output for rule in definition.rules]),
    )
    input_names = tuple(f"{muscle} {name}" for muscle in MUSCLES for name in names)
    return ContractionStates(
        definition, muscles, system, level_columns, columns, input_names, logarithmic, Trend()
    )


def _columns(recipe: Recipe, names: Sequence[str], electrodes: Sequence[int]) -> Array:
    """Those of the flexor, then those of the extensor."""
    layout, columns = recipe.layout, []
    for channel in electrodes:
        for name in names:
            found = np.flatnonzero((layout.name == name) & (layout.first == channel))
            if len(found) != 1:
                raise EmgError(
                    f"{name} gives {len(found)} values per electrode, and a fuzzy input takes one. "
                    "Choose a feature such as rms in the rule file."
                )
            columns.append(found[0])
    return np.array(columns)


def _phases(active: Array, follows: Array) -> Array:
    """Each window's index in STATES, for one muscle. -1 in a twitch too short to have phases."""
    phases = np.where(active, -1, 0)
    cuts = np.flatnonzero(~follows[1:] | (active[1:] != active[:-1])) + 1
    for start, stop in pairwise([0, *cuts, len(active)]):
        if active[start] and stop - start >= _SHORTEST:
            phases[start:stop] = 2
            edge = min(_EDGE, (stop - start) // 3)
            # A contraction that a gap cuts off has no edge there.
            if start and follows[start]:
                phases[start : start + edge] = 1
            if stop < len(active) and follows[stop]:
                phases[stop - edge : stop] = 3
    if not (phases == 2).any():
        raise EmgError(
            "The flexor or the extensor is never contracted for half a second. Record a few "
            "seconds each of rest, flexion and extension."
        )
    return phases


def _triangles(values: Array, phases: Array) -> Array:
    """(sets, 3). A start or an end that was never seen lies between relaxed and middle."""
    relaxed, middle = (np.median(values[phases == phase]) for phase in (0, 2))
    narrowest = 0.02 * np.ptp(np.percentile(values, [2, 98])) + 1e-9 * abs(middle)
    triangles = []
    for phase in range(len(STATES)):
        own = values[phases == phase]
        if len(own):
            low, peak, high = np.percentile(own, [2, 50, 98])
            below, above = _REACH * (peak - low), _REACH * (high - peak)
        else:
            peak = (relaxed + middle) / 2
            below = above = abs(middle - relaxed) / 2
        triangles.append((peak - max(below, narrowest), peak, peak + max(above, narrowest)))
    sets = np.array(triangles)
    sets[sets[:, 1].argmin(), 0], sets[sets[:, 1].argmax(), 2] = -FAR, FAR
    return sets
