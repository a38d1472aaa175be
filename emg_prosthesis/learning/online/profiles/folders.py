"""Named profiles: a folder each, with a model, its calibrations, and the models before it."""

import json
import secrets
import shutil
import time
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count, islice
from pathlib import Path

from emg_prosthesis._support.controls import is_plain_text
from emg_prosthesis._support.files import make_private_folder, write_atomically
from emg_prosthesis._support.loading import parse_json, read_bounded
from emg_prosthesis._support.lock import InUse, Lock
from emg_prosthesis._support.paths import data_dir
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.model_file import (
    DamagedChoices,
    DamagedModel,
    choices_path,
    load_model,
    save_model,
)
from emg_prosthesis.learning.online.profiles.archive import (
    MODEL,
    PROGRESS,
    packed_profile,
    unpacked_profile,
)
from emg_prosthesis.learning.online.profiles.progress import (
    Key,
    add_progress,
    erase_progress,
    read_progress,
)
from emg_prosthesis.learning.online.profiles.undo import UndoSteps
from emg_prosthesis.recordings import Recording, write_recording

#: Never loaded unasked, because it knows only the simulator.
DEMO = "demo"
_DELETED, _LOCKS = ".deleted", ".in-use"
_LAST_TEST = "last-test.json"
_MAX_NAME_LENGTH = 60
# Seconds after which a half-written file cannot belong to a program that is still running.
_ABANDONED = 60.0


def profile_name(text: str) -> str:
    name = unicodedata.normalize("NFC", text).strip()
    plain = is_plain_text(name) and not name.startswith(".") and not set(name) & set("/\\")
    if not (plain and 0 < len(name) <= _MAX_NAME_LENGTH):
        raise EmgError(
            f"{text[:80]!r} cannot be a profile's name. Use 1 to {_MAX_NAME_LENGTH} printable "
            "characters, with no slash and no dot at the start."
        )
    return name


