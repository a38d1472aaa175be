"""Owns the model in use: runs one activity at a time, and hands over and saves each change."""

import logging
from collections.abc import Callable, Sequence
from concurrent.futures import Executor

from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import spoken
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.online.pause import Pause
from emg_prosthesis.learning.online.profiles import Profiles
from emg_prosthesis.learning.online.profiles.in_use import ProfileInUse
from emg_prosthesis.learning.online.profiles.undo import UNNAMED
from emg_prosthesis.learning.online.session import Chunk, HeldBack, Outcome, Session, Steps
from emg_prosthesis.recordings.guided.prompts import Prompt

# The states of the TrainerStatus message.
IDLE, CALIBRATING, TEACHING, REALIGNING = "idle", "calibrating", "teaching", "realigning"
SILENCE_SECONDS = 3.0


class Coach:
    """`hand_over` gives the classifier a model. It is called on the one `background` thread."""

    def __init__(
        self,
        profiles: Profiles,
        profile: str,
        model: Model | None,
        background: Executor,
        hand_over: Callable[[Model | None], None],
    ) -> None:
        self.profiles, self.store, self.model = profiles, ProfileInUse(profiles, profile), model
        #: Counts the changes that someone asked for. `revision` counts every new model.
        self.asked_changes = 0
        self.state, self.message, self.revision = IDLE, "", 0
        self.session = Session(model, background)
        self._hand_over = hand_over
        #: The last lesson, if it waits to be confirmed.
        self.held_back: HeldBack | None = None
        self._steps: Steps[Outcome] | None = None
        self._done: Callable[[Outcome], None] = lambda outcome: None
        self._heard: float | None = None
        self._pause: Pause | None = None
        self._previewed = self._committing = self._unasked = self._last_change_unasked = False

    @property
    def busy(self) -> bool:
        return self._steps is not None

    @property
    def profile(self) -> str:
        return self.store.name

    @property
    def prompt(self) -> Prompt:
        """What the wearer is asked to do now."""
        return self._pause.prompt if self._pause else self.session.prompt

    def start(
        self,
        activity: Callable[[Session], Steps[Outcome]],
        done: Callable[[Outcome], None],
        state: str = IDLE,
        history: Sequence[Chunk] = (),
        unasked: bool = False,
    ) -> None:
        """`done` is told the outcome, once any change has been handed over and saved.

        An `unasked` activity gives way to any other. Several of them in a row are one step of undo.
        """
        if self.busy and self._unasked and not self.cancel(""):
            self._done = _then(self._done, lambda: self.start(activity, done, state, history))
            self._unasked = False
            return
        if self.busy:
            doing = "saving" if self.state == IDLE else self.state
            done(Outcome(False, f"The trainer is still {doing}. Wait for it, or cancel that."))
            return
        old = self.session
        self.session = Session(self.model, old.background, self._preview, history, trial=old.trial)
        self.state, self._done, self._heard, self._unasked = state, done, None, unasked
        self._steps = self._run(activity)
        self._advance(None)

    def feed(self, chunk: Chunk | None, now: float) -> None:
        """Call with each chunk while busy, and with None from time to time."""
        if self._pause and self._pause.is_too_long(now):
            self.cancel("The page stayed hidden, so the recording ended. Nothing changed.")
        elif self._pause and self.session.listening and not self._pause.is_over(now):
            self._heard = now
            return
        self._pause = None
        if chunk is not None or self._heard is None or not self.session.listening:
            self._heard = now
        if now - self._heard > SILENCE_SECONDS:
            self.cancel("No EMG is arriving, so nothing changed. Check the sensor.")
        self._advance(chunk)

    def pause(self, wanted: bool, now: float) -> bool:
        """Hold a guided recording, or let it go on. The answer is False if none is running."""
        if self.state != CALIBRATING or not self.session.listening:
            return False
        if wanted:
            self._pause = Pause(now, self.session.prompt.trial)
        elif self._pause:
            self._pause.end(now)
        return True

    def cancel(self, message: str = "Cancelled. Nothing changed.") -> bool:
        """False if it is too late."""
        if self._steps is None or self._committing:
            return False
        self._steps.close()
        self._finish(Outcome(False, message))
        return True

    def undo(self, session: Session) -> Steps[Outcome]:
        self.commit()
        what = self.store.undoes
        model = yield from session.compute(self.store.undo, self.model)
        yield from self.use(model)
        return Outcome(True, f"Undid {what}.", model)

    def confirm(self, session: Session) -> Steps[Outcome]:
        if (lesson := self.held_back) is None:
            raise EmgError("No lesson is waiting to be confirmed.")
        yield from ()
        advice = f"If {spoken(lesson.looked_like)} now goes wrong, teach it again or undo."
        return Outcome(True, f"Kept the lesson on {spoken(lesson.gesture)}. {advice}", lesson.model)

    def commit(self) -> None:
        """Say that the activity has begun to change things, so it can no longer be cancelled."""
        self._committing = True

    def use(self, model: Model | None) -> Steps[None]:
        """Make this the model in use, and hand it over. Nothing is saved."""
        self._committing, self._last_change_unasked = True, self._unasked
        self.model, self.revision, self.held_back = model, self.revision + 1, None
        yield from self.session.compute(self._hand_over, model)
        self.session.prompt = Prompt()

    def _run(self, activity: Callable[[Session], Steps[Outcome]]) -> Steps[Outcome]:
        outcome = yield from activity(self.session)
        if outcome.model is None or outcome.model is self.model:
            return outcome
        before, goes_on = self.model, self._unasked and self._last_change_unasked
        what = None if goes_on else outcome.what or UNNAMED
        yield from self.use(outcome.model)
        yield from self.session.compute(
            self.store.change, before, outcome.model, what, outcome.recording
        )
        if problem := self.store.problem:
            return Outcome(False, f"The change is in use but was not saved. {problem}", self.model)
        return outcome

    def _preview(self, model: Model) -> None:
        self._previewed = True
        self._hand_over(model)

    def _take_back_previews(self, model: Model | None, committed: bool) -> None:
        if self._previewed and not committed:
            self._hand_over(model)
        self._previewed = False

    def _advance(self, chunk: Chunk | None) -> None:
        if self._steps is None:
            return
        try:
            self._steps.send(chunk)
        except StopIteration as end:
            self._finish(end.value)
        except (EmgError, OSError) as error:
            self._finish(Outcome(False, " ".join(str(error).split())))
        except Exception as error:  # the model in use is whole, so the trainer can go on
            logging.getLogger(__name__).exception("Learning has failed.")
            self._finish(Outcome(False, f"That failed ({type(error).__name__}). Try it again."))

    def _finish(self, outcome: Outcome) -> None:
        # Queued, because a preview may still be on its way.
        self.session.background.submit(self._take_back_previews, self.model, self._committing)
        self._steps, self._committing, self._pause = None, False, None
        self.state, self.session.prompt = IDLE, Prompt()
        if not self._unasked:
            self.message, self.held_back = outcome.message, outcome.held_back
            self.asked_changes += outcome.success or outcome.model is not None
        self._done(outcome)


def _then(done: Callable[[Outcome], None], then: Callable[[], None]) -> Callable[[Outcome], None]:
    def both(outcome: Outcome) -> None:
        done(outcome)
        then()

    return both
