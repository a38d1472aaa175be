"""Finding out from one gesture how far the band has been turned."""

from emg_prosthesis.gestures import spoken
from emg_prosthesis.learning.adaptation.belief import Belief
from emg_prosthesis.learning.adaptation.listening import Heard
from emg_prosthesis.learning.adaptation.realignment import check_ring, realigned
from emg_prosthesis.learning.adaptation.ring import Turn
from emg_prosthesis.learning.adaptation.todays_signal import todays_setup
from emg_prosthesis.learning.examples import labelled_frames
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.online.guide import BRIEF, NO_CONTRACTION, Guide
from emg_prosthesis.learning.online.session import Outcome, Session, Steps
from emg_prosthesis.learning.online.signal_buffer import SignalBuffer
from emg_prosthesis.recordings.recording import Recording

_TRIES = 2


def realign_live(session: Session, model: Model) -> Steps[Outcome]:
    """Ask for the one gesture that shows the band's angle best, and turn the model to fit."""
    check_ring(model)
    belief = yield from session.compute(Belief.about, model)
    gesture = belief.patterns.telling_gesture()
    buffer = SignalBuffer(session, (yield from session.next_chunk()))
    model.recipe.check_signal(buffer.rate, buffer.channels, "the source")
    guide, remark = Guide(session, buffer, BRIEF, demonstrate=False), ""
    yield from guide.first_rest()
    for _ in range(_TRIES):
        if not (yield from guide.ask(gesture, 0, remark=remark)):
            return Outcome(False, f"No contraction was seen, so nothing changed. {NO_CONTRACTION}")
        guide.learning()
        found = yield from session.compute(_turned, belief, buffer.recording(model.channels))
        if found:
            turned, turn = found
            words = turn.in_words(model.recipe.channels)
            return Outcome(True, words, None if turned is model else turned)
        remark = f"That did not look like {spoken(gesture)}. "
    return Outcome(False, f"{remark}Nothing changed. Try a touch-up.")


def _turned(belief: Belief, recording: Recording) -> tuple[Model, Turn] | None:
    """Go by the last contraction, or return None if it was not what was asked for."""
    setup = todays_setup(belief.model.setup, [recording])
    label, frames = list(labelled_frames(recording, setup.recipe))[-1]
    seconds = (label.stop - label.start) / recording.rate
    belief = belief.after(Heard(frames, frames[:0], seconds, 1.0, label.gesture))
    obeyed = [name for _, name in belief.labelled()] == [label.gesture]
    return realigned(belief, setup) if obeyed else None
