"""Why the hand holds, in words for the wearer."""

from emg_prosthesis.control.reasons import Reason

_REASONS: dict[str, str] = {
    Reason.WEAK: "The contraction is too weak.",
    Reason.UNSURE: "It could be more than one gesture.",
    Reason.UNFAMILIAR: "This is unlike any gesture that was taught.",
    Reason.STARTING: "Making sure before it moves.",
    Reason.BEARINGS: "Finding its bearings. Hold a gesture for a second or two.",
    Reason.RESTLESS: "Your arm is busy. Hold the gesture a little longer, or pause first.",
    Reason.IGNORED: "This looks like what you asked it to ignore.",
    Reason.STANDBY: "The hand is in standby. Wake it first.",
    Reason.PULSE: "This may be one of your triggers. Keep holding to move the hand.",
    Reason.CHANGED: "Something has just changed. Relax for a moment, then go on.",
    Reason.LESSON: "The hand keeps its grip while it is being taught.",
    Reason.SWITCHED_OFF: "You have switched this gesture off.",
    Reason.STOPPED: "The hand is stopped. Enable it first.",
    Reason.RELEASING: "The hand is being released.",
    Reason.CALIBRATING: "The hand stays still while you follow the prompts.",
    Reason.TRIGGER: "This is a trigger, which moves nothing itself.",
    Reason.OUTVOTED: "The latest decisions disagree.",
    Reason.NO_SIGNAL: "The signal cannot be read.",
    Reason.NO_MODEL: "No gestures are known yet. Calibrate first.",
}


def explain_hold(reason: str) -> str:
    """Any other reason is a sentence already."""
    return _REASONS.get(reason, reason)
