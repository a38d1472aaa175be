"""Finding out from one gesture how far the band has been turned."""

from dataclasses import replace

from emg_prosthesis.gestures import spoken
from emg_prosthesis.learning.adaptation.realignment import check_ring, realign_to
from emg_prosthesis.learning.adaptation.ring import Ring
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.online.session import Outcome, Session, Steps
from emg_prosthesis.recordings.guided.prompts import HOLD, READY, Prompt
from emg_prosthesis.signal.extractor import Extractor, Frames

COUNTDOWN, CONTRACTION = 2.0, 2.0  # seconds


def realign_live(session: Session, model: Model) -> Steps[Outcome]:
    examples = check_ring(model)
    gesture = yield from session.compute(lambda: Ring(model.recipe, examples).telling_gesture())
    words, extractor, frames = spoken(gesture), Extractor(model.recipe), list[Frames]()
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
