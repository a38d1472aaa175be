"""The limits of a classifier's gates and their start test, as C structures."""

from typing import Any

from emg_prosthesis.control.decisions.gating.patterns import PatternLimits
from emg_prosthesis.control.plan import Plan
from emg_prosthesis.gestures import parts_of


def gate_sizes(plan: Plan) -> dict[str, int]:
    """Return the sizes of the start test's network."""
    clues, hidden = _limits(plan).start_test.hidden.shape
    return {"CLUES": clues, "HIDDEN": hidden}


def start_test_table(plan: Plan) -> dict[str, Any]:
    """Return the fields of an `emg_start_test`."""
    test = _limits(plan).start_test
    return {
        "hidden": test.hidden.T,
        "bias": test.bias,
        "output": test.output,
        "threshold": test.threshold,
    }


def limits_fields(plan: Plan) -> dict[str, Any]:
    """Return the fields of an `emg_model` that its gates read."""
    limits = _limits(plan)
    gestures = [
        {
            "least_effort": limits.least_efforts[label],
            "least_confidence": limits.least_confidences[label],
            "farthest": limits.farthest[label],
            "start_confidence": limits.start_confidences[label],
            "rest_effort": limits.effort_ranges[label][0],
            "full_effort": limits.effort_ranges[label][1],
            "pattern": limits.patterns[label],
            "weakening": limits.weakenings[label][0],
            "weakening_reach": limits.weakenings[label][1],
            "usual_distance": limits.usual_distances[label],
            "leniencies": list(limits.leniencies[label]),
            "effort_of_part": list(limits.part_columns.get(label) or [label] * len(parts_of(name))),
        }
        for label, name in enumerate(plan.gestures)
    ]
    return {"limits": gestures, "channel_gains": limits.channel_gains}


def _limits(plan: Plan) -> PatternLimits:
    assert isinstance(plan.limits, PatternLimits)
    return plan.limits
