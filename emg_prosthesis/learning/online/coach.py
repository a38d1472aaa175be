"""Owns the model in use: runs one activity at a time, and hands over and saves each change."""

import logging
from collections.abc import Callable, Sequence
from concurrent.futures import Executor

from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import spoken
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.online.profiles import Profiles, profile_name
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
        self.profiles, self.profile, self.model = profiles, profile, model
        self.state, self.message, self.revision = IDLE, "", 0
        self.session = Session(model, background)
        self._hand_over = hand_over
        #: The last lesson, if it waits to be confirmed.
        self.held_back: HeldBack | None = None
        self._steps: Steps[Outcome] | None = None
        self._done: Callable[[Outcome], None] = lambda outcome: None
        self._heard: float | None = None
        self._previewed = self._committing = self._unasked = self._last_change_unasked = False

    @property
    def busy(self) -> bool:
        return self._steps is not None

    @property
    def can_undo(self) -> bool:
        return self.profiles.can_undo(self.profile)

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
        if chunk is not None or self._heard is None or not self.session.listening:
            self._heard = now
        if now - self._heard > SILENCE_SECONDS:
            self.cancel("No EMG is arriving, so nothing changed. Check the sensor.")
        self._advance(chunk)

    def cancel(self, message: str = "Cancelled. Nothing changed.") -> bool:
        """False if it is too late."""
        if self._steps is None or self._committing:
            return False
        self._steps.close()
        self._finish(Outcome(False, message))
        return True

    def undo(self, session: Session) -> Steps[Outcome]:
        self._committing = True
        model = yield from session.compute(self.profiles.undo, self.profile)
        yield from self._use(model)
        return Outcome(True, "Undone.", model)

    def confirm(self, session: Session) -> Steps[Outcome]:
        if (lesson := self.held_back) is None:
            raise EmgError("No lesson is waiting to be confirmed.")
        yield from ()
        advice = f"If {spoken(lesson.looked_like)} now goes wrong, teach it again or undo."
        return Outcome(True, f"Kept the lesson on {spoken(lesson.gesture)}. {advice}", lesson.model)

    def load_profile(self, session: Session, name: str) -> Steps[Outcome]:
        """A new name starts an empty profile."""
        name = profile_name(name)
        model = yield from session.compute(self.profiles.load, name)
        yield from session.compute(self.profiles.remember, name)
        self.profile = name
        yield from self._use(model)
        return Outcome(
            True, f"Loaded {name}." if model else f"{name} is new. Calibrate to fill it."
        )

    def save_profile(self, session: Session, name: str) -> Steps[Outcome]:
        """Go on under another name."""
        name = yield from self._store_as(session, name)
        yield from session.compute(self.profiles.remember, name)
        self.profile = name
        return Outcome(True, f"Saved as {name}.")

    def copy_profile(self, session: Session, name: str) -> Steps[Outcome]:
        """Keep a backup, and go on with the profile in use."""
        if profile_name(name) == self.profile:
            raise EmgError(f"{self.profile} is the profile in use. Give the copy another name.")
        name = yield from self._store_as(session, name)
        return Outcome(True, f"Saved a copy as {name}. You go on with {self.profile}.")

    def rename_profile(self, session: Session, name: str, new_name: str) -> Steps[Outcome]:
        name, new_name = profile_name(name), profile_name(new_name)
        if new_name == self.profile:
            raise EmgError(f"{new_name} is the profile in use. Choose another name.")
        self._committing = True
        yield from session.compute(self.profiles.rename, name, new_name)
        if name == self.profile:
            self.profile = new_name
        return Outcome(True, f"{name} is now called {new_name}.")

    def delete_profile(self, session: Session, name: str) -> Steps[Outcome]:
        if (name := profile_name(name)) == self.profile:
            raise EmgError(f"{name} is in use. Load another profile first, or start an empty one.")
        yield from session.compute(self.profiles.delete, name)
        return Outcome(True, f"Deleted {name}. It can still be restored.")

    def restore_profile(self, session: Session, name: str) -> Steps[Outcome]:
        name = yield from session.compute(self.profiles.restore, profile_name(name))
        return Outcome(True, f"Restored {name}.")

    def erase_deleted(self, session: Session) -> Steps[Outcome]:
        yield from session.compute(self.profiles.erase_deleted)
        return Outcome(True, "The deleted profiles are erased for good.")

    def _store_as(self, session: Session, name: str) -> Steps[str]:
        name = profile_name(name)
        if self.model is None:
            raise EmgError("There is no model to save yet. Calibrate first.")
        if name != self.profile and name in self.profiles.names():
            raise EmgError(f"The profile {name} exists already. Choose another name, or load it.")
        yield from session.compute(self.profiles.copy, self.profile, name, self.model)
        return name

    def _run(self, activity: Callable[[Session], Steps[Outcome]]) -> Steps[Outcome]:
        outcome = yield from activity(self.session)
        if outcome.model is None or outcome.model is self.model:
            return outcome
        before, goes_on = self.model, self._unasked and self._last_change_unasked
        yield from self._use(outcome.model)
        try:
            if before is not None and not goes_on:
                yield from self.session.compute(self.profiles.keep_for_undo, self.profile, before)
            yield from self.session.compute(
                self.profiles.save, self.profile, self.model, outcome.recording
            )
        except (EmgError, OSError) as error:
            return Outcome(False, f"The change is in use but was not saved. {error}", self.model)
        return outcome

    def _use(self, model: Model | None) -> Steps[None]:
        self._committing, self._last_change_unasked = True, self._unasked
        self.model, self.revision, self.held_back = model, self.revision + 1, None
        yield from self.session.compute(self._hand_over, model)
        self.session.prompt = Prompt()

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
        self._steps, self._committing = None, False
        self.state, self.session.prompt = IDLE, Prompt()
        if not self._unasked:
            self.message, self.held_back = outcome.message, outcome.held_back
        self._done(outcome)


def _then(done: Callable[[Outcome], None], then: Callable[[], None]) -> Callable[[Outcome], None]:
    def both(outcome: Outcome) -> None:
        done(outcome)
        then()

    return both
