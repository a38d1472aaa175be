"""Fitting a model to a band of electrodes that was put on at another angle."""

from collections.abc import Sequence

from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.adaptation.adapting import checked_model
from emg_prosthesis.learning.adaptation.belief import Belief
from emg_prosthesis.learning.adaptation.guessing import belief_after, guessed_examples
from emg_prosthesis.learning.adaptation.matching import Matcher
from emg_prosthesis.learning.adaptation.refitting import Refit
from emg_prosthesis.learning.adaptation.ring import Turn
from emg_prosthesis.learning.adaptation.todays_signal import read_use, suited, todays_setup
from emg_prosthesis.learning.model import Model, Setup
from emg_prosthesis.recordings.recording import Recording

# A smaller turn, in electrodes, cannot be told from how a gesture varies by itself.
_LEAST_TURN = 0.5


def realign(model: Model, recordings: Recording | Sequence[Recording]) -> tuple[Model, Turn]:
    """Return the model for the band as it sits in this unlabelled use, and how it was turned.

    If it was not, that is the very same model.
    """
    check_ring(model)
    recordings = suited(model, recordings, "realigned")
    setup = todays_setup(model.setup, recordings)
    return realigned(belief_after(model, read_use(recordings, setup.recipe)), setup)


def check_ring(model: Model) -> None:
    if not model.setup.ring:
        raise EmgError(
            "The model was not made for a band of electrodes. Train or calibrate it with --ring."
        )
    if model.recipe.unused:
        raise EmgError(
            "An electrode was dead when the model was trained, so it cannot be turned. "
            "Mend the electrode and calibrate again."
        )
    model.kept_examples("realigned")


def realigned(belief: Belief, setup: Setup) -> tuple[Model, Turn]:
    """Return the model for the turn that is believed in, and that turn."""
    model, matcher = belief.model, Matcher(belief.model)
    if (today := guessed_examples(belief)) is None:
        raise EmgError(
            "There is too little movement to tell how the band sits. "
            "Make a few different gestures, each for a second or more."
        )
    if not belief.turn.mirrored and abs(belief.turn.signed(model.recipe.channels)) < _LEAST_TURN:
        return model, Turn()
    refit = Refit.of(model, matcher, today, belief.turn)
    return checked_model(refit, matcher, setup)[0], belief.turn
