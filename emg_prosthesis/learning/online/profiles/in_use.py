"""The profile in use: it is locked, and each change waits here until it is on the disk."""

from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.model_file import save_choices
from emg_prosthesis.learning.online.profiles.folders import Profiles
from emg_prosthesis.learning.online.profiles.undo import MOST_LEARNED, UNNAMED, Step
from emg_prosthesis.recordings.recording import Recording


class ProfileInUse:
    """Only one thread may call the methods. Any may read `name`, `undoes` and `problem`."""

    def __init__(self, profiles: Profiles, name: str) -> None:
        self._profiles, self.name, self._lock = profiles, name, profiles.lock(name)
        #: What Undo would take back, or "".
        self.undoes = profiles.undo_steps(name).newest()
        #: Why the newest change is not saved yet, or "".
        self.problem = ""
        self._steps: list[Step] = []
        self._recordings: list[Recording] = []
        self._unsaved: Model | None = None
        self._learning_unsaved = False
        #: While a change waits: the model that is on the disk.
        self._stored: Model | None = None

    def change(
        self,
        before: Model | None,
        after: Model,
        what: str | None = UNNAMED,
        recording: Recording | None = None,
    ) -> None:
        """Store a change. With no `what`, it joins the newest step of undo."""
        learned = before is None or not before.learned_alike(after)
        if self._unsaved is None:
            self._stored = before
        if before is not None and what is not None:
            self._steps = [*self._steps, Step(before, what, learned)]
            del self._steps[1:-MOST_LEARNED]  # the first leads back to what is stored
        self._recordings += [recording] if recording else []
        self._unsaved = after
        self._learning_unsaved |= learned
        self.save()

    def save(self) -> None:
        """Write what is waiting. After a failure, `problem` says why, and the rest waits on."""
        steps = self._profiles.undo_steps(self.name)
        try:
            while self._steps:
                steps.add(self._steps[0])
                del self._steps[0]
            if self._unsaved is not None and self._unsaved is not self._stored:
                self._write(self._unsaved)
            self._unsaved, self._stored, self._learning_unsaved = None, None, False
            while self._recordings:
                self._profiles.keep_recording(self.name, self._recordings[0])
                del self._recordings[0]
            self.problem = ""
        except (EmgError, OSError) as error:
            self.problem = " ".join(str(error).split())
        self.undoes = self._steps[-1].what if self._steps else steps.newest()

    def undo(self, model: Model | None) -> Model:
        """Take back the newest change, saved or not, and return the model from before it."""
        steps = self._profiles.undo_steps(self.name)
        if model is None or not (self._steps or steps.newest()):
            raise EmgError("There is nothing to undo.")
        try:
            if self._steps:
                earlier = self._unsaved = self._steps.pop().before
            else:
                earlier = steps.take_back(model)
                still_unsaved = self._learning_unsaved and earlier.learned_alike(model)
                self._unsaved, self._stored = earlier if still_unsaved else None, None
        finally:
            self.save()
        return earlier

    def check_saved(self) -> None:
        """Refuse to go on while that would lose a change."""
        self.save()
        if self._unsaved is not None:
            raise EmgError(f"The last change to {self.name} is not saved yet. {self.problem}")

    def close(self) -> None:
        self._lock.release()

    def _write(self, model: Model) -> None:
        path = self._profiles.model_path(self.name)
        if self._learning_unsaved or not path.exists():
            self._profiles.save(self.name, model)
        else:
            save_choices(model.choices, path)
            self._profiles.remember(self.name)
