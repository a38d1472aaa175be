"""The activities that load, copy, rename and delete whole profiles."""

from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.online.coach import Coach
from emg_prosthesis.learning.online.profiles import profile_name
from emg_prosthesis.learning.online.profiles.in_use import ProfileInUse
from emg_prosthesis.learning.online.session import Outcome, Session, Steps


class Filing:
    def __init__(self, coach: Coach) -> None:
        self._coach, self._profiles = coach, coach.profiles

    def load_profile(self, session: Session, name: str) -> Steps[Outcome]:
        """Go on with another profile. A new name starts an empty one."""
        name = profile_name(name)
        self._coach.commit()
        model, warning = yield from session.compute(self._load, name)
        yield from self._coach.use(model)
        usual = f"Loaded {name}." if model else f"{name} is new. Calibrate to fill it."
        return Outcome(True, warning or usual)

    def save_profile(self, session: Session, name: str) -> Steps[Outcome]:
        """Go on under another name."""
        name, coach = profile_name(name), self._coach
        self._coach.commit()
        yield from session.compute(self._copy, coach.profile, name)
        yield from session.compute(self._switch_to, name)
        return Outcome(True, f"Saved as {name}.")

    def copy_profile(self, session: Session, name: str) -> Steps[Outcome]:
        """Keep a backup of the profile in use."""
        return self.duplicate_profile(session, self._coach.profile, name)

    def duplicate_profile(self, session: Session, name: str, new_name: str) -> Steps[Outcome]:
        """Copy any profile, and go on with the one in use."""
        name, new_name, in_use = profile_name(name), profile_name(new_name), self._coach.profile
        if new_name == in_use:
            raise EmgError(f"{in_use} is the profile in use. Give the copy another name.")
        yield from session.compute(self._copy, name, new_name)
        return Outcome(True, f"Copied {name} to {new_name}. You go on with {in_use}.")

    def rename_profile(self, session: Session, name: str, new_name: str) -> Steps[Outcome]:
        name, new_name = profile_name(name), profile_name(new_name)
        if new_name == self._coach.profile:
            raise EmgError(f"{new_name} is the profile in use. Choose another name.")
        self._coach.commit()
        yield from session.compute(self._rename, name, new_name)
        return Outcome(True, f"{name} is now called {new_name}.")

    def delete_profile(self, session: Session, name: str) -> Steps[Outcome]:
        if (name := profile_name(name)) == self._coach.profile:
            raise EmgError(f"{name} is in use. Load another profile first, or start an empty one.")
        yield from session.compute(self._delete, name)
        return Outcome(True, f"Deleted {name}. It can still be restored.")

    def restore_profile(self, session: Session, name: str) -> Steps[Outcome]:
        name = yield from session.compute(self._profiles.restore, profile_name(name))
        return Outcome(True, f"Restored {name}.")

    def erase_deleted(self, session: Session) -> Steps[Outcome]:
        yield from session.compute(self._profiles.erase_deleted)
        return Outcome(True, "The deleted profiles are erased for good.")

    def _load(self, name: str) -> tuple[Model | None, str]:
        coach = self._coach
        coach.store.check_saved()
        with self._profiles.locked(name, unless=name == coach.profile):
            found = self._profiles.load_or_recover(name)
        self._switch_to(name)
        return found

    def _copy(self, original: str, name: str) -> None:
        coach = self._coach
        in_use = original == coach.profile
        if in_use and coach.model is None:
            raise EmgError("There is no model to save yet. Calibrate first.")
        if coach.model is not None and name == coach.profile:
            return self._profiles.save(name, coach.model)
        with self._profiles.locked(name):
            self._profiles.copy(original, name, coach.model if in_use else None)

    def _rename(self, name: str, to: str) -> None:
        in_use = name == self._coach.profile
        if in_use:
            self._coach.store.check_saved()
        with (
            self._profiles.locked(name, unless=in_use),
            self._profiles.locked(to, unless=to == name),
        ):
            self._profiles.rename(name, to)
        if in_use:
            self._switch_to(to)

    def _delete(self, name: str) -> None:
        with self._profiles.locked(name):
            self._profiles.delete(name)

    def _switch_to(self, name: str) -> None:
        old = self._coach.store
        if name == old.name:
            old.save()
        else:
            self._coach.store = ProfileInUse(self._profiles, name)
            old.close()
        self._profiles.remember(name)