class Profiles:
    """Each `hand` remembers which profile it used last, unless `remembering` is off."""

    def __init__(self, hand: str = "", remembering: bool = True) -> None:
        self._remembering = remembering
        self.folder = data_dir() / "profiles"
        self.default = hand.strip("/").replace("/", "_")[:_MAX_NAME_LENGTH] or "default"
        self._marker = self.folder / f".last-{self.default}"

    def names(self) -> list[str]:
        return _names_in(self.folder)

    def last_change(self) -> int:
        """A number that changes when a profile comes or goes."""
        try:
            return self.folder.stat().st_mtime_ns
        except OSError:
            return 0

    def deleted(self) -> list[str]:
        return _names_in(self.folder / _DELETED)

    def last(self) -> str:
        """Return the profile used last. In the middle of a rename, the marker has both names."""
        try:
            lines = self._marker.read_text(encoding="utf-8").split("\n")
            names = [profile_name(line) for line in lines if line]
            return next((name for name in names if self.model_path(name).exists()), names[-1])
        except (OSError, ValueError, IndexError):
            return self.default

    def lock(self, name: str) -> Lock:
        """Keep other running copies out of a profile, until the lock is released."""
        return Lock(self.folder / _LOCKS / profile_name(name), f"The profile {name}")

    @contextmanager
    def locked(self, name: str, unless: bool = False) -> Iterator[None]:
        lock = None if unless else self.lock(name)
        try:
            yield
        finally:
            if lock:
                lock.release()

    def is_in_use(self, name: str) -> bool:
        try:
            self.lock(name).release()
        except InUse:
            return True
        return False

    def unused_name(self, wish: str) -> str:
        """Return `wish`, or else number it. The name may have progress, but has no model."""
        names = self._numbered(wish)
        return next(n for n in names if not (self.model_path(n).exists() or self.is_in_use(n)))

    def newest_like(self, wish: str) -> str:
        """Of the profiles that `unused_name` has named after `wish`: the last one saved, or ""."""
        stored = set(self.names())
        names = stored.intersection(islice(self._numbered(wish), len(stored) + 1))
        return max(names, key=lambda name: (self._folder(name) / MODEL).stat().st_mtime, default="")

    def model_path(self, name: str) -> Path:
        return self._folder(name) / MODEL

    def undo_steps(self, name: str) -> UndoSteps:
        return UndoSteps(self.model_path(name))

    def load(self, name: str) -> Model | None:
        """Return the profile's model, or None if it has none yet."""
        path = self.model_path(name)
        return load_model(path) if path.exists() else None

    def load_or_recover(self, name: str) -> tuple[Model | None, str]:
        """Load a profile, or what is whole of it. The text says what was lost, if anything was."""
        try:
            if model := self.load(name):
                return model, ""
        except DamagedChoices:
            later = choices_path(self.model_path(name))
            later.replace(later.with_suffix(".damaged"))
            return self.load(name), f"The newest settings of {name} were damaged. Check them."
        except DamagedModel:
            if (model := self.undo_steps(name).recover()) is None:
                raise
        else:
            model = self.undo_steps(name).recover()
        lost = f"The profile {name} was damaged, so it went back to its last whole state. Check it."
        return model, lost if model else ""

    def save(self, name: str, model: Model) -> None:
        make_private_folder(self._folder(name))
        save_model(model, self.model_path(name))
        self.remember(name)

    def keep_recording(self, name: str, recording: Recording) -> None:
        stem, folder = time.strftime("calibration-%Y%m%d-%H%M%S"), self._folder(name)
        paths = (folder / f"{stem}{'' if n == 1 else f'-{n}'}.csv" for n in count(1))
        write_recording(next(path for path in paths if not path.exists()), recording)

    def copy(self, name: str, to: str, model: Model | None = None) -> None:
        """Copy all of a profile, or nothing. `model` is stored in place of the profile's own."""
        self._check_free(to)
        original = self._folder(name) if model else self._stored(name)
        with self._new_folder() as partial:
            if original.exists():
                hidden = shutil.ignore_patterns(".*")
                shutil.copytree(original, partial, ignore=hidden, dirs_exist_ok=True)
            if model:
                save_model(model, partial / MODEL)
            self._move(partial, to)

    def remember(self, name: str) -> None:
        if self._remembering and name not in (DEMO, self.last()):
            make_private_folder(self.folder)
            write_atomically(self._marker, name.encode())

    def rename(self, name: str, to: str) -> None:
        """Each hand that used the profile last finds it again, even after a kill half-way."""
        self._check_free(to)
        folder, old = self._stored(name), name.encode()
        markers = {m for m in self.folder.glob(".last-*") if old in m.read_bytes().split(b"\n")}
        # A hand that has only ever used its default profile has no marker yet.
        markers |= {self._marker} if self.last() == name else set()
        for marker in markers:
            write_atomically(marker, f"{to}\n{name}".encode())
        self._move(folder, to)
        for marker in markers:
            write_atomically(marker, to.encode())

    def delete(self, name: str) -> None:
        """Move a profile aside, from where it can be restored."""
        self._move_aside(self._stored(name))

    def restore(self, name: str) -> str:
        """Return its name, which gets a number if another profile has taken it."""
        if name not in self.deleted():
            raise EmgError(f"No deleted profile is called {name}.")
        return self._move(self.folder / _DELETED / name, self.unused_name(name))

    def erase_deleted(self) -> None:
        with suppress(FileNotFoundError):
            shutil.rmtree(self.folder / _DELETED)

    def export(self, name: str) -> bytes:
        return packed_profile(self._stored(name))

    def take_in(self, wish: str, data: bytes) -> str:
        """Store an exported profile whole or not at all, and beside the others. Gives its name."""
        files = unpacked_profile(data)
        with self._new_folder() as partial:
            for name, content in files.items():
                write_atomically(partial / name, content)
            return self._move(partial, self.unused_name(wish))

    def progress(self, name: str) -> dict[Key, float]:
        return read_progress(self._folder(name) / PROGRESS)

    def add_progress(self, name: str, new: Mapping[Key, float]) -> None:
        make_private_folder(self._folder(name))
        add_progress(self._folder(name) / PROGRESS, new)

    def erase_progress(self, name: str) -> None:
        erase_progress(self._folder(name) / PROGRESS)
        (self._folder(name) / _LAST_TEST).unlink(missing_ok=True)

    def last_test(self, name: str) -> dict[str, object]:
        """Return the results of the profile's last usability test, as the page shows them."""
        try:
            return parse_json(read_bounded(self._folder(name) / _LAST_TEST))
        except (OSError, ValueError):
            return {}

    def keep_last_test(self, name: str, report: Mapping[str, object]) -> None:
        make_private_folder(self._folder(name))
        write_atomically(self._folder(name) / _LAST_TEST, json.dumps(report).encode())

    def sweep(self) -> None:
        """Remove what a kill or a power cut left half written, anywhere in the user's data."""
        for path in list(self.folder.parent.rglob(".*.partial")):
            with suppress(OSError):
                if time.time() - path.stat().st_mtime > _ABANDONED:
                    shutil.rmtree(path) if path.is_dir() else path.unlink()

    def _numbered(self, wish: str) -> Iterator[str]:
        try:
            wish = profile_name(wish[:_MAX_NAME_LENGTH])
        except EmgError:
            wish = self.default
        stem = wish[: _MAX_NAME_LENGTH - 5]
        return (wish if number == 1 else f"{stem}-{number}" for number in count(1))

    def _check_free(self, name: str) -> None:
        if self.model_path(name).exists():
            raise EmgError(f"The profile {name} exists already. Choose another name.")

    @contextmanager
    def _new_folder(self) -> Iterator[Path]:
        """Give a hidden folder, which is removed unless it has been moved into place."""
        partial = self.folder / f".{secrets.token_hex(6)}.partial"
        make_private_folder(partial)
        try:
            yield partial
        finally:
            shutil.rmtree(partial, ignore_errors=True)

    def _move(self, folder: Path, name: str) -> str:
        """A folder that never got a model is in no list, so it gives up its name."""
        if self._folder(name).exists():
            self._move_aside(self._folder(name))
        return folder.rename(self._folder(name)).name

    def _move_aside(self, folder: Path) -> None:
        make_private_folder(self.folder / _DELETED)
        places = (self.folder / _DELETED / name for name in self._numbered(folder.name))
        folder.rename(next(place for place in places if not place.exists()))

    def _stored(self, name: str) -> Path:
        if not (self._folder(name) / MODEL).exists():
            raise EmgError(f"There is no profile {name}. A profile is stored once it has a model.")
        return self._folder(name)

    def _folder(self, name: str) -> Path:
        return self.folder / profile_name(name)


def _names_in(folder: Path) -> list[str]:
    return sorted(path.parent.name for path in folder.glob(f"[!.]*/{MODEL}"))
