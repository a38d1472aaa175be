"""The states of an electrode, and what a healthy one looked like."""

from collections.abc import Iterable
from dataclasses import dataclass

# The first six are the values of FeatureVector's ELECTRODE_ constants.
GOOD, FLAT, CLIPPED, HUMMING, LIFTED, NOT_FINITE, JUMPING, NOISY = range(8)
STATE_NAMES = ("good", "flat", "clipped", "humming", "lifted", "not finite", "jumping", "noisy")
ADVICE = (
    "",
    "Check its lead and the sensor's power.",
    "Lower the sensor's gain, or check its contact with the skin.",
    "Check its contact and the reference electrode, and move away from mains cables.",
    "Press it back on to the skin.",
    "Check the sensor and its cable.",
    "Press it on to the skin, and keep its lead from pulling.",
    "It may be off the skin, or its lead may be loose.",
)


@dataclass(frozen=True)
class Reference:
    """For raw signal, these are each channel's standard deviations: quietest, loudest, most hum.

    `quiet` is 0 for a channel that is often flat at rest, as with a coarse converter. For an
    envelope, `quiet` and `loud` are its levels at rest and in a contraction.
    """

    quiet: tuple[float, ...]
    loud: tuple[float, ...]
    hum: tuple[float, ...]
    #: These are an envelope's largest jump and its usual zigzag, as shares of its swing.
    steepest: float = 0.0
    roughest: float = 0.0


def state_name(state: int) -> str:
    """Return a state's name. One that only a later release knows counts as the last."""
    return STATE_NAMES[min(state, NOISY)]


def describe_faults(states: Iterable[int]) -> str:
    """Name the bad electrodes, with advice for the first. The text is empty if all are good."""
    bad = [(number, min(state, NOISY)) for number, state in enumerate(states, 1) if state]
    named = ", ".join(f"electrode {number} is {STATE_NAMES[state]}" for number, state in bad[:4])
    more = f" and {len(bad) - 4} more are bad" if len(bad) > 4 else ""
    return f"{named.capitalize()}{more}. {ADVICE[bad[0][1]]}" if bad else ""
