"""Owns the model in use: runs one activity at a time, and hands over and saves each change."""

import logging
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace

from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import spoken
from emg_prosthesis.learning.adaptation.keeping_up import Bearings
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.online.keeper import Keeper
from emg_prosthesis.learning.online.pause import Pause
from emg_prosthesis.learning.online.profiles import Profiles
from emg_prosthesis.learning.online.profiles.in_use import ProfileInUse
from emg_prosthesis.learning.online.profiles.undo import UNNAMED
from emg_prosthesis.learning.online.session import Chunk, HeldBack, Outcome, Session, Steps
from emg_prosthesis.recordings.guided.prompts import Prompt

# The states of the TrainerStatus message.
IDLE, CALIBRATING, TEACHING, REALIGNING = "idle", "calibrating", "teaching", "realigning"
SILENCE_SECONDS = 3.0
_KEPT_UP = "all that keeping up had learned"


class Coach:
    """`model` is the profile's own, and keeping up may put another in its place for a while.

    `hand_over` gives the classifier a model. It is called on the one `background` thread.
    """

    def __init__(
        self,
        profiles: Profiles,
        profile: str,
        model: Model | None,
        background: Executor,
        hand_over: Callable[[Model | None], None],
        wake: str = "",
    ) -> None:
        self.profiles, self.store, self.model = profiles, ProfileInUse(profiles, profile), model
        #: Counts the changes that someone asked for. `revision` counts every new model.
        self.asked_changes = 0
        self.state, self.message, self.revision = IDLE, "", 0
        self.session = Session(model, background)
        self._hand_over, self._wake = hand_over, wake
        self._keeper: Keeper | None = None
        #: The last lesson, if it waits to be confirmed.
        self.held_back: HeldBack | None = None
        self._steps: Steps[Outcome] | None = None
        self._done: Callable[[Outcome], None] = lambda outcome: None
        self._heard: float | None = None
        self._pause: Pause | None = None
        self._previewed = self._committing = self._kept_up_last = False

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

    @property
    def bearings(self) -> Bearings | None:
        """What keeping up has found, if it is on."""
        return keeper.bearings if (keeper := self._keeper) else None

    @property
    def undoes(self) -> str:
        """The change that Undo would take back, or ""."""
        learned = (bearings := self.bearings) and bearings.learned
        return _KEPT_UP if learned and self._kept_up_last else self.store.undoes

    def begin(self) -> None:
        """Hand over the model that it was given, if there is one."""
        if self.model is not None:
            self.session.background.submit(self._put_in_use, False)

    def hear(self, chunk: Chunk, asleep: bool) -> None:
        """Call with each chunk of ordinary use, and with whether the hand is in standby."""
        if keeper := self._keeper:
            keeper.hear(chunk, asleep)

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
        self.session = Session(
            self._in_use(), old.background, self._preview, history, trial=old.trial
        )
        self.state, self._done, self._heard = state, done, None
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
        if (what := self.undoes) == _KEPT_UP:
            self._keeper = None
            yield from self.use(self.model)
            return Outcome(True, f"Undid {what}.", self.model)
        model = yield from session.compute(self.store.undo, self.model)
        yield from self.use(model)
        return Outcome(True, f"Undid {what}.", model)

    def confirm(self, session: Session) -> Steps[Outcome]:
        if (lesson := self.held_back) is None:
            raise EmgError("No lesson is waiting to be confirmed.")
        yield from ()
        advice = f"If {spoken(lesson.looked_like)} now goes wrong, teach it again or undo."
        return Outcome(True, f"Kept the lesson on {spoken(lesson.gesture)}. {advice}", lesson.model)

    def decline(self, session: Session) -> Steps[Outcome]:
        """Throw away what waits to be confirmed."""
        yield from ()
        return Outcome(False, "That was thrown away. Nothing changed.")

    def commit(self) -> None:
        """Say that the activity has begun to change things, so it can no longer be cancelled."""
        self._committing = True

    def use(self, model: Model | None, fits: bool = False) -> Steps[None]:
        """Make this the model, and hand it over. Nothing is saved.

        `fits` says that it has just been taught, so that keeping up has no bearings to find.
        """
        if not (model and self.model and model.choices.keep_up and model.learned_alike(self.model)):
            self._keeper = None
        self._committing, self._kept_up_last = True, False
        self.model, self.revision, self.held_back = model, self.revision + 1, None
        yield from self.session.compute(self._put_in_use, fits)
        self.session.prompt = Prompt()

    def _put_in_use(self, fits: bool) -> None:
        model, background = self.model, self.session.background
        if model and model.choices.keep_up and model.memory.examples and not self._keeper:
            self._keeper = Keeper(model, fits, self._wake, background, self._note_bearings)
        self._hand_over_in_use()

    def _in_use(self) -> Model | None:
        model, bearings = self.model, self.bearings
        if model and bearings and bearings.learned:
            return replace(bearings.model, choices=model.choices)
        return model

    def _hand_over_in_use(self) -> None:
        model, bearings = self._in_use(), self.bearings
        self._hand_over(
            replace(bearings, model=model).for_control() if model and bearings else model
        )

    def _note_bearings(self) -> None:
        self._kept_up_last = True
        self._hand_over_in_use()

    def _run(self, activity: Callable[[Session], Steps[Outcome]]) -> Steps[Outcome]:
        outcome = yield from activity(self.session)
        model, before, given = outcome.model, self.model, self.session.model
        if model is None or model is before or model is given:
            return outcome
        only_chosen = before is not None and given is not None and model.learned_alike(given)
        if before and only_chosen:  # a setting must not store what keeping up has guessed
            model = replace(before, choices=model.choices)
        yield from self.use(model, fits=not only_chosen)
        what = outcome.what or UNNAMED
        yield from self.session.compute(self.store.change, before, model, what, outcome.recording)
        if problem := self.store.problem:
            return Outcome(False, f"The change is in use but was not saved. {problem}", self.model)
        return outcome

    def _preview(self, model: Model) -> None:
        self._previewed = True
        self._hand_over(model)

    def _take_back_previews(self, committed: bool) -> None:
        if self._previewed and not committed:
            self._hand_over_in_use()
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
        self.session.background.submit(self._take_back_previews, self._committing)
        self._steps, self._committing, self._pause = None, False, None
        self.state, self.session.prompt = IDLE, Prompt()
        self.message, self.held_back = outcome.message, outcome.held_back
        self.asked_changes += outcome.success or outcome.model is not None
        self._done(outcome)
