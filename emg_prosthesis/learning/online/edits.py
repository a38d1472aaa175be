"""The activities that start from whatever model is in use, or from none."""

from dataclasses import replace

from emg_prosthesis.choices import GestureSettings
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST, check_combination, gesture_name, spelled_as, spoken
from emg_prosthesis.learning.model import MAX_GESTURES, Review
from emg_prosthesis.learning.online import teaching
from emg_prosthesis.learning.online.alignment import realign_live
from emg_prosthesis.learning.online.calibration import Training
from emg_prosthesis.learning.online.choosing import known_gesture
from emg_prosthesis.learning.online.session import Outcome, Session, Steps
from emg_prosthesis.learning.online.signal_buffer import SignalBuffer
from emg_prosthesis.recordings.guided.prompts import HOLD, Prompt
from emg_prosthesis.recordings.recording import Contraction, Recording

_FIRST_LESSON_SECONDS, _REACTION_SECONDS = 3.0, 0.5


class Teacher:
    """Teaches the model. With none yet, it keeps lessons until it has rest and a movement."""

    def __init__(self, training: Training) -> None:
        self.training = training
        self._first_lessons: dict[str, Recording] = {}

    def forget(self) -> None:
        """Drop the first lessons, which belong to one wearer and one sensor."""
        self._first_lessons = {}

    def teach(self, session: Session, name: str, seconds: float = 0.0) -> Steps[Outcome]:
        model = session.model
        known = model.gestures if model else self._first_lessons
        if (gesture := spelled_as(gesture_name(name), known)) not in known:
            check_combination(gesture)
        if not 0 <= seconds <= teaching.MAX_SECONDS:
            raise EmgError(f"Teach for at most {teaching.MAX_SECONDS:g} s, not {seconds:g}.")
        if len({gesture, *known}) > MAX_GESTURES:
            raise EmgError(f"A model holds {MAX_GESTURES} gestures at most. Drop one first.")
        if model is None:
            return (yield from self._first_lesson(session, gesture))
        seconds = seconds or teaching.DEFAULT_SECONDS
        return (yield from teaching.teach(session, model, gesture, seconds))

    def _first_lesson(self, session: Session, gesture: str) -> Steps[Outcome]:
        session.trial += 1
        text = f"Keep holding {spoken(gesture)}."
        prompt = Prompt(HOLD, gesture, text=text, teaching=True, trial=session.trial)
        buffer = SignalBuffer(session, (yield from session.next_chunk()))
        yield from buffer.listen(_FIRST_LESSON_SECONDS, lambda done: prompt)
        session.prompt = Prompt()
        buffer.labels = [
            Contraction(round(_REACTION_SECONDS * buffer.rate), buffer.length, gesture, 0)
        ]
        lessons = {**self._first_lessons, gesture: buffer.recording()}
        if REST not in lessons or len(lessons) < 2:
            self._first_lessons = lessons
            wanted = "a movement" if gesture == REST else REST
            return Outcome(
                False, f"Recorded {gesture}. Teach {wanted} next, to make a first model."
            )
        self._first_lessons, envelope = {}, buffer.first.envelope
        model = yield from session.compute(self.training.model, [*lessons.values()], None, envelope)
        return Outcome(False, f"Made a first model. Teach {gesture} again to check it.", model)


def drop_gesture(session: Session, name: str) -> Steps[Outcome]:
    model = session.needed_model()
    examples = model.kept_examples("changed one gesture at a time")
    gesture = known_gesture(model, name)
    if gesture == REST or len(model.gestures) == 2:
        raise EmgError(f"{gesture} cannot be dropped: a model needs rest and a movement.")
    model = replace(model, choices=model.choices.with_settings(GestureSettings(gesture)))
    words = spoken(gesture)
    others = examples[examples.gesture != gesture]
    review = Review(
        tuple(entry for entry in model.memory.review.errors if entry[0] != gesture),
        tuple(pair for pair in model.memory.review.alike if gesture not in pair),
    )
    model = yield from session.compute(model.forgetting([gesture]).refitted, others)
    return Outcome(
        True, f"Dropped {words}.", model.with_memory(review=review), what=f"dropping {words}"
    )


def realign(session: Session) -> Steps[Outcome]:
    return (yield from realign_live(session, session.needed_model()))
