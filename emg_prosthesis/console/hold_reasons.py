"""Why the hand holds, in words for the wearer."""

from emg_prosthesis.choices import SWITCHED_OFF
from emg_prosthesis.control.decisions.decision import (
    CHANGED,
    IGNORED,
    LESSON,
    NO_SIGNAL,
    OUTVOTED,
    PULSE,
    RESTLESS,
    STANDBY,
    STARTING,
    UNFAMILIAR,
    UNSURE,
    WEAK,
)
from emg_prosthesis.control.decisions.live import NO_MODEL

_REASONS = {
    WEAK: "The contraction is too weak.",
    UNSURE: "It could be more than one gesture.",
    UNFAMILIAR: "This is unlike any gesture that was taught.",
    STARTING: "Making sure before it moves.",
    RESTLESS: "Your arm is busy. Hold the gesture a little longer, or pause first.",
    IGNORED: "This looks like what you asked it to ignore.",
    STANDBY: "The hand is in standby. Wake it first.",
    PULSE: "This may be the signal for standby. Keep holding to move the hand.",
    CHANGED: "The model has just changed. Relax for a moment, then go on.",
    LESSON: "The hand keeps its grip while it is being taught.",
    SWITCHED_OFF: "You have switched this gesture off.",
    OUTVOTED: "The latest decisions disagree.",
    NO_SIGNAL: "The signal cannot be read.",
    NO_MODEL: "No gestures are known yet. Calibrate first.",
}


def explain_hold(reason: str) -> str:
    """Any other reason is a sentence already."""
    return _REASONS.get(reason, reason)
