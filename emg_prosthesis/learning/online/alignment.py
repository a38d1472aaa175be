"""Noticing that the band has been turned, and finding out by how much."""

from collections import deque
from dataclasses import replace

from emg_prosthesis.learning.adaptation.realignment import check_ring, realign_to
from emg_prosthesis.learning.adaptation.ring import Ring
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.online.session import Outcome, Session, Steps
from emg_prosthesis.recordings.guided.prompts import HOLD, READY, Prompt
from emg_prosthesis.signal.extractor import Extractor, Frames

COUNTDOWN, CONTRACTION = 2.0, 2.0  # seconds
_JUDGED_DECISIONS = 240  # six seconds of movement
_MISFIT_SHARE, _FIT_SHARE = 0.6, 0.3


def realign_live(session: Session, model: Model) -> Steps[Outcome]:
    examples = check_ring(model)
    gesture = yield from session.compute(lambda: Ring(model.recipe, examples).telling_gesture())
    words, extractor, frames = gesture.replace("_", " "), Extractor(model.recipe), list[Frames]()
    session.trial += 1
    for phase, text, left in (
        (READY, f"Relax. Next: {words}.", COUNTDOWN),
        (HOLD, f"{words.capitalize()}: hold it, firm but easy.", CONTRACTION),
    ):
        prompt, frames = Prompt(phase, gesture, text=text, recording=True, trial=session.trial), []
        while left > 0:
            session.prompt = replace(prompt, seconds_left=left)
            chunk = yield from session.next_chunk()
            model.recipe.check_signal(chunk.rate, chunk.samples.shape[1], "the source")
            frames += extractor.push(chunk.samples, chunk.first_sample)
            left -= len(chunk.samples) / chunk.rate
    session.prompt = Prompt()
    turned, turn = yield from session.compute(realign_to, model, frames, gesture)
    return Outcome(True, turn.in_words(model.recipe.channels), None if turned is model else turned)


class FitMonitor:
    """Whether most of the wearer's recent contractions were unlike anything that was taught."""

    def __init__(self) -> None:
        self._misfits: deque[bool] = deque(maxlen=_JUDGED_DECISIONS)
        self.misfit = False

    def note(self, fits: bool) -> None:
        """Count one decision in which the wearer was contracting."""
        self._misfits.append(not fits)
        share = sum(self._misfits) / _JUDGED_DECISIONS
        self.misfit = share > (_FIT_SHARE if self.misfit else _MISFIT_SHARE)
