"""Owns the model in use: runs one activity at a time, and hands over and saves each change."""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Executor

from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.online.profiles import Profiles, profile_name
from emg_prosthesis.learning.online.session import Chunk, Outcome, Session, Steps
from emg_prosthesis.recordings.guided.prompts import Prompt

# The states of the TrainerStatus message.
IDLE, CALIBRATING, TEACHING, REALIGNING = "idle", "calibrating", "teaching", "realigning"
UNDO_DEPTH = 10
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
        self._earlier: deque[Model] = deque(maxlen=UNDO_DEPTH)
        self._steps: Steps[Outcome] | None = None
        self._done: Callable[[Outcome], None] = lambda outcome: None
        self._heard: float | None = None
        self._previewed = self._committing = False

    @property
    def busy(self) -> bool:
        return self._steps is not None

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier)

    def start(
        self,
        activity: Callable[[Session], Steps[Outcome]],
        done: Callable[[Outcome], None],
        state: str = IDLE,
        history: Sequence[Chunk] = (),
    ) -> None:
        """`done` is told the outcome, once any change has been handed over and saved."""
        if self.busy:
            doing = "saving" if self.state == IDLE else self.state
            done(Outcome(False, f"The trainer is still {doing}. Wait for it, or cancel that."))
            return
        old = self.session
        self.session = Session(self.model, old.background, self._preview, history, trial=old.trial)
        self.state, self._done, self._heard = state, done, None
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
        if not self._earlier:
            raise EmgError("There is nothing to undo.")
        return (yield from self._commit(Outcome(True, "Undone.", self._earlier.pop())))

    def load_profile(self, session: Session, name: str) -> Steps[Outcome]:
        """A new name starts an empty profile."""
        name = profile_name(name)
        model = yield from session.compute(self.profiles.load, name)
        yield from session.compute(self.profiles.remember, name)
        self._earlier.clear()
        self.profile, self.model, self.revision = name, model, self.revision + 1
        yield from session.compute(self._hand_over, model)
        return Outcome(
            True, f"Loaded {name}." if model else f"{name} is new. Calibrate to fill it."
        )

    def save_profile(self, session: Session, name: str) -> Steps[Outcome]:
        """Go on under another name."""
        name = profile_name(name)
        if self.model is None:
            raise EmgError("There is no model to save yet. Calibrate first.")
        if name != self.profile and name in self.profiles.names():
            raise EmgError(f"The profile {name} exists already. Choose another name, or load it.")
        yield from session.compute(self.profiles.save, name, self.model)
        self.profile = name
        return Outcome(True, f"Saved as {name}.")

    def _run(self, activity: Callable[[Session], Steps[Outcome]]) -> Steps[Outcome]:
        outcome = yield from activity(self.session)
        if outcome.model is None or outcome.model is self.model:
            return outcome
        if self.model is not None:
            self._earlier.append(self.model)
        return (yield from self._commit(outcome))

    def _commit(self, outcome: Outcome) -> Steps[Outcome]:
        self._committing, self.session.prompt = True, Prompt()
        self.model, self.revision = outcome.model, self.revision + 1
        yield from self.session.compute(self._hand_over, self.model)
        try:
            yield from self.session.compute(
                self.profiles.save, self.profile, self.model, outcome.recording
            )
        except (EmgError, OSError) as error:
            return Outcome(False, f"The change is in use but was not saved. {error}", self.model)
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
        except EmgError as error:
            self._finish(Outcome(False, " ".join(str(error).split())))

    def _finish(self, outcome: Outcome) -> None:
        # Queued, because a preview may still be on its way.
        self.session.background.submit(self._take_back_previews, self.model, self._committing)
        self._steps, self._committing = None, False
        self.state, self.message, self.session.prompt = IDLE, outcome.message, Prompt()
        self._done(outcome)
