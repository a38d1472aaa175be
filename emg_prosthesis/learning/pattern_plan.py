"""The plan of a classifier: its recogniser, and its gates' limits at the wearer's sensitivities."""

from collections.abc import Sequence

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.decisions.evidence import PatternRecogniser
from emg_prosthesis.control.decisions.gating.patterns import PatternLimits
from emg_prosthesis.control.decisions.gating.start_test import load_start_test
from emg_prosthesis.control.grip.followed import move_of
from emg_prosthesis.control.grip.policy import Move
from emg_prosthesis.control.plan import Plan
from emg_prosthesis.gestures import REST, parts_of
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.thresholds import Thresholds, log_sizes

# These are factors on what the calibration gave. A window beyond any of them stops the hand.
_EFFORT, _CONFIDENCE, _DISTANCE = 0.3, 0.5, 6.5
# These are factors on the score below which a gesture was often mistaken: to start, and to go on.
_MISTAKEN_START, _MISTAKEN_STOP = 0.97, 0.7
# A pattern may lie this share of the way to rest's, and be no less familiar for it.
_WEAKENING = 0.5
# This is what a sensitivity of 1 adds to the start test's answer, over one of 0.
_LENIENCY = 24.0
# Closing an empty hand by mistake costs little, and opening a full one drops what it holds.
_CLOSING_EMPTY, _OPENING_FULL = 1.0, -4.0


def pattern_plan(model: Model, thresholds: Thresholds, sensitivities: Sequence[float]) -> Plan:
    """Return the plan without the triggers and speeds, which every kind of model adds alike."""
    limits = _limits(model, thresholds, np.array(sensitivities) - 0.5)
    return Plan(model.recipe, model.gestures, _recogniser(model, thresholds), limits)


def _recogniser(model: Model, thresholds: Thresholds) -> PatternRecogniser:
    weights = [thresholds.effort_weights, *(rows for _, rows in thresholds.part_weights)]
    veto = thresholds.veto
    return PatternRecogniser(
        model.recognizer.recognise,
        thresholds.rest_levels,
        np.ascontiguousarray(np.vstack(weights).T),
        thresholds.columns,
        thresholds.whitening,
        (veto.weights, veto.offsets) if veto else None,
    )


def _limits(model: Model, thresholds: Thresholds, lean: Array) -> PatternLimits:
    """Return the limits. `lean` is how far each gesture's sensitivity lies above the default."""
    ease = 4**lean
    confidence = thresholds.least_confidence * _CONFIDENCE / ease**0.5
    mistaken = 0 * ease if thresholds.mistaken_below is None else thresholds.mistaken_below**ease
    part_columns, column = {}, len(lean)
    for label, rows in thresholds.part_weights:
        part_columns[label], column = range(column, column + len(rows)), column + len(rows)
    ranges = zip(thresholds.least_effort.tolist(), thresholds.full_effort.tolist(), strict=True)
    leniencies = zip(model.gestures, (_LENIENCY * lean).tolist(), strict=True)
    return PatternLimits(
        least_efforts=(thresholds.least_effort * _EFFORT / ease).tolist(),
        least_confidences=np.maximum(confidence, _MISTAKEN_STOP * mistaken).tolist(),
        farthest=(_DISTANCE * ease).tolist(),
        start_confidences=(_MISTAKEN_START * mistaken).tolist(),
        effort_ranges=list(ranges),
        patterns=list(thresholds.patterns),
        weakenings=_weakenings(model.gestures, thresholds.patterns),
        usual_distances=thresholds.usual_distance.tolist(),
        leniencies=[_by_the_hand(model, *each) for each in leniencies],
        part_columns=part_columns,
        channel_gains=_channel_gains(model, thresholds),
        start_test=load_start_test(),
    )


def _weakenings(gestures: Sequence[str], patterns: Array) -> list[tuple[Array, float]]:
    """Return each pattern's direction toward rest's, and how far along it the pattern may move."""
    ways = (patterns[gestures.index(REST)] if REST in gestures else patterns) - patterns
    lengths = np.linalg.norm(ways, axis=1)
    directions = ways / np.maximum(lengths, 1e-12)[:, None]
    return list(zip(directions, (_WEAKENING * lengths).tolist(), strict=True))


def _by_the_hand(model: Model, gesture: str, leniency: float) -> tuple[float, float]:
    """Return the gesture's leniency with an empty hand, and with one that is holding something."""
    moves = {move_of(model.choices.grips.get(part, part), "") for part in parts_of(gesture)}
    closes, opens = Move.CLOSES in moves, Move.OPENS in moves
    return leniency + _CLOSING_EMPTY * closes, leniency + _OPENING_FULL * opens


def _channel_gains(model: Model, thresholds: Thresholds) -> Array:
    recipe = model.recipe
    own = (np.arange(recipe.channels)[:, None] == recipe.layout.first) & log_sizes(recipe)
    return own[:, thresholds.columns] @ thresholds.whitening
