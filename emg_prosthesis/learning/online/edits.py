"""The activities that start from whatever model is in use, or from none."""

from collections.abc import Collection
from dataclasses import replace

from emg_prosthesis._support.settings import suggestion
from emg_prosthesis.choices import Choices, GestureSettings, OwnPose
from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST, check_combination, gesture_name, spelled_as, spoken
from emg_prosthesis.learning.model import MAX_GESTURES, Model, Review
from emg_prosthesis.learning.online import teaching
from emg_prosthesis.learning.online.alignment import realign_live
from emg_prosthesis.learning.online.calibration import Training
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
    gesture = _known(model, name)
    if gesture == REST or len(model.gestures) == 2:
        raise EmgError(f"{gesture} cannot be dropped: a model needs rest and a movement.")
    model = _choosing(model, model.choices.with_settings(GestureSettings(gesture)))
    others = examples[examples.gesture != gesture]
    review = Review(
        tuple(entry for entry in model.memory.review.errors if entry[0] != gesture),
        tuple(pair for pair in model.memory.review.alike if gesture not in pair),
    )
    model = yield from session.compute(model.forgetting([gesture]).refitted, others)
    return Outcome(True, f"Dropped {gesture}.", model.with_memory(review=review))


def set_sensitivity(session: Session, level: float) -> Steps[Outcome]:
    if not 0 <= level <= 1:
        raise EmgError(f"The sensitivity is {level:g}. Set it between 0 and 1.")
    model = session.needed_model()
    yield from ()
    changed = model.with_choices(sensitivity=round(level, 4))
    return Outcome(True, f"The sensitivity is {level:.2f}.", changed)


def set_gesture(
    session: Session, settings: GestureSettings, grips: Collection[str] | None = None
) -> Steps[Outcome]:
    """`grips` are the poses that the hand can show, if they are known."""
    model = session.needed_model()
    gesture, choices = _known(model, settings.gesture), model.choices
    grip = settings.grip and gesture_name(settings.grip)
    if grips is not None and grip not in ("", gesture, choices.of(gesture).grip, *grips):
        raise EmgError(f"This hand has no grip {grip}. {suggestion(grip, list(grips))}")
    settings = replace(settings, gesture=gesture, label=settings.label.strip(), grip=grip)
    shown = {_shown_as(choices.of(name)) for name in model.gestures if name not in (gesture, REST)}
    if _shown_as(settings) in {REST, *shown}:
        raise EmgError(f"Another gesture is called {_shown_as(settings)}. Choose another name.")
    yield from ()
    changed = _choosing(model, choices.with_settings(settings))
    return Outcome(True, f"Saved the settings of {settings.label or spoken(gesture)}.", changed)


def set_pose(session: Session, pose: OwnPose, gesture: str = "") -> Steps[Outcome]:
    """With `gesture`, that gesture gets the pose as its grip."""
    model = session.needed_model()
    choices, name = model.choices, gesture_name(pose.name)
    if not pose.angles and name not in (own.name for own in choices.poses):
        raise EmgError(f"This profile has no pose {name} of its own, so there is none to remove.")
    choices = choices.with_pose(replace(pose, name=name))
    if not pose.angles:
        for own in choices.gestures:
            if own.grip == name:
                choices = choices.with_settings(replace(own, grip=""))
    elif gesture:
        choices = choices.with_settings(replace(choices.of(_known(model, gesture)), grip=name))
    yield from ()
    done = "Saved" if pose.angles else "Removed your version of"
    return Outcome(True, f"{done} the pose {spoken(name)}.", _choosing(model, choices))


def _known(model: Model, name: str) -> str:
    if (gesture := spelled_as(gesture_name(name), model.gestures)) not in model.gestures:
        raise EmgError(f"The model has no {gesture}. {suggestion(gesture, model.gestures)}")
    return gesture


def _shown_as(settings: GestureSettings) -> str:
    return (settings.label or spoken(settings.gesture)).lower()


def _choosing(model: Model, choices: Choices) -> Model:
    """The same model if nothing changes, so that it costs no step of undo."""
    same = choices == model.choices
    return model if same else replace(model, choices=choices)


def realign(session: Session) -> Steps[Outcome]:
    return (yield from realign_live(session, session.needed_model()))
