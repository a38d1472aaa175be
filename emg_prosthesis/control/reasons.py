"""Why the hand holds still."""

from enum import StrEnum

from emg_prosthesis.gestures import REST


class Reason(StrEnum):
    """Each value is the word that is published, so none may ever change."""

    NONE = ""
    NO_MODEL = "There is no model yet. Calibrate, or give one with --model."
    OTHER_RECIPE = "The features are not those of the model. Calibrate, or use this signal's model."
    NO_SIGNAL = "no signal"
    WEAK = "too weak"
    UNSURE = "unsure"
    UNFAMILIAR = "unfamiliar"
    STARTING = "starting"
    RESTLESS = "arm is busy"
    IGNORED = "ignored"
    OUTVOTED = "outvoted"
    SWITCHED_OFF = "switched off"
    STANDBY = "standby"
    PULSE = "may be a pulse"
    TRIGGER = "trigger"
    CHANGED = "relax first"
    LESSON = "keeping the grip"
    IN_USE = "grip in use"
    STOPPED = "stopped"
    RELEASING = "releasing"
    CALIBRATING = "calibrating"
    BEARINGS = "finding its bearings"
    # These two only begin a `Detailed` reason.
    ELECTRODE = "Electrode "
    GRIP = "grip: "

    @property
    def kind(self) -> "Reason":
        """Return itself, so that any reason can be asked for its kind."""
        return self


class Detailed(str):
    """Its words say more than its kind does, such as which electrode is flat."""

    kind: Reason

    @classmethod
    def of(cls, kind: Reason, words: str) -> "Detailed":
        """Return `words` as a reason of this kind."""
        reason = cls(words)
        reason.kind = kind
        return reason


AnyReason = Reason | Detailed
#: The reasons for which nothing could be recognised at all.
FAULTS = frozenset((Reason.NO_MODEL, Reason.OTHER_RECIPE, Reason.NO_SIGNAL, Reason.ELECTRODE))
_BY_WORD = {reason.value: reason for reason in Reason}


def kind_of(words: str) -> Reason:
    """Return the kind of a reason that came in a message. Another program's counts as no signal."""
    if (known := _BY_WORD.get(words)) is not None:
        return known
    begun = (kind for kind in (Reason.ELECTRODE, Reason.GRIP) if words.startswith(kind.value))
    return next(begun, Reason.NO_SIGNAL)


def is_relaxed(gesture: str, kind: Reason) -> bool:
    """Tell whether a decision that holds the hand shows that the wearer has let go."""
    return kind in (Reason.NONE, Reason.WEAK) or (gesture == REST and kind not in FAULTS)
