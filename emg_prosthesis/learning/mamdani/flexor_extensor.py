"""The efforts of a flexor and an extensor, scaled by a recording that needs no labels."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning.mamdani.rule_file import MUSCLES

CLOSE, OPEN, BOTH = "close", "open", "co_contraction"
GESTURES = (REST, CLOSE, OPEN, BOTH)
#: The weaker muscle's effort over the stronger one's, above which both count as contracted.
BOTH_SHARE = 0.45
# Shares of the way from a channel's quietest to its loudest.
_RESTING, _WORKING = 0.08, 0.3
_FEWEST_WINDOWS = 8
_DISTINCT_DEGREES = 25.0
_EFFORT_RANGE = (0.15, 0.5)


@dataclass(frozen=True, eq=False)
class Muscles:
    """An effort is 0 at rest and 1 at the calibration's usual contraction."""

    rest_levels: Array
    #: (channels, muscles). It takes out what each electrode hears of the other's muscle.
    unmixing: Array
    least_effort: float
    #: The calibration showed each muscle alone.
    distinct: bool

    def efforts(self, levels: Array) -> Array:
        """(windows, 2) from the RMS of the flexor's and the extensor's electrode."""
        return np.maximum((levels - self.rest_levels) @ self.unmixing, 0)


def same_as(grips: Sequence[str]) -> dict[str, str]:
    """Other names for the contractions in GESTURES."""
    return {
        **dict.fromkeys(("wrist_flexion", "flexion", *grips), CLOSE),
        **dict.fromkeys(("wrist_extension", "extension"), OPEN),
        "cocontraction": BOTH,
    }


def gesture_scores(efforts: Array, least: float) -> Array:
    """(windows, GESTURES), summing to 1. Two scores are equal on the border between them."""
    stronger, weaker = efforts.max(axis=1), efforts.min(axis=1)
    active = _above(stronger, least)
    both = _above(weaker, np.maximum(BOTH_SHARE * stronger, least))
    alone, flexing = np.minimum(active, 1 - both), efforts[:, 0] >= efforts[:, 1]
    scores = np.column_stack([1 - active, alone * flexing, alone * ~flexing, both])
    return scores / scores.sum(axis=1, keepdims=True)


def _above(values: Array, border: Array | float) -> Array:
    return np.clip(values / border - 0.5, 0, 1)


def least_swing(envelope: bool) -> float:
    """How many times its resting level a working electrode reaches. An envelope has an offset."""
    return 1.5 if envelope else 2.5


def find_muscles(levels: Array, channels: Sequence[str], envelope: bool) -> Muscles:
    """From the (windows, 2) RMS of a recording with both rest and effort in it."""
    if len(levels) < 4 * _FEWEST_WINDOWS:
        raise EmgError(
            "There is less than a second of good signal on both electrodes. Check them, and record "
            "a few seconds each of rest, flexion and extension."
        )
    quiet, loud = np.percentile(levels, [3, 97], axis=0)
    for weak in np.flatnonzero(loud <= least_swing(envelope) * quiet).tolist():
        raise EmgError(
            f"{channels[weak]}, the {MUSCLES[weak]}, does not show both rest and effort.\n"
            "Record a few seconds each of rest, flexion and extension, and check --channels."
        )
    shares = (levels - quiet) / (loud - quiet)
    resting = shares.max(axis=1) < _RESTING
    if resting.sum() < _FEWEST_WINDOWS:
        raise EmgError(
            "The two muscles never rest together. Record again with a few seconds of rest."
        )
    rest_levels = np.median(levels[resting], axis=0)
    shares = (levels - rest_levels) / (loud - rest_levels)
    working = shares[shares.max(axis=1) > _WORKING]
    angles = _degrees(working)
    low, high = np.percentile(angles, [3, 97])
    sides = (angles <= low + (high - low) / 4, angles >= high - (high - low) / 4)
    patterns = np.array([np.median(working[side], axis=0) for side in sides])
    distinct = bool(np.ptp(_degrees(patterns)) > _DISTINCT_DEGREES)
    if not distinct:
        patterns = np.diag(np.median(working, axis=0).clip(_WORKING))
    unmixing = np.linalg.inv(patterns * (loud - rest_levels))
    idle = np.percentile((levels[resting] - rest_levels) @ unmixing, 99)
    return Muscles(rest_levels, unmixing, float(np.clip(1.5 * idle, *_EFFORT_RANGE)), distinct)


def _degrees(shares: Array) -> Array:
    """0 for the first channel alone, and 90 for the second."""
    return np.degrees(np.arctan2(shares[:, 1], shares[:, 0]))
