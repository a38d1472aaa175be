"""The short activities that keep a model good from day to day."""

from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST, parts_of
from emg_prosthesis.learning.adaptation.adapting import adapt
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.online.guide import BRIEF, NO_CONTRACTION, Guide, kept_as_it_was
from emg_prosthesis.learning.online.session import Outcome, Session, Steps
from emg_prosthesis.learning.online.signal_buffer import SignalBuffer
from emg_prosthesis.learning.review import unchecked
from emg_prosthesis.learning.training import with_ignored
from emg_prosthesis.recordings.guided.prompts import RELAX, Prompt

IGNORE_SECONDS, IGNORE_RANGE = 60.0, (5.0, 300.0)
_IGNORE_TEXT = "Do whatever sets the hand off by mistake, and make none of your gestures."


def touch_up(session: Session, demonstrate: bool = False) -> Steps[Outcome]:
    """Ask for each single gesture once, and once more if it was missed or doubtful."""
    model = session.needed_model()
    buffer = yield from _listening(session, model, "touched up")
    movements = [name for name in model.gestures if name != REST]
    movements = [name for name in movements if len(parts_of(name)) == 1] or movements
    guide, made = Guide(session, buffer, BRIEF, demonstrate), 0
    yield from guide.first_rest()
    for index, gesture in enumerate(movements):
        session.progress = index / len(movements)
        made += yield from guide.ask(gesture, 0, attempts=2)
    guide.learning()
    session.progress = 1.0
    if not made:
        return Outcome(False, f"No contraction was seen, so nothing changed. {NO_CONTRACTION}")
    adapted, report = yield from session.compute(adapt, model, buffer.recording(model.channels))
    if report.doubts:
        doubted = {doubt.gesture: doubt for doubt in report.doubts}
        yield from guide.ask_again(
            {c: doubted[c.gesture] for c in buffer.labels if c.gesture in doubted}
        )
        adapted, report = yield from session.compute(adapt, model, buffer.recording(model.channels))
    failed = [name for name in movements if name in report.unseen]
    notes = (
        failed and kept_as_it_was(failed, report.doubts),
        f"Touched up in {buffer.length / buffer.rate:.0f} s.",
        report.turn_in_words(),
    )
    message = " ".join(note for note in notes if isinstance(note, str) and note)
    return Outcome(not failed, message, unchecked(adapted, failed))


def ignore(session: Session, seconds: float = 0.0) -> Steps[Outcome]:
    model, seconds = session.needed_model(), seconds or IGNORE_SECONDS
    if not IGNORE_RANGE[0] <= seconds <= IGNORE_RANGE[1]:
        raise EmgError(f"Record for {IGNORE_RANGE[0]:g} to {IGNORE_RANGE[1]:g} s, not {seconds:g}.")
    buffer = yield from _listening(session, model, "taught what to ignore")

    def prompt(done: float) -> Prompt:
        session.progress = done
        return Prompt(RELAX, text=_IGNORE_TEXT, recording=True)

    yield from buffer.listen(seconds, prompt)
    session.prompt = Prompt(RELAX, text="Relax. Learning...", recording=True)
    taught = yield from session.compute(with_ignored, model, buffer.recording(model.channels))
    return Outcome(True, "The hand will now hold still through that. Undo takes it back.", taught)


def set_keep_up(session: Session, wanted: bool) -> Steps[Outcome]:
    model = session.needed_model()
    model.kept_examples("kept up to date")
    yield from ()
    message = (
        "The model will follow your signal as you use the hand."
        if wanted
        else "The model will stay as it is."
    )
    if wanted == model.choices.keep_up:
        return Outcome(True, message)
    return Outcome(True, message, model.with_choices(keep_up=wanted))


def _listening(session: Session, model: Model, purpose: str) -> Steps[SignalBuffer]:
    model.kept_examples(purpose)
    buffer = SignalBuffer(session, (yield from session.next_chunk()))
    model.recipe.check_signal(buffer.rate, buffer.channels, "the source")
    return buffer
