"""Why the hand holds, in words for the wearer."""

from emg_prosthesis.control.decisions.decider import OUTVOTED
from emg_prosthesis.control.decisions.decision import NO_SIGNAL
from emg_prosthesis.control.decisions.gates import STARTING, UNFAMILIAR, UNSURE, WEAK
from emg_prosthesis.control.decisions.live import NO_MODEL

_REASONS = {
    WEAK: "The contraction is too weak.",
    UNSURE: "It could be more than one gesture.",
    UNFAMILIAR: "This is unlike any gesture that was taught.",
    STARTING: "Making sure before it moves.",
    OUTVOTED: "The latest decisions disagree.",
    NO_SIGNAL: "The signal cannot be read.",
    NO_MODEL: "No gestures are known yet. Calibrate first.",
}


def explain_hold(reason: str) -> str:
    """Any other reason is a sentence already."""
    return _REASONS.get(reason, reason)
